"""Enright and Frangopol's own sampler, RELTSYS, and plain Monte Carlo, to set beside the default method."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from spanlife.core.common import Floats, InputError, Progress, Settings, no_progress
from spanlife.core.options import option
from spanlife.core.system.estimate import Reliability
from spanlife.core.system.time_grid import nodes_at

_BATCH = 2000
_LEAST_VARIANCE = 0.5
"""In a density narrower than this, the weights have no finite variance."""


class ReltsysSettings(Settings):
    n_monte: int = option(1000, "Samples a round (n_monte)", step=500, flag="--round-size N", ge=100, le=100_000)
    n_adp: int = option(
        10,
        "Adaptations (n_adp)",
        flag="--adaptations N",
        help="RELTSYS is run too, with this many adaptations.",
        ge=1,
        le=100,
    )
    start_mean: float = option(
        0.8,
        "Starting mean / true mean",
        step=0.05,
        help="The starting density's mean resistance, as a share of the true mean.",
        ge=0.1,
        le=1.5,
    )
    start_means: tuple[Annotated[float, Field(gt=0)], ...] = option(
        (), "Or a starting mean for each member", flag="--start-means MEAN ...", help="In the unit of the strengths."
    )
    start_scatter: float = option(
        1.2,
        "Starting deviation / true one",
        step=0.1,
        help="The starting density's standard deviation, as a multiple of the true one.",
        ge=0.5,
        le=5,
    )

    @property
    def samples(self) -> int:
        return self.n_monte * (self.n_adp + 1)


@dataclass(frozen=True, eq=False)
class Density:
    """A Gaussian over the independent scores of the members' resistances."""

    mean: Floats
    covariance: Floats


@dataclass(frozen=True, eq=False)
class ReltsysRun:
    """Equation 11's estimate and its standard error, after 1, 2, ... adaptations."""

    probability: Floats
    error: Floats
    last: Density


def _round(
    reference: Reliability, year: float, density: Density, count: int, rng: np.random.Generator, progress: Progress
) -> tuple[float, float, Density]:
    """Equations 5 and 8: the estimate, its variance, and the density with the failures' mean and covariance."""
    structure, times = reference.structure, reference.cumulative.times
    times = times[: nodes_at(times, max(year, structure.case.survived)) + 1]
    size, root = structure.size, np.linalg.cholesky(density.covariance)
    total, square, first, second = 0.0, 0.0, np.zeros(size), np.zeros((size, size))
    for start in range(0, count, _BATCH):
        progress(start / count)
        scores = rng.standard_normal((min(_BATCH, count - start), *structure.harm.shape))
        noise = scores[:, :size, 0].copy()
        drawn = scores[:, :size, 0] = density.mean + noise @ root.T
        evidence, failure, _ = structure.chances(scores, times)
        log_weight = (0.5 * (noise**2 - drawn**2) + np.log(np.diag(root))).sum(axis=1)
        terms = (
            np.exp(log_weight + evidence - reference.log_evidence) * failure[:, -1] * (year > structure.case.survived)
        )
        total, square = total + terms.sum(), square + terms @ terms
        first, second = first + terms @ drawn, second + (drawn.T * terms) @ drawn
    variance = max(square / count - (total / count) ** 2, 0) / (count - 1)
    if not square > 0:
        return total / count, variance, density
    mean, effective = first / total, total**2 / square
    # A covariance cannot be had from a handful of failures, so the old one counts for as many as it has members.
    covariance = (effective * (second / total - np.outer(mean, mean)) + size * density.covariance) / (effective + size)
    values, vectors = np.linalg.eigh(covariance)
    return total / count, variance, Density(mean, (vectors * np.maximum(values, _LEAST_VARIANCE)) @ vectors.T)


def _starting_density(reference: Reliability, settings: ReltsysSettings) -> Density:
    structure, scores = reference.structure, np.linspace(-8, 8, 321)
    resistances = [member.strength for member in structure.case.each_member]
    means = settings.start_means or [settings.start_mean * each.mean for each in resistances]
    if len(means) != structure.size:
        raise InputError(
            f"Give a starting mean for each of the {structure.size} members, or none; there are {len(means)}."
        )
    random = np.array([each.is_random for each in resistances])
    centre = random * [
        np.interp(mean, each.from_normal(scores), scores) for mean, each in zip(means, resistances, strict=True)
    ]
    if (root := structure.roots[0]) is not None:
        centre = np.linalg.lstsq(root[: structure.size, : structure.size], centre, rcond=1e-3)[0]
    return Density(centre, np.diag(np.where(random, settings.start_scatter**2, 1.0)))


def reltsys_estimate(
    reference: Reliability, year: float, settings: ReltsysSettings, progress: Progress = no_progress
) -> ReltsysRun:
    """One Gaussian density over the resistances, refitted after each round. `reference` lends its model and seed."""
    rng, density = np.random.default_rng(reference.seed), _starting_density(reference, settings)
    means, variances = np.zeros((2, settings.n_adp + 1))
    for turn in range(settings.n_adp + 1):

        def report(done: float, turn: int = turn) -> None:
            progress((turn + done) / (settings.n_adp + 1))

        means[turn], variances[turn], density = _round(reference, year, density, settings.n_monte, rng, report)
    rounds = np.arange(1, settings.n_adp + 1)
    before, before_variance = np.cumsum(means[:-1]) / rounds, np.cumsum(variances[:-1]) / rounds**2
    share = (variances[1:] + 1e-300) / (variances[1:] + before_variance + 2e-300)
    variance = (1 - share) ** 2 * variances[1:] + share**2 * before_variance
    return ReltsysRun((1 - share) * means[1:] + share * before, np.sqrt(variance), density)


def plain_estimate(
    reference: Reliability, year: float, samples: int, progress: Progress = no_progress
) -> tuple[float, float]:
    """The probability and its standard error from unweighted samples."""
    true = Density(np.zeros(reference.structure.size), np.eye(reference.structure.size))
    mean, variance, _ = _round(reference, year, true, samples, np.random.default_rng(reference.seed), progress)
    return mean, variance**0.5
