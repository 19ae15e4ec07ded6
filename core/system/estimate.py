"""The default method: adaptive importance sampling to a target error."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from spanlife.core.common import Floats, InputError, Progress, Settings, no_progress
from spanlife.core.options import option
from spanlife.core.system.adaptation import adapt
from spanlife.core.system.case import SystemCase
from spanlife.core.system.common_factor import CommonFactor
from spanlife.core.system.curve import Basis, Curve
from spanlife.core.system.proposal import Proposal
from spanlife.core.system.structure import Structure
from spanlife.core.system.time_grid import NEGLIGIBLE, YEARLY_SLACK, first_grid, nodes_at, year_ends

MOST_SAMPLES = 50_000_000
_FEWEST_SAMPLES = 4000
_SCORES_A_BATCH = 400_000
# Yearly probabilities get up to this many times the samples that the cumulative ones need, or else this many.
_YEARLY_EFFORT, _YEARLY_SAMPLES = 3, 150_000
_NOTABLE = 0.15
# Where few samples do far better than was asked, the time steps hold the larger error. It is a third more than halving
# them shows. With this multiple of that as a floor, both errors together stay within 1.2 times the reported one.
_STEP_ERROR = 2
_UNSURE = 0.25  # an error this large rests on a handful of samples, and the figure may be out many times over


class Accuracy(Settings):
    cov: float = option(
        0.01,
        "Target error",
        unit="%",
        step=0.5,
        flag="--cov SHARE",
        help="The coefficient of variation to reach, for each year asked for.",
        ge=0.0005,
        le=0.3,
    )
    seed: int = option(1, "Seed", help="The same seed gives the same result.", flag="--seed N", ge=0)
    budget: int = option(2_000_000, "Most samples", step=500000, flag="--budget N", ge=10_000, le=MOST_SAMPLES)


@dataclass(frozen=True, eq=False)
class Reliability:
    """Every probability is conditional on the case's observations."""

    structure: Structure
    proposal: Proposal | None
    cumulative: Curve
    yearly: Curve
    """Of failing in the year that ends at each time, having stood until it began."""
    log_evidence: float
    """The log chance of the observations. A measurement counts as 1 where it is matched exactly."""
    samples: int
    seed: int
    warnings: tuple[str, ...]
    grid_error: float = 0.0
    """How much halving the time steps would move a probability, as a share of it."""

    def at(self, year: float) -> tuple[float, float]:
        """The cumulative probability and its coefficient of variation, for a year that the case asks for."""
        node = nodes_at(self.cumulative.times, year).clip(max=len(self.cumulative.times) - 1)
        return self.cumulative.at(self.cumulative.times[node])

    def curve(self, basis: Basis) -> Curve:
        return self.yearly if basis == "yearly" else self.cumulative

    def weighted_draws(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats, Floats]:
        """Scores, their weights given the observations (1 on average), and their chances of failure."""
        times, structure = self.cumulative.times, self.structure
        scores = self.proposal.draw(count, rng) if self.proposal else np.zeros((count, *structure.harm.shape))
        log_weight = self.proposal.log_weight(self.proposal.log_parts(scores)) if self.proposal else 0.0
        scores, log_share = CommonFactor(structure).narrowed(scores, times)
        evidence, failure, _ = structure.chances(scores, times)
        return scores, np.exp(log_weight + log_share + evidence - self.log_evidence), failure

    def with_inputs_of(self, case: SystemCase, scores: Floats, log_weight: Floats, basis: Basis) -> Curve:
        """The curve of a case that differs from this one in its numbers alone, on these draws. It has no errors."""
        structure, times = Structure(case), self.cumulative.times
        scores, log_share = CommonFactor(structure).narrowed(scores, times)
        evidence, failure, _ = structure.chances(scores, times)
        weight, years = special.softmax(log_weight + evidence), _Years(structure, times)
        values = np.clip((weight * np.exp(log_share)) @ years.columns(failure), 0, 1)
        cumulative, yearly = years.curves(values, np.zeros(len(values)))
        return yearly if basis == "yearly" else cumulative


class _Ratios:
    """Means of several terms over the mean of one, with the weight's known mean of 1 as a control.

    With no observation the divisor is the weight itself, and certain failure comes out exact.
    """

    def __init__(self, columns: int) -> None:
        self.count, self.sums = 0, np.zeros((4, columns + 2))

    def add(self, weight: Floats, divisor: Floats, terms: Floats) -> None:
        columns = np.column_stack([weight, divisor, terms])
        self.count += len(weight)
        self.sums += columns.sum(axis=0), weight @ columns, divisor @ columns, np.einsum("ij,ij->j", columns, columns)

    def estimate(self) -> tuple[Floats, Floats, float]:
        """The ratios, their standard errors, and the divisor."""
        mean, with_weight, with_divisor, square = self.sums / self.count
        with_weight, with_divisor, variance = (
            with_weight - mean[0] * mean,
            with_divisor - mean[1] * mean,
            square - mean**2,
        )
        slope = with_weight / max(variance[0], 1e-12)
        mean = mean - slope * (mean[0] - 1)
        with_divisor, variance = with_divisor - slope * with_weight[1], variance - slope * with_weight
        divisor = max(mean[1], 1e-300)
        ratio = np.clip(mean[2:], 0, divisor) / divisor
        spread = np.maximum(variance[2:] - 2 * ratio * with_divisor[2:] + ratio**2 * variance[1], 0)
        return np.where(ratio > 1 - 1e-10, 1, ratio), np.sqrt(spread / self.count) / divisor, divisor


class _Years:
    """Where the reported years begin and end on a grid. What fails at opening belongs to the first year."""

    def __init__(self, structure: Structure, times: Floats) -> None:
        self.times, self.ends = times, year_ends(structure)
        self.last, self.first = nodes_at(times, self.ends), nodes_at(times, self.ends - 1)

    def columns(self, failure: Floats) -> Floats:
        return np.hstack([failure, failure[:, self.last] - failure[:, self.first] * (self.first > 0)])

    def curves(self, values: Floats, errors: Floats) -> tuple[Curve, Curve]:
        """The cumulative curve, and the yearly one without the years whose error is too large."""
        nodes = len(self.times)
        cumulative = np.maximum.accumulate(values[:nodes])
        standing = 1 - cumulative[self.first] * (self.first > 0)
        yearly = np.where(standing > 0, np.minimum(values[nodes:] / np.maximum(standing, 1e-300), 1), 1)
        # The share still standing is sampled too, and at worst its error adds in full.
        error = (errors[nodes:] + yearly * errors[self.first] * (self.first > 0)) / np.maximum(standing, 1e-12)
        known = (error <= _UNSURE * np.maximum(yearly, NEGLIGIBLE)) | (standing <= 0)
        return Curve(self.times, cumulative, errors[:nodes]), Curve(self.ends[known], yearly[known], error[known])


def estimate_reliability(
    case: SystemCase, accuracy: Accuracy | None = None, progress: Progress = no_progress
) -> Reliability:
    """The probability of failure by each of the case's years, to the accuracy asked for."""
    return estimate_for(Structure(case), accuracy or Accuracy(), progress)


def estimate_for(structure: Structure, accuracy: Accuracy, progress: Progress) -> Reliability:
    """The samples that adapt the density are not used in the estimate, so they cannot bias it."""
    if not structure.harm.any():
        return _without_sampling(structure, accuracy.seed)
    rng, case, factor = np.random.default_rng(accuracy.seed), structure.case, CommonFactor(structure)
    adapted = adapt(structure, accuracy.cov, accuracy.budget, rng, progress)
    proposal, times, years = adapted.proposal, adapted.times, _Years(structure, adapted.times)
    ratios, asked = _Ratios(len(times) + len(years.ends)), nodes_at(times, np.array(case.years))
    asked_yearly = len(times) + np.flatnonzero(np.isin(years.ends, case.years))
    room, fewest = (
        max(accuracy.budget - adapted.samples, _FEWEST_SAMPLES),
        max(proposal.fewest_samples, _FEWEST_SAMPLES),
    )
    batch, needed = int(np.clip(_SCORES_A_BATCH // max(structure.harm.size, 3 * len(times)), 500, 10_000)), fewest
    if structure.changes and structure.size * len(times) > 1000:
        batch = 200  # a batch is also how long other users wait for this job to give way
    while ratios.count < min(needed, room):
        progress(0.3 + 0.7 * ratios.count / min(needed, room))
        scores = proposal.draw(min(batch, max(needed - ratios.count, 1000), room - ratios.count), rng)
        weight = np.exp(proposal.log_weight(proposal.log_parts(scores)))
        scores, log_share = factor.narrowed(scores, times)
        evidence, failure, _ = structure.chances(scores, times)
        observed = weight * np.exp(evidence)
        ratios.add(weight, observed, years.columns(failure) * (observed * np.exp(log_share))[:, None])
        probability, error, divisor = ratios.estimate()
        covs = error / np.maximum(probability, NEGLIGIBLE) * (probability > NEGLIGIBLE)
        worst, worst_yearly = float(covs[asked].max()), float(covs[asked_yearly].max(initial=0))
        needed = max(int(np.ceil(ratios.count * min(worst / accuracy.cov, 1e3) ** 2)), fewest)
        for_yearly = ratios.count * (worst_yearly / min(YEARLY_SLACK * accuracy.cov, _UNSURE / 2)) ** 2
        needed = max(needed, int(min(np.ceil(for_yearly), max(_YEARLY_EFFORT * needed, _YEARLY_SAMPLES))))
    _check_possible(np.log(divisor))

    warnings = []
    if worst > accuracy.cov:
        doubt = " So large an error is itself unsure, and the probability may be too low." if worst > 0.1 else ""
        warnings.append(
            f"The budget of {accuracy.budget:,} samples ran out at an error of {100 * worst:.2g} %, short of the "
            f"target of {100 * accuracy.cov:g} %.{doubt} Raise the budget."
        )
    elif ratios.count < fewest:
        warnings.append(
            f"The budget of {accuracy.budget:,} samples ran out before every cause of failure was tried. Raise it."
        )
    if adapted.grid_error > accuracy.cov / 2:
        warnings.append(
            f"Strength falls so abruptly that the time steps add an error of about {100 * adapted.grid_error:.1g} %."
        )
    if slight := [
        year
        for year, node in zip(case.years, asked, strict=True)
        if probability[node] <= NEGLIGIBLE and year > case.survived
    ]:
        warnings.append(
            f"Up to year {max(slight):g} failure is negligible, below {NEGLIGIBLE:g}, and is not resolved to the "
            "target error."
        )
    cumulative, yearly = years.curves(probability, error)
    of_the_steps = _STEP_ERROR * adapted.grid_error * cumulative.probability
    cumulative = cumulative._replace(error=np.maximum(cumulative.error, of_the_steps))
    warnings += _yearly_warnings(yearly, years.ends[np.isin(years.ends, case.years)])
    samples = adapted.samples + ratios.count
    return Reliability(
        structure,
        proposal,
        cumulative,
        yearly,
        np.log(divisor),
        samples,
        accuracy.seed,
        tuple(warnings),
        adapted.grid_error,
    )


def _yearly_warnings(yearly: Curve, asked: Floats) -> Iterator[str]:
    if withheld := [f"{year:g}" for year in asked if year not in yearly.times]:
        yield (
            f"No yearly probability is given for year {', '.join(withheld)}: too few samples fail in that very year to "
            "measure it. The cumulative probability stands."
        )
    covs = [cov for chance, cov in map(yearly.at, asked) if chance > NEGLIGIBLE]
    if max(covs, default=0) > _NOTABLE:
        yield (
            f"The yearly probability has a sampling error of up to {100 * max(covs):.0f} %. Ask for a smaller target "
            "error."
        )


def _check_possible(log_evidence: float) -> None:
    if log_evidence < np.log(1e-100):
        raise InputError(
            "By this case, the structure could not have stood, passed the proof load or lost what was measured. Check "
            "the observations against the loads, strengths and decay."
        )


def _without_sampling(structure: Structure, seed: int) -> Reliability:
    """With only the live load random, one fine integral is the answer."""
    coarse = first_grid(structure)
    fine = np.sort(np.append(coarse, np.setdiff1d(np.linspace(0, coarse[-1], 20_001), coarse)))
    evidence, failure, _ = structure.chances(np.zeros((1, *structure.harm.shape)), fine)
    _check_possible(evidence[0])
    years = _Years(structure, coarse)
    values = years.columns(failure[:, np.searchsorted(fine, coarse)])[0]
    return Reliability(structure, None, *years.curves(values, np.zeros(len(values))), evidence[0], 1, seed, ())
