"""Further families of survival curve, each defined by its cumulative hazard."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from spanlife.core.common import Floats
from spanlife.core.life.distributions import SurvivalCurve, Weibull, as_ages

_SPENT = np.geomspace(1e-9, 40, 400)


class ByHazard(SurvivalCurve):
    @abstractmethod
    def hazard(self, age: ArrayLike) -> Floats: ...

    @abstractmethod
    def age_at(self, spent: Floats) -> Floats:
        """The inverse of the cumulative hazard."""

    def density(self, age: ArrayLike) -> Floats:
        return np.minimum(self.hazard(age), 1e300) * self.survival(age)

    def quantile(self, removed_share: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return self.age_at(-np.log1p(-np.asarray(removed_share, float)))

    def remaining_life(self, age: ArrayLike) -> Floats:
        """The further hazard that an asset bears is exponential with mean 1."""
        ages = as_ages(age)[..., None]
        left = self.age_at(np.minimum(self.cumulative_hazard(ages), 1e12) + _SPENT) - ages
        return as_ages(np.trapezoid(left * _SPENT * np.exp(-_SPENT), np.log(_SPENT)))


@dataclass(frozen=True)
class Gompertz(ByHazard):
    """H = level x (exp(age / scale) - 1): the hazard grows by a fixed share each year."""

    level: float
    scale: float

    @property
    def name(self) -> str:
        return f"Gompertz (level {self.level:.3g}, scale {self.scale:.4g})"

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return np.asarray(self.level * np.expm1(np.minimum(as_ages(age) / self.scale, 500)))

    def hazard(self, age: ArrayLike) -> Floats:
        return (self.cumulative_hazard(age) + self.level) / self.scale

    def age_at(self, spent: Floats) -> Floats:
        return np.asarray(self.scale * np.log1p(spent / self.level))


@dataclass(frozen=True)
class LogLogistic(ByHazard):
    """H = ln(1 + (age / scale) ^ shape): the hazard rises, and then falls."""

    shape: float
    scale: float

    @property
    def name(self) -> str:
        return f"Log-logistic (shape {self.shape:.3g}, scale {self.scale:.4g})"

    def _log_odds(self, age: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(self.shape * np.log(as_ages(age) / self.scale))

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return np.asarray(np.logaddexp(0, self._log_odds(age)))

    def hazard(self, age: ArrayLike) -> Floats:
        return np.asarray(self.shape / np.maximum(as_ages(age), 1e-300) * special.expit(self._log_odds(age)))

    def age_at(self, spent: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray(self.scale * np.expm1(spent) ** (1 / self.shape))

    def remaining_life(self, age: ArrayLike) -> Floats:
        if self.shape <= 1:
            return np.full(np.shape(age), np.inf)
        order, surviving = 1 / self.shape, np.maximum(self.survival(age), 1e-300)
        return np.asarray(self.scale / np.sinc(order) * special.betainc(1 - order, order, surviving) / surviving)


@dataclass(frozen=True)
class WeibullPlusConstant(ByHazard):
    """H = (age / scale) ^ shape + rate x age: wear, beside floods and impacts that take no account of age."""

    shape: float
    scale: float
    rate: float

    @property
    def name(self) -> str:
        return f"Weibull (shape {self.shape:.3g}, scale {self.scale:.4g}) plus a constant {self.rate:.3g}"

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return Weibull(self.shape, self.scale).cumulative_hazard(age) + self.rate * as_ages(age)

    def hazard(self, age: ArrayLike) -> Floats:
        return Weibull(self.shape, self.scale).hazard(age) + self.rate

    def age_at(self, spent: Floats) -> Floats:
        # ln H is convex in ln age, so Newton's method from above cannot overshoot.
        goal = np.log(np.clip(spent, 1e-300, 1e300))
        log_age = np.minimum(np.log(self.scale) + goal / self.shape, goal - np.log(self.rate))
        for _ in range(12):
            wear, chance = self.shape * (log_age - np.log(self.scale)), np.log(self.rate) + log_age
            log_age = log_age - (np.logaddexp(wear, chance) - goal) / (
                1 + (self.shape - 1) * special.expit(wear - chance)
            )
        return np.asarray(np.exp(np.minimum(log_age, 700)))
