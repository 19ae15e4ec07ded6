"""The times at which a system's capacity is worked out."""

import numpy as np

from spanlife.core.common import Floats, Ints
from spanlife.core.system.structure import Structure

NEGLIGIBLE = 1e-20
YEARLY_SLACK = 3
"""A yearly probability may have this many times the target error. At the default, that is 0.01 in its index."""
_STEPS, _MOST_NODES = 10, 400
_SHORTEST_IN_YEAR = 0.2
_ROUNDING = 1e-12  # a year's probability is a difference, and is lost below this share of the whole


def year_ends(structure: Structure) -> Floats:
    """The times for which the yearly probability is worked out: those asked for, and enough more to draw it."""
    case, horizon = structure.case, max(structure.case.years)
    first, repairs = case.survived + 1, [repair.year for repair in case.repairs]
    steps = np.ceil(np.linspace(case.survived, horizon, _STEPS + 1)[1:-1]) if structure.changes else np.zeros(0)
    ends = np.unique([first, *steps, *case.years, *repairs, *np.add(repairs, 1)])
    return np.asarray(ends[(ends >= first) & (ends <= horizon)])


def first_grid(structure: Structure) -> Floats:
    """Every kink and every year that is reported is a node. A repair's year is there twice: before and after."""
    case, horizon, ends = structure.case, max(structure.case.years), year_ends(structure)
    repairs = np.unique([repair.year for repair in case.repairs if repair.year < horizon])
    at_mean = structure.values(None).initiation.ravel()
    starts = {
        start
        for start, part in zip(at_mean, structure.members, strict=True)
        if not part.decays_at_random or not part.variable("initiation").is_random
    }
    kinks = [year + start for year in (0, *repairs) for start in starts] if len(starts) <= 6 else []
    steps = (
        np.linspace(case.survived, horizon, _STEPS + 1)
        if not structure.changes or horizon - case.survived < _STEPS
        else np.zeros(0)
    )
    nodes = np.concatenate(
        [np.linspace(0, case.survived, 7), steps, [case.survived + (horizon - case.survived) / 30], kinks, ends - 1]
    )
    fixed = np.unique([0, case.survived, *case.years, *repairs, *ends])
    nodes = nodes[(nodes < horizon) & (np.abs(nodes[:, None] - fixed).min(axis=1) > 1e-8)]
    return np.sort(np.concatenate([np.unique(nodes.round(9)), fixed, repairs]))


def nodes_at(times: Floats, years: Floats | float) -> Ints:
    return np.asarray(np.searchsorted(times, np.asarray(years) - 2e-8))


def refined(
    structure: Structure, times: Floats, scores: Floats, log_weight: Floats, tolerance: float
) -> tuple[Floats, float]:
    """Halve the steps that matter, until halving all would move no answer by more than `tolerance` of itself."""
    years = np.array([year for year in structure.case.years if year > structure.case.survived])
    while structure.changes:
        halves = (times[1:] - np.diff(times) / 2)[np.diff(times) > 0]
        finer = np.sort(np.append(times, halves))
        (evidence, coarse, _), (finer_evidence, fine, _) = (
            structure.chances(scores, times),
            structure.chances(scores, finer),
        )
        top = (log_weight + finer_evidence).max()
        weight, finer_weight = (
            np.exp(np.minimum(log_weight + evidence - top, 50)),
            np.exp(log_weight + finer_evidence - top),
        )
        fine = fine[:, np.delete(np.arange(len(finer)), np.searchsorted(finer, halves))]
        asked, began = nodes_at(times, years), nodes_at(times, years - 1)
        answers = np.maximum(finer_weight @ fine[:, asked], NEGLIGIBLE * finer_weight.sum())
        error = float((np.abs(weight @ coarse[:, asked] - finer_weight @ fine[:, asked]) / answers).max())
        in_year, finer_in_year = (
            each[:, asked] - each[:, began] * (began > 0)
            for each in (weight[:, None] * coarse, finer_weight[:, None] * fine)
        )
        yearly = np.maximum(finer_in_year.sum(axis=0), np.maximum(_ROUNDING * answers, NEGLIGIBLE * finer_weight.sum()))
        is_rough = np.abs((in_year - finer_in_year).sum(axis=0)) > YEARLY_SLACK * tolerance * yearly
        # Only steps within the year are halved for its sake, and only so far, since a few samples decide this.
        middles = times[1:] - np.diff(times) / 2
        within = ((middles[:, None] > years - 1) & (middles[:, None] < years))[:, is_rough].any(axis=1)
        within &= np.diff(times) > _SHORTEST_IN_YEAR
        if (error < tolerance and not within.any()) or len(times) > _MOST_NODES:
            return times, error
        if error < tolerance:
            times = np.sort(np.append(times, middles[within]))
            continue
        # A step's part in each answer's error: its change of exposure, in the lives that last until that year.
        change = np.abs(np.diff(np.log1p(-np.minimum(fine, 1 - 1e-12)) - np.log1p(-np.minimum(coarse, 1 - 1e-12))))
        lasting = (1 - np.minimum(fine, coarse)[:, asked]) * finer_weight[:, None]
        blame = (np.minimum(change, 1).T @ lasting / answers * (np.arange(len(times) - 1)[:, None] < asked)).max(axis=1)
        blame[: structure.first_open(times)] = (np.abs(weight - finer_weight) @ fine[:, asked] / answers).max() / 3
        times = np.sort(np.append(times, halves[blame[np.diff(times) > 0] >= blame[np.diff(times) > 0].max() / 6]))
    return times, 0.0
