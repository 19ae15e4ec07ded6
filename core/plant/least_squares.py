"""Weibull forms fitted to an observed survivor curve by least squares (Oh, Rhee and Kim, section 3.2)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import optimize

from spanlife.core.common import Floats
from spanlife.core.life.composite import Mixture, Spliced
from spanlife.core.life.distributions import SurvivalCurve, Weibull
from spanlife.core.plant.observed_table import Points

_LOG_SHAPES = (float(np.log(0.3)), float(np.log(30)))
_FEWEST_DROPS_FOR_TWO_PARTS = 6


class Iteration(NamedTuple):
    """One step for exp(-alpha x^beta). `step` is the share of the Gauss-Newton correction that was taken."""

    alpha: float
    beta: float
    squared_error: float
    step: float


@dataclass(frozen=True)
class HartleyFit:
    curve: Weibull
    trace: tuple[Iteration, ...]


def squared_error(curve: SurvivalCurve, points: Points) -> float:
    """In percentage points, squared."""
    return 1e4 * float(((curve.survival(points.age) - points.surviving) ** 2).sum())


def _drops(points: Points) -> int:
    return int((np.diff(points.surviving, prepend=1) < 0).sum())


def _straight_line(age: Floats, surviving: Floats) -> Weibull | None:
    """The line through points on Weibull paper."""
    if len(np.unique(surviving)) < 2:
        return None
    shape, height = np.polyfit(np.log(age), np.log(-np.log(surviving)), 1)
    return (
        Weibull(float(shape), float(np.exp(-height / shape)))
        if 0.05 < shape < 100 and abs(height / shape) < 100
        else None
    )


def fit_hartley(points: Points) -> HartleyFit | None:
    """Gauss-Newton, halving each correction until the squared error falls. None if it does not settle.

    Ages are divided by one at which the curve falls fast: in years, alpha is so small that the steps crawl.
    """
    if _drops(points) < 2:
        return None
    inner = (points.surviving > 0) & (points.surviving < 1)
    unit = float(points.age[np.argmax(1 - points.surviving >= 0.5 * (1 - points.surviving[-1]))])
    x, start = points.age / unit, _straight_line(points.age[inner], points.surviving[inner]) or Weibull(3, unit)

    def error(guess: Floats) -> float:
        valid = guess[0] > 0 and 0.02 < guess[1] < 100
        return 1e4 * float(((np.exp(-guess[0] * x ** guess[1]) - points.surviving) ** 2).sum()) if valid else np.inf

    def record(guess: Floats, step: float) -> Iteration:
        return Iteration(float(np.exp(np.log(guess[0]) - guess[1] * np.log(unit))), float(guess[1]), error(guess), step)

    guess = np.array([np.clip(start.cumulative_hazard(unit), 1e-6, 2), start.shape])
    trace = [record(guess, np.nan)]
    for _ in range(200):
        power = x ** guess[1]
        fitted = np.exp(-guess[0] * power)
        slopes = np.column_stack([-power * fitted, -guess[0] * power * np.log(x) * fitted])
        correction = np.linalg.lstsq(slopes, points.surviving - fitted)[0]
        step = next((0.5**k for k in range(30) if error(guess + 0.5**k * correction) < trace[-1].squared_error), 0.0)
        if step:
            guess = guess + step * correction
            trace.append(record(guess, step))
        if not step or trace[-2].squared_error - trace[-1].squared_error < 1e-6 * min(1, trace[-1].squared_error):
            settled = 0.03 < guess[1] < 99
            return (
                HartleyFit(Weibull(float(guess[1]), float(unit * guess[0] ** (-1 / guess[1]))), tuple(trace))
                if settled
                else None
            )
    return None


def _best(
    model: Callable[[Floats], tuple[Floats, Floats]], target: Floats, starts: list[list[float]], bounds: Floats
) -> Floats:
    """The best of several starts; `model` returns the survival and its Jacobian."""

    def solve(start: list[float]) -> optimize.OptimizeResult:
        inside = np.clip(start, bounds[0] + 1e-6, bounds[1] - 1e-6)
        return optimize.least_squares(
            lambda p: model(p)[0] - target, inside, lambda p: model(p)[1], bounds, ftol=1e-6, max_nfev=60
        )

    return np.asarray(min(map(solve, starts), key=lambda fit: fit.cost).x)


def fit_weighted_sum(points: Points, single: Weibull) -> Mixture | None:
    """The paper's equation 17, by optimisation."""
    if _drops(points) < _FEWEST_DROPS_FOR_TWO_PARTS:
        return None
    log_age, shape = np.log(points.age / single.scale), float(np.log(single.shape))

    def model(p: Floats) -> tuple[Floats, Floats]:
        shapes, weights = np.exp(p[[1, 3], None]), np.array([[p[0]], [1 - p[0]]])
        score = np.minimum(shapes * (log_age - p[[2, 4], None]), 6)
        parts = np.exp(-np.exp(score))
        fall = weights * parts * np.exp(score)
        by_shape, by_scale = -fall * score, fall * shapes
        return (weights * parts).sum(axis=0), np.column_stack(
            [parts[0] - parts[1], by_shape[0], by_scale[0], by_shape[1], by_scale[1]]
        )

    starts = [
        [0.15, shape - 0.3, -0.6, shape + 0.2, 0.05],
        [0.5, shape + 0.5, -0.3, shape + 0.5, 0.2],
        [0.8, shape + 0.3, -0.1, shape, 0.4],
    ]
    p = _best(model, points.surviving, starts, np.transpose([(0.01, 0.99), *[_LOG_SHAPES, (-5, 2)] * 2]))
    first, second = (Weibull(float(np.exp(k)), float(single.scale * np.exp(s))) for k, s in p[1:].reshape(2, 2))
    return Mixture.ordered(float(p[0]), first, second)


def fit_spliced(points: Points, single: Weibull) -> Spliced | None:
    """The form of the paper's Table 1, made continuous: a line with one bend on Weibull paper."""
    if _drops(points) < _FEWEST_DROPS_FOR_TWO_PARTS:
        return None
    log_age, shape = np.log(points.age), float(np.log(single.shape))
    # The bend stays where retirements on both sides can fix a slope.
    falling = log_age[np.diff(points.surviving, prepend=1) < 0]

    def model(p: Floats) -> tuple[Floats, Floats]:
        offset = log_age - p[0]
        slope = np.exp(np.where(offset <= 0, p[2], p[3]))
        hazard = np.exp(np.minimum(p[1] + slope * offset, 6))
        bend = slope * offset
        inner = np.column_stack([-slope, np.ones(len(slope)), bend * (offset <= 0), bend * (offset > 0)])
        return np.exp(-hazard), -(np.exp(-hazard) * hazard)[:, None] * inner

    starts = [
        [joint, single.shape * (joint - np.log(single.scale)), shape, shape]
        for joint in np.quantile(falling, [0.25, 0.5, 0.75])
    ]
    p = _best(
        model, points.surviving, starts, np.transpose([(falling[1], falling[-3]), (-15, 3), _LOG_SHAPES, _LOG_SHAPES])
    )
    early, late = np.exp(p[2:]).tolist()
    return Spliced(float(np.exp(p[0])), Weibull(early, float(np.exp(p[0] - p[1] / early))), late)


@dataclass(frozen=True, eq=False)
class GraphicalMixture:
    """The paper's two plots for one trial weight: each part's own survival, and the lines through them."""

    weight: float
    early: Points
    late: Points
    curve: Mixture | None


def graphical_mixture(points: Points, weight: float) -> GraphicalMixture:
    """Equations 21 to 23: young retirements are all put down to the early part, and old survivors to the late one."""
    parts = []
    # Each approximation fails where the other part takes over, so the tenth nearest to that age is left out.
    for own, low, high in ((1 - (1 - points.surviving) / weight, 0.1, 1), (points.surviving / (1 - weight), 0, 0.9)):
        used = (own > low) & (own < high)
        parts.append(Points(points.age[used], own[used], points.width[used]))
    early, late = (_straight_line(part.age, part.surviving) for part in parts)
    return GraphicalMixture(weight, parts[0], parts[1], Mixture(weight, early, late) if early and late else None)


def best_graphical_weight(points: Points) -> float:
    """In place of the paper's judgement by eye: the weight, in steps of 5 %, whose lines fit the curve best."""
    trials = [graphical_mixture(points, step / 20) for step in range(1, 20)]
    return min(trials, key=lambda trial: squared_error(trial.curve, points) if trial.curve else np.inf).weight
