"""Survival curves made of parts: two Weibulls mixed or spliced, or a table."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import elementwise

from spanlife.core.common import Floats
from spanlife.core.life.distributions import SurvivalCurve, Weibull, as_ages


def _brief(part: Weibull) -> str:
    return f"(shape {part.shape:.3g}, scale {part.scale:.4g})"


@dataclass(frozen=True)
class Mixture(SurvivalCurve):
    """R = weight x R_early + (1 - weight) x R_late (Oh, Rhee and Kim, equation 17)."""

    weight: float
    early: Weibull
    late: Weibull

    @classmethod
    def ordered(cls, weight: float, first: Weibull, second: Weibull) -> Self:
        return cls(weight, first, second) if first.median() <= second.median() else cls(1 - weight, second, first)

    @property
    def name(self) -> str:
        return f"{100 * self.weight:.0f} % of {_brief(self.early)}, the rest {_brief(self.late)}"

    def _log_parts(self, age: ArrayLike) -> tuple[Floats, Floats]:
        early, late = (np.minimum(part.cumulative_hazard(age), 1e300) for part in (self.early, self.late))
        return np.log(self.weight) - early, np.log1p(-self.weight) - late

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return np.maximum(-np.logaddexp(*self._log_parts(age)), 0)

    def density(self, age: ArrayLike) -> Floats:
        return self.weight * self.early.density(age) + (1 - self.weight) * self.late.density(age)

    def quantile(self, removed_share: ArrayLike) -> Floats:
        share = np.clip(np.asarray(removed_share, float), 1e-12, 1 - 1e-15)
        ends = np.log(np.sort([self.early.quantile(share), self.late.quantile(share)], axis=0))
        bracket = (ends[0] - 0.1, ends[1] + 0.1)
        root = elementwise.find_root(
            lambda x, p: self.cumulative_hazard(np.exp(x)) + np.log1p(-p), bracket, args=(share,)
        )
        return np.asarray(np.exp(root.x))

    def remaining_life(self, age: ArrayLike) -> Floats:
        early = np.exp(np.minimum(self._log_parts(age)[0] + self.cumulative_hazard(age), 0))
        return np.asarray(early * self.early.remaining_life(age) + (1 - early) * self.late.remaining_life(age))


@dataclass(frozen=True)
class Spliced(SurvivalCurve):
    """One Weibull up to the age `joint` and another after it, with no jump between them."""

    joint: float
    early: Weibull
    late_shape: float

    @property
    def late(self) -> Weibull:
        return Weibull(
            self.late_shape, self.joint * (self.early.scale / self.joint) ** (self.early.shape / self.late_shape)
        )

    @property
    def name(self) -> str:
        return f"{_brief(self.early)} up to age {self.joint:.3g}, then {_brief(self.late)}"

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return np.where(as_ages(age) <= self.joint, self.early.cumulative_hazard(age), self.late.cumulative_hazard(age))

    def density(self, age: ArrayLike) -> Floats:
        return np.where(as_ages(age) <= self.joint, self.early.density(age), self.late.density(age))

    def quantile(self, removed_share: ArrayLike) -> Floats:
        early = self.early.quantile(removed_share)
        return np.where(early <= self.joint, early, self.late.quantile(removed_share))

    def remaining_life(self, age: ArrayLike) -> Floats:
        young, early = np.minimum(as_ages(age), self.joint), self.early
        gain = self.late.remaining_life(self.joint) - early.remaining_life(self.joint)
        before = early.remaining_life(young) + early.survival_from(young, self.joint) * gain
        return np.where(as_ages(age) <= self.joint, before, self.late.remaining_life(age))


@dataclass(frozen=True, eq=False)
class StandardCurve(SurvivalCurve):
    """A tabulated shape, such as an Iowa curve, stretched to an average life. Linear between its points."""

    label: str
    percent_age: Floats
    """Rising from 0, in percent of the average life."""
    surviving: Floats
    """Falling from 1 to 0."""
    standing: str = ""
    """How far the figures can be trusted."""
    average_life: float = 100.0

    @classmethod
    def with_mean_100(cls, label: str, ages: Floats, surviving: Floats, standing: str) -> Self:
        """Whatever still survives at the last age retires there."""
        ages, surviving = np.append(ages, ages[-1] * (1 + 1e-9)), np.append(surviving, 0)
        return cls(label, ages * 100 / np.trapezoid(surviving, ages), surviving, standing)

    def at_life(self, average_life: float) -> Self:
        return replace(self, average_life=average_life)

    @property
    def name(self) -> str:
        return f"{self.label}-{self.average_life:.4g}"

    def _percent(self, age: ArrayLike) -> Floats:
        return as_ages(age) * (100 / self.average_life)

    def survival(self, age: ArrayLike) -> Floats:
        return np.interp(self._percent(age), self.percent_age, self.surviving)

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return -np.log(self.survival(age))

    def _segment(self, age: ArrayLike) -> Floats:
        return np.searchsorted(self.percent_age, self._percent(age), "right") - 1

    def density(self, age: ArrayLike) -> Floats:
        slopes = np.append(-np.diff(self.surviving) / np.diff(self.percent_age), 0)
        return np.asarray(slopes[self._segment(age)] * (100 / self.average_life))

    def quantile(self, removed_share: ArrayLike) -> Floats:
        end = int(np.argmax(self.surviving == 0)) + 1
        return np.asarray(
            np.interp(np.asarray(removed_share, float), 1 - self.surviving[:end], self.percent_age[:end])
            * self.average_life
            / 100
        )

    @cached_property
    def _area_beyond(self) -> Floats:
        strips = np.diff(self.percent_age) * (self.surviving[1:] + self.surviving[:-1]) / 2
        return np.append(np.cumsum(strips[::-1])[::-1], 0)

    def remaining_life(self, age: ArrayLike) -> Floats:
        point, surviving = np.minimum(self._segment(age) + 1, len(self.surviving) - 1), self.survival(age)
        strip = as_ages(self.percent_age[point] - self._percent(age)) * (surviving + self.surviving[point]) / 2
        return np.asarray((self._area_beyond[point] + strip) / np.maximum(surviving, 1e-300) * self.average_life / 100)
