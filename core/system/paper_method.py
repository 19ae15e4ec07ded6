"""Enright and Frangopol's own sampler, and plain Monte Carlo, to set beside the default method."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from spanlife.core.common import Floats, Progress, Settings, no_progress
from spanlife.core.system.estimate import Reliability
from spanlife.core.system.structure import Structure

_BATCH = 2000


class PaperSettings(Settings):
    n_monte: int = Field(1000, ge=100, le=100_000)
    n_adp: int = Field(10, ge=1, le=100)
    start_mean: float = Field(0.8, ge=0.1, le=1.5)
    """The starting density's mean resistance, as a share of the true mean."""
    start_scatter: float = Field(1.2, ge=0.5, le=5)
    """Its scatter, as a multiple of the true one."""

    @property
    def samples(self) -> int:
        return self.n_monte * (self.n_adp + 1)


@dataclass(frozen=True, eq=False)
class PaperRun:
    """Equation 11's estimate and its standard error, after 1, 2, ... adaptations."""

    probability: Floats
    error: Floats


def _round(
    structure: Structure,
    times: Floats,
    centre: Floats,
    scatter: float,
    count: int,
    rng: np.random.Generator,
    progress: Progress,
) -> tuple[float, float, Floats]:
    """Equations 5 and 8: the estimate, its variance, and the failure-weighted mean of the resistances' scores."""
    total, square, moment, random = 0.0, 0.0, np.zeros(structure.size), structure.harm[: structure.size, 0] != 0
    spread = np.where(random, scatter, 1)
    for start in range(0, count, _BATCH):
        progress(start / count)
        scores = rng.standard_normal((min(_BATCH, count - start), *structure.harm.shape))
        noise = scores[:, : structure.size, 0].copy()
        drawn = scores[:, : structure.size, 0] = centre + spread * noise
        weight = np.exp((0.5 * (noise**2 - drawn**2) + np.log(spread)).sum(axis=1))
        terms = weight * structure.failure(scores, times)[:, -1]
        total, square, moment = total + terms.sum(), square + terms @ terms, moment + terms @ drawn
    return (
        total / count,
        max(square / count - (total / count) ** 2, 0) / (count - 1),
        random * moment / total if total else centre,
    )


def _times_until(reference: Reliability, year: float) -> Floats:
    return reference.grid[: np.searchsorted(reference.grid, year) + 1]


def paper_estimate(
    reference: Reliability, year: float, settings: PaperSettings, progress: Progress = no_progress
) -> PaperRun:
    """One Gaussian density over the resistances, moved after each round. `reference` lends its model, grid and seed."""
    structure, times, rng = reference.structure, _times_until(reference, year), np.random.default_rng(reference.seed)
    scores = np.linspace(-8, 8, 321)
    resistances = [member.resistance for member in structure.case.each_member]
    centre = np.array(
        [
            each.is_random * np.interp(settings.start_mean * each.mean, each.from_normal(scores), scores)
            for each in resistances
        ]
    )
    if structure.root is not None:
        centre = np.linalg.lstsq(structure.root, centre, rcond=1e-3)[0]
    means, variances = np.zeros((2, settings.n_adp + 1))
    for turn in range(settings.n_adp + 1):

        def report(done: float, turn: int = turn) -> None:
            progress((turn + done) / (settings.n_adp + 1))

        means[turn], variances[turn], centre = _round(
            structure, times, centre, settings.start_scatter, settings.n_monte, rng, report
        )
    rounds = np.arange(1, settings.n_adp + 1)
    before, before_variance = np.cumsum(means[:-1]) / rounds, np.cumsum(variances[:-1]) / rounds**2
    share = (variances[1:] + 1e-300) / (variances[1:] + before_variance + 2e-300)
    variance = (1 - share) ** 2 * variances[1:] + share**2 * before_variance
    return PaperRun((1 - share) * means[1:] + share * before, np.sqrt(variance))


def plain_estimate(
    reference: Reliability, year: float, samples: int, progress: Progress = no_progress
) -> tuple[float, float]:
    """The probability and its standard error from unweighted samples."""
    structure, rng = reference.structure, np.random.default_rng(reference.seed)
    mean, variance, _ = _round(
        structure, _times_until(reference, year), np.zeros(structure.size), 1, samples, rng, progress
    )
    return mean, variance**0.5
