"""Ranks curves by the area between them and the observed curve, or by least squares."""

from typing import Literal, NamedTuple

import numpy as np

from spanlife.core.life.composite import StandardCurve
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life.iowa import CurveSet
from spanlife.core.plant.least_squares import squared_error
from spanlife.core.plant.observed_table import Points

Criterion = Literal["area", "squares"]


class Match(NamedTuple):
    family: str
    curve: SurvivalCurve
    area: float
    """Percent surviving x years."""
    squared_error: float
    residual_measure: float
    """The root-mean-square difference, in points of percent surviving."""

    def misfit(self, by: Criterion) -> float:
        return self.area if by == "area" else self.residual_measure

    @property
    def average_life(self) -> float:
        return self.curve.average_life if isinstance(self.curve, StandardCurve) else self.curve.mean()

    @property
    def label(self) -> str:
        return self.curve.label if isinstance(self.curve, StandardCurve) else self.family


def match(family: str, curve: SurvivalCurve, points: Points) -> Match:
    area = 100 * float(np.abs(curve.survival(points.age) - points.surviving) @ points.width)
    squares = squared_error(curve, points)
    return Match(family, curve, area, squares, (squares / len(points.age)) ** 0.5)


def best_life(curve: StandardCurve, points: Points, by: Criterion = "area") -> float:
    """The average life with the least misfit: a wide scan, then finer ones, since the area has kinks and plateaus."""
    lived = max(float(points.surviving @ points.width) + points.age[0] - points.width[0], points.age[0] / 4)
    low, high = np.log(lived / 2), np.log(lived * (2 if points.surviving[-1] < 0.05 else 50))
    for size in (48, 17, 17, 17):
        lives = np.linspace(low, high, size)
        gaps = curve.survival(np.exp(-lives)[:, None] * (100 * points.age)) - points.surviving
        areas = np.abs(gaps) @ points.width if by == "area" else (gaps**2).sum(axis=1)
        ties = np.flatnonzero(areas <= areas.min() + 1e-12)
        best = ties[len(ties) // 2]
        low, high = lives[max(best - 1, 0)], lives[min(best + 1, size - 1)]
    return float(np.exp(lives[best]))


def rank(family: str, curves: CurveSet, points: Points, by: Criterion = "area") -> list[Match]:
    """Every curve at its best average life, the closest first."""
    matches = [match(family, curve.at_life(best_life(curve, points, by)), points) for curve in curves.values()]
    return sorted(matches, key=lambda found: found.misfit(by))
