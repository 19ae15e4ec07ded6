"""Fits the sampling density to where the system fails, and the time grid to how fast it decays."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, special

from spanlife.core.common import Floats, Ints, Progress
from spanlife.core.system.modes import find_modes
from spanlife.core.system.proposal import Proposal
from spanlife.core.system.structure import Structure

NEGLIGIBLE = 1e-20
_MOST_ROUNDS, _MOST_NODES = 16, 600
_SCORES_A_ROUND = 3_000_000
_FITTED_SAMPLES = 4000


@dataclass(frozen=True, eq=False)
class Adapted:
    proposal: Proposal
    times: Floats
    samples: int
    grid_error: float
    """How much the last halving of the time steps moved the answer, as a share of it."""


def _effective(log_weights: Floats) -> float:
    return float(1 / (special.softmax(log_weights) ** 2).sum())


def _tempered(log_weights: Floats, fewest: float) -> Floats:
    """Weights flattened just enough that `fewest` samples count, so that a fit cannot collapse on to one."""
    power = 1.0
    if _effective(log_weights) < fewest:
        power = np.exp(optimize.brentq(lambda x: _effective(np.exp(x) * log_weights) - fewest, -30, 0, xtol=0.01))
    return np.asarray(special.softmax(power * log_weights))


def _thinned(weights: Floats, size: int, rng: np.random.Generator) -> tuple[Ints, Floats]:
    """About `size` of the samples, reweighted so that every weighted sum is unchanged on average."""
    chance = np.minimum(size * weights / weights.sum(), 1)
    kept = np.flatnonzero(rng.random(len(weights)) < chance)
    return kept, weights[kept] / chance[kept]


def _target_nodes(structure: Structure, times: Floats) -> Ints:
    """The first, middle and last years asked for, and an early one so that the whole curve is sampled well."""
    years = np.unique(structure.case.years)
    chosen = years[[0, -1]]
    if structure.degrades:
        chosen = np.append(years[[0, len(years) // 2, -1]], min(years[0], years[-1] / 30))
    return np.unique(np.searchsorted(times, np.asarray(chosen) - 1e-9))


def adapt(structure: Structure, cov: float, budget: int, rng: np.random.Generator, progress: Progress) -> Adapted:
    times = structure.time_grid()
    nodes = _target_nodes(structure, times)
    modes = find_modes(structure, times, nodes, rng, progress)
    proposal, samples, active = Proposal.starting_from(modes), modes.samples, np.abs(structure.harm)
    unknowns = int(active[np.unique(structure.kinds, return_index=True)[1]].sum())
    size = min((1500 + 60 * unknowns) * (1 + len(nodes)) // 2, _SCORES_A_ROUND // active.size, max(budget // 8, 200))
    least_variance, stalls = np.inf, 0
    for turn in range(_MOST_ROUNDS):
        progress(0.3 * turn / _MOST_ROUNDS)
        scores = proposal.draw(size, rng)
        parts, log_failure = proposal.log_parts(scores), structure.log_failure(scores, times, nodes)
        log_weight, samples = proposal.log_weight(parts), samples + size
        log_terms = log_weight[:, None] + log_failure
        matters = special.logsumexp(log_terms, axis=0) > np.log(NEGLIGIBLE * size)
        matters[-1] = True
        variance = max(size / _effective(column) for column in log_terms.T[matters])
        products = []
        for product, column in zip(proposal.products, log_terms.T, strict=True):
            kept, weights = _thinned(
                _tempered(column, size / 30), _FITTED_SAMPLES if unknowns > 20 else _FITTED_SAMPLES // 4, rng
            )
            products.append(product.refitted(scores[kept], weights, structure.kinds, active))
        proposal = replace(proposal.rebalanced(parts, log_failure[:, matters]), products=tuple(products))
        stalls = stalls + 1 if variance > 0.85 * least_variance else 0
        least_variance = min(least_variance, variance)
        cheap = variance / cov**2 < 4 * size and variance < 30
        if (turn and cheap) or stalls >= (2 if variance < 30 else 5) or 2 * (samples + size) > budget:
            break
    times, error = _refined_grid(structure, times, scores, log_weight, log_terms, cov, rng)
    return Adapted(proposal, times, samples, error)


def _refined_grid(
    structure: Structure,
    times: Floats,
    scores: Floats,
    log_weight: Floats,
    log_terms: Floats,
    cov: float,
    rng: np.random.Generator,
) -> tuple[Floats, float]:
    """Halve the time steps until that moves no answer by more than a seventh of its target error."""
    if not structure.degrades:
        return times, 0.0
    # The coarse grid may be what hides a sample's weight, so some are kept regardless of it.
    importance = special.softmax(log_terms, axis=0).mean(axis=1) + 0.3 / len(scores)
    kept, weights = _thinned(importance, 700, rng)
    weights = weights / importance[kept] * np.exp(log_weight[kept]) / len(scores)

    def answers(grid: Floats) -> Floats:
        return np.asarray(
            weights @ structure.failure(scores[kept], grid)[:, np.searchsorted(grid, structure.case.years)]
        )

    coarse = answers(times)
    while True:
        finer = np.sort(np.append(times, (times[1:] - np.diff(times) / 2)[np.diff(times) > 0]))
        fine = answers(finer)
        error = float((np.abs(fine - coarse) / np.maximum(fine, NEGLIGIBLE)).max())
        if error < cov / 7 or len(finer) > _MOST_NODES:
            return times, error
        times, coarse = finer, fine
