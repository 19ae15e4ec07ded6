"""The order in which jobs are taken, by their benefit for their cost. The bound's prices give each grade its worth."""

from typing import NamedTuple

import numpy as np

from spanlife.core.common import Floats, Ints
from spanlife.core.programme.problem import Problem

# Money that the bound leaves unspent still has this share of the price at which all poor assets would cost a year's.
_LEAST_PRICE = 1e-4


class Priorities(NamedTuple):
    steps: Ints
    """Years x steps x (class, grade, the treatment that it improves on or -1, the treatment). Class -1 ends a year."""
    benefit: Floats
    """Classes x years x treatments: the fall in the mean share poor, for each unit of size."""


def _ladder(costs: Floats, benefits: Floats, options: list[int], least: float) -> list[tuple[float, int, int]]:
    """From doing nothing, each dearer treatment that adds most for what it adds in cost, with that ratio."""
    steps, (taken, cost, benefit) = [], (-1, 0.0, 0.0)
    while dearer := [each for each in options if costs[each] > cost]:
        ratio, best = max(((benefits[each] - benefit) / (costs[each] - cost), each) for each in dearer)
        if ratio <= least:
            break
        steps.append((ratio, taken, best))
        taken, cost, benefit = best, costs[best], benefits[best]
    return steps


def priorities(problem: Problem, money_price: Floats, poor_price: Floats) -> Priorities:
    """Backwards from the horizon, a grade's burden is what it will add in poor years and in money at its price."""
    count, horizon, grades, _ = problem.decay.shape
    costs, sources = problem.unit_costs, np.array([each.source for each in problem.treatments])
    options = {grade: np.flatnonzero(sources == grade).tolist() for grade in np.unique(sources).tolist()}
    least = _LEAST_PRICE / (horizon * problem.size.sum() * costs.max())
    steps, benefit = np.full((horizon, count * len(costs) + 1, 4), -1), np.zeros((count, horizon, len(costs)))
    burden = np.zeros((count, grades))
    for year in reversed(range(horizon)):
        burden[:, -1] += poor_price[year] * problem.classes.density
        burden = np.einsum("cij,cj->ci", problem.decay[:, year], burden)
        benefit[:, year] = burden[:, sources] - burden[:, problem.targets]
        gains = benefit[:, year] - max(money_price[year], least) * costs
        for grade, own in options.items():
            burden[:, grade] -= gains[:, own].max(axis=1).clip(0)
        ranked = [
            (ratio, kind, grade, *step)
            for kind in range(count)
            for grade, own in options.items()
            for ratio, *step in _ladder(costs, benefit[kind, year], own, least)
        ]
        ranked.sort(key=lambda step: -step[0])
        steps[year, : len(ranked)] = np.reshape([step[1:] for step in ranked], (-1, 4))
    return Priorities(steps, benefit)
