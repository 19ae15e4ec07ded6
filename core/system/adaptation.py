"""Fits the sampling density to where the system fails, and the time grid to how fast it decays."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeVar

import numpy as np
from scipy import optimize, special

from spanlife.core.common import Floats, Ints, Progress
from spanlife.core.system.common_factor import CommonFactor
from spanlife.core.system.modes import find_modes
from spanlife.core.system.product import Product
from spanlife.core.system.proposal import Proposal
from spanlife.core.system.structure import EVIDENCE, Aim, Structure
from spanlife.core.system.time_grid import NEGLIGIBLE, YEARLY_SLACK, first_grid, nodes_at, refined, year_ends

_MOST_ROUNDS, _MOST_TARGETS = 16, 5
_SCORES_A_ROUND = 3_000_000
_FITTED_SAMPLES = 4000
_MOST_YEARLY_AIMS = 4

Item = TypeVar("Item")


@dataclass(frozen=True, eq=False)
class Adapted:
    proposal: Proposal
    times: Floats
    samples: int
    grid_error: float
    """How much halving the time steps would move the answer, as a share of it."""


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


def _yearly_aims(structure: Structure, times: Floats) -> list[Aim]:
    """Single years after a repair. Their failures are rare beside those before it, and are of other structures."""
    case, ends = structure.case, year_ends(structure)
    starts = [repair.year for repair in case.repairs if repair.year > case.survived]
    years: list[float] = []
    for start, end in pairwise([*starts, np.inf]):
        within = ends[(ends >= start + 1) & (ends <= end)]
        asked = within[np.isin(within, case.years)]
        years += [*within[-1:], *asked[:1]]
    return [
        Aim(*nodes_at(times, np.array([year, year - 1]))) for year in _spread(sorted(set(years)), _MOST_YEARLY_AIMS)
    ]


def _spread(items: list[Item], most: int) -> list[Item]:
    return [items[index] for index in np.unique(np.linspace(0, len(items) - 1, most).round().astype(int)) if items]


def _aims(structure: Structure, times: Floats) -> tuple[list[Aim], int]:
    """What to aim at, and how many of them were asked for. An early one follows, so that the curve is whole."""
    start = structure.case.survived
    years = np.unique([year for year in structure.case.years if year > start])
    nodes = [int(nodes_at(times, years[-1]))]
    # Years that are close together fail in the same ways.
    for year in years[::-1]:
        if year - start < (0.75 if structure.changes else 0.02) * (times[nodes[-1]] - start):
            nodes.append(int(nodes_at(times, year)))
    aims = [*map(Aim, _spread(nodes, _MOST_TARGETS)), *_yearly_aims(structure, times)]
    aims += [EVIDENCE] * structure.case.is_observed
    early = int(nodes_at(times, start + (years[-1] - start) / 30))
    return aims + [Aim(early)] * bool(structure.changes and times[early] < years[0]), len(aims)


def _measured_centre(structure: Structure, pinned: Ints, rng: np.random.Generator) -> Floats:
    """The mean of the scores, given the measurements alone."""
    active = np.abs(structure.harm)
    if not structure.telling:
        return np.zeros(active.shape)
    product = Product.around(np.zeros((1, *active.shape)), np.ones((1, len(active))), pinned)
    for _ in range(_MOST_ROUNDS):
        scores = product.draw(2000, rng)
        log_terms = structure.log_measured(structure.values(scores)) - product.log_ratio(scores)
        product = product.refitted(scores, _tempered(log_terms, 100), structure.kinds, active)
        if _effective(log_terms) > 200:
            break
    return np.asarray(product.means[0])


def adapt(structure: Structure, cov: float, budget: int, rng: np.random.Generator, progress: Progress) -> Adapted:
    times, factor, samples = first_grid(structure), CommonFactor(structure), 0
    aims, asked = _aims(structure, times)

    def log_targets(scores: Floats) -> Floats:
        nonlocal samples
        samples += len(scores)
        moved, log_share = factor.narrowed(scores, times)
        return structure.log_targets(moved, times, aims) + log_share[:, None]

    measured = [
        structure.epochs[structure.epoch_at(np.array([m.year]))[0]].parts[m.member - 1] for m in structure.telling
    ]
    pinned, active = np.unique(measured).astype(int), np.abs(structure.harm)
    centre = _measured_centre(structure, pinned, rng)
    modes = find_modes(structure, log_targets, centre, rng, progress)
    proposal = Proposal.starting_from([Product.starting_from(each, centre, pinned) for each in modes], modes)
    unknowns = int(active[np.unique(structure.kinds, return_index=True)[1]].sum())
    size = min((1500 + 60 * unknowns) * (1 + len(aims)) // 2, _SCORES_A_ROUND // active.size, max(budget // 8, 200))
    least_variance, stalls = np.inf, 0
    for turn in range(_MOST_ROUNDS):
        progress(0.3 * turn / _MOST_ROUNDS)
        scores = proposal.draw(size, rng)
        parts, logs = proposal.log_parts(scores), log_targets(scores)
        log_weight = proposal.log_weight(parts)
        log_terms = log_weight[:, None] + logs
        totals = special.logsumexp(log_terms, axis=0)
        matters = totals > np.log(NEGLIGIBLE) + (totals[asked - 1] if structure.case.is_observed else np.log(size))
        matters[0], matters[asked:] = True, False
        # A single year need not be as exact as the whole period.
        slack = [YEARLY_SLACK**2 if aim.first else 1 for aim in aims]
        variances = np.array([size / _effective(column) for column in log_terms.T]) / slack
        products = []
        for product, column in zip(proposal.products, log_terms.T, strict=True):
            fitted = _FITTED_SAMPLES if unknowns > 20 else _FITTED_SAMPLES // 4
            kept, weights = _thinned(_tempered(column, size / 30), fitted, rng)
            products.append(product.refitted(scores[kept], weights, structure.kinds, active))
        # The targets that are hardest to measure get more of the samples.
        needs = proposal.product_weights * np.sqrt(variances) * matters
        shares = 0.6 * needs / needs.sum() + 0.4 / len(needs)
        proposal = replace(
            proposal.rebalanced(parts, logs[:, matters]), products=tuple(products), product_weights=shares
        )
        variance = variances[matters].max()
        stalls = stalls + 1 if variance > 0.85 * least_variance else 0
        least_variance = min(least_variance, variance)
        cheap = variance / cov**2 < 4 * size and variance < 30
        if (turn and cheap) or stalls >= (2 if variance < 30 else 5) or 2 * (samples + size) > budget:
            break
    # The coarse grid may be what hides a sample's weight, so some are kept regardless of it.
    importance = special.softmax(log_terms, axis=0).mean(axis=1) + 0.3 / size
    kept, weights = _thinned(importance, 1000, rng)
    moved, log_share = factor.narrowed(scores[kept], times)
    log_kept = np.log(weights / importance[kept]) + log_weight[kept] + log_share
    times, error = refined(structure, times, moved, log_kept, cov / 7)
    return Adapted(proposal, times, samples, error)
