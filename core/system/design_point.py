"""The most likely failure point: the values of the variables, of all that fail the system, that are likeliest."""

from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from spanlife.core.common import Floats, Progress, no_progress
from spanlife.core.system.estimate import Reliability
from spanlife.core.system.structure import Structure

_STARTING_DRAWS, _MOST_STEPS, _STEP = 2000, 60, 1e-5
_UNDERFLOW, _FURTHEST_SCORE = 1e-300, 12


class DesignPoint(NamedTuple):
    scores: Floats
    """1 x blocks x width, as `Parts` takes them."""
    year: float
    """When the margin is least."""
    live_load: float
    """The load, before its model factor and its growth, that then just fails the system."""


def _cost(structure: Structure, times: Floats, scores: Floats) -> Floats:
    """Minus the log density, with the life's largest live load as one more standard normal variable."""
    evidence, failure, _ = structure.chances(scores, times)
    cost = 0.5 * (scores**2).sum(axis=(1, 2)) - evidence
    if not structure.case.live_load.is_random:
        return np.asarray(cost)
    return np.asarray(cost + 0.5 * special.ndtri(failure[:, -1].clip(_UNDERFLOW, 0.5)) ** 2)


def design_point(result: Reliability, progress: Progress = no_progress) -> DesignPoint | None:
    """Of failure by the last year. The search starts from the best of the sampler's draws. None where none fails."""
    structure, times = result.structure, result.cumulative.times
    load, is_random = structure.case.live_load, structure.harm != 0
    draws, _, failure = result.weighted_draws(_STARTING_DRAWS, np.random.default_rng([result.seed, 3]))
    if not len(draws := draws[failure[:, -1] > _UNDERFLOW] * is_random):
        return None

    def as_scores(points: Floats) -> Floats:
        scores = np.zeros((len(points), *is_random.shape))
        scores[:, is_random] = points
        return scores

    def cost_and_slope(point: Floats) -> tuple[float, Floats]:
        progress(0.5)
        costs = _cost(structure, times, as_scores(np.vstack([point, point + _STEP * np.eye(len(point))])))
        return float(costs[0]), (costs[1:] - costs[0]) / _STEP

    def overload(point: Floats) -> float:
        """A fixed live load must itself reach the margin."""
        return float(load.mean - structure.chances(as_scores(point[None]), times).margins.min()) / max(load.mean, 1)

    best = draws[np.argmin(_cost(structure, times, draws))][is_random]
    if len(best):
        limits = [] if load.is_random else [{"type": "ineq", "fun": overload}]
        options = {"maxiter": _MOST_STEPS, "ftol": 1e-9}
        bounds = [(-_FURTHEST_SCORE, _FURTHEST_SCORE)] * len(best)
        found = optimize.minimize(
            cost_and_slope, best, jac=True, method="SLSQP", bounds=bounds, constraints=limits, options=options
        )
        if found.fun <= cost_and_slope(best)[0] and (load.is_random or overload(found.x) > -1e-6):
            best = found.x
    scores = as_scores(best[None])
    margins = structure.chances(scores, times).margins[0]
    # Of equal margins the last, since failure is by the last year.
    node = len(margins) - 1 - int(np.argmin(margins[::-1]))
    return DesignPoint(scores, float(times[len(times) - len(margins) + node]), float(margins[node]))
