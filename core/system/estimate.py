"""The default method: adaptive importance sampling to a target error."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field
from scipy import special

from spanlife.core.common import Z_95, Estimate, Floats, Progress, Settings, no_progress
from spanlife.core.system.adaptation import NEGLIGIBLE, adapt
from spanlife.core.system.case import SystemCase
from spanlife.core.system.proposal import Proposal
from spanlife.core.system.structure import Structure

MOST_SAMPLES = 50_000_000
_FEWEST_SAMPLES = 4000
_SCORES_A_BATCH = 400_000


class Accuracy(Settings):
    cov: float = Field(0.01, ge=0.0005, le=0.3)
    """The coefficient of variation to reach, for each year asked for."""
    seed: int = Field(1, ge=0)
    budget: int = Field(2_000_000, ge=10_000, le=MOST_SAMPLES)


@dataclass(frozen=True, eq=False)
class Reliability:
    """The cumulative probability of failure by each time, with its standard error."""

    structure: Structure
    proposal: Proposal | None
    grid: Floats
    probability: Floats
    error: Floats
    samples: int
    seed: int
    warnings: tuple[str, ...]

    def at(self, year: float) -> tuple[float, float]:
        """The probability and its coefficient of variation, for a year that the case asks for."""
        node = np.searchsorted(self.grid, year)
        probability = float(self.probability[node])
        return probability, float(self.error[node] / probability) if probability else np.nan

    @property
    def band(self) -> tuple[Floats, Floats]:
        """95 % limits from the sampling error alone."""
        stretch = np.exp(Z_95 * self.error / np.maximum(self.probability, 1e-300))
        return self.probability / stretch, np.minimum(self.probability * stretch, 1)

    def year_reaching(self, probability: float) -> Estimate:
        """Infinite where that is not within the last year asked for."""

        def crossing(curve: Floats) -> float:
            if not (curve >= probability).any():
                return np.inf
            if (node := int(np.argmax(curve >= probability))) == 0:
                return 0.0
            (start, end), (low, high) = self.grid[node - 1 : node + 1], curve[node - 1 : node + 1]
            if start == 0 or low == 0:
                return float(start + (end - start) * (probability - low) / (high - low))
            return float(start * (end / start) ** (np.log(probability / low) / np.log(high / low)))

        return Estimate(*(crossing(curve) for curve in (self.probability, *reversed(self.band))))


def reliability_index(probability: Floats | float) -> Floats:
    return np.asarray(-special.ndtri(probability))


class _Sums:
    """The mean of weight x failure, with the weight's known mean of 1 as a control. Certain failure is then exact."""

    def __init__(self, nodes: int) -> None:
        self.count, self.weight, self.terms = 0, np.zeros(2), np.zeros((3, nodes))

    def add(self, weight: Floats, failure: Floats) -> None:
        terms = weight[:, None] * failure
        self.count += len(weight)
        self.weight += weight.sum(), weight @ weight
        self.terms += terms.sum(axis=0), np.einsum("ij,ij->j", terms, terms), weight @ terms

    def estimate(self) -> tuple[Floats, Floats]:
        (weight, weight_square), (mean, square, cross) = self.weight / self.count, self.terms / self.count
        covariance = cross - weight * mean
        slope = covariance / max(weight_square - weight**2, 1e-12)
        variance = np.maximum(square - mean**2 - slope * covariance, 0)
        probability = np.clip(mean - slope * (weight - 1), 0, 1)
        return np.maximum.accumulate(np.where(probability > 1 - 1e-10, 1, probability)), np.sqrt(variance / self.count)


def estimate_reliability(
    case: SystemCase, accuracy: Accuracy | None = None, progress: Progress = no_progress
) -> Reliability:
    """The samples that adapt the density are not used in the estimate, so they cannot bias it."""
    accuracy, structure = accuracy or Accuracy(), Structure(case)
    if not structure.harm.any():
        return _without_sampling(structure, accuracy.seed)
    rng = np.random.default_rng(accuracy.seed)
    adapted = adapt(structure, accuracy.cov, accuracy.budget, rng, progress)
    proposal, times, sums = adapted.proposal, adapted.times, _Sums(len(adapted.times))
    asked, room = np.searchsorted(times, case.years), max(accuracy.budget - adapted.samples, _FEWEST_SAMPLES)
    batch, needed = int(np.clip(_SCORES_A_BATCH // max(structure.harm.size, len(times)), 500, 10_000)), _FEWEST_SAMPLES
    while sums.count < min(needed, room):
        progress(0.3 + 0.7 * sums.count / min(needed, room))
        scores = proposal.draw(min(batch, max(needed - sums.count, 1000), room - sums.count), rng)
        sums.add(np.exp(proposal.log_weight(proposal.log_parts(scores))), structure.failure(scores, times))
        probability, error = sums.estimate()
        worst = float(
            (error / np.maximum(probability, NEGLIGIBLE))[asked][probability[asked] > NEGLIGIBLE].max(initial=0)
        )
        needed = max(int(np.ceil(sums.count * (worst / accuracy.cov) ** 2)), _FEWEST_SAMPLES)

    warnings = []
    if worst > accuracy.cov:
        doubt = " So large an error is itself unsure, and the probability may be too low." if worst > 0.1 else ""
        warnings.append(
            f"The budget of {accuracy.budget:,} samples ran out at an error of {100 * worst:.2g} %, short of the "
            f"target of {100 * accuracy.cov:g} %.{doubt} Raise the budget."
        )
    if adapted.grid_error > accuracy.cov / 2:
        warnings.append(
            f"Strength falls so abruptly that the time steps add an error of about {100 * adapted.grid_error:.1g} %."
        )
    if slight := [year for year, node in zip(case.years, asked, strict=True) if probability[node] <= NEGLIGIBLE]:
        warnings.append(
            f"Up to year {max(slight):g} failure is negligible, below {NEGLIGIBLE:g}, and is not resolved to the "
            "target error."
        )
    return Reliability(
        structure, proposal, times, probability, error, adapted.samples + sums.count, accuracy.seed, tuple(warnings)
    )


def _without_sampling(structure: Structure, seed: int) -> Reliability:
    """With only the live load random, one fine integral is the answer."""
    coarse = structure.time_grid()
    fine = np.sort(np.append(coarse, np.setdiff1d(np.linspace(0, coarse[-1], 20_001), coarse)))
    probability = structure.failure(np.zeros((1, *structure.harm.shape)), fine)[0, np.searchsorted(fine, coarse)]
    return Reliability(structure, None, coarse, probability, np.zeros(len(coarse)), 1, seed, ())
