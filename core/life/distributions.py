"""The survival-curve interface, and the families that have a formula."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from spanlife.core.common import Floats, InputError


def as_ages(age: ArrayLike) -> Floats:
    return np.asarray(np.maximum(np.asarray(age, float), 0))


class SurvivalCurve(ABC):
    """A distribution of service life, defined by its cumulative hazard. Ages are in the data's own unit."""

    @property
    @abstractmethod
    def name(self) -> str: ...

    @abstractmethod
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        """H = -ln R; infinite past the curve's end."""

    @abstractmethod
    def density(self, age: ArrayLike) -> Floats: ...

    @abstractmethod
    def quantile(self, removed_share: ArrayLike) -> Floats:
        """The age by which this share is removed."""

    @abstractmethod
    def remaining_life(self, age: ArrayLike) -> Floats:
        """E[T - age | T > age]; 0 past the curve's end."""

    def survival(self, age: ArrayLike) -> Floats:
        """The remaining rate R."""
        return np.exp(-self.cumulative_hazard(age))

    def survival_from(self, start: ArrayLike, age: ArrayLike) -> Floats:
        """The chance that an asset standing at `start` reaches `age`; 0 if `start` is past the curve's end."""
        spent = self.cumulative_hazard(start)
        alive = np.isfinite(spent)
        return np.asarray(alive * np.exp(np.minimum(np.where(alive, spent, 0) - self.cumulative_hazard(age), 0)))

    def hazard(self, age: ArrayLike) -> Floats:
        return self.density(age) / np.maximum(self.survival(age), 1e-300)

    def mean(self) -> float:
        return float(self.remaining_life(0))

    def median(self) -> float:
        return float(self.quantile(0.5))


@dataclass(frozen=True)
class Weibull(SurvivalCurve):
    """R = exp(-((age - location) / scale) ^ shape)."""

    shape: float
    scale: float
    location: float = 0.0

    def __post_init__(self) -> None:
        if not (0 < self.shape < np.inf and self.scale > 0):
            raise InputError(f"A Weibull's shape and scale must be above zero (given: {self.shape:g}, {self.scale:g}).")

    @property
    def name(self) -> str:
        located = f", location {self.location:.3g}" if self.location else ""
        return f"Weibull (shape {self.shape:.3g}, scale {self.scale:.4g}{located})"

    def _reduced(self, age: ArrayLike) -> Floats:
        return as_ages(as_ages(age) - self.location) / self.scale

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return self._reduced(age) ** self.shape

    def hazard(self, age: ArrayLike) -> Floats:
        with np.errstate(over="ignore", divide="ignore"):
            rate = self.shape / self.scale * self._reduced(age) ** (self.shape - 1)
        return np.where(as_ages(age) < self.location, 0, rate)

    def density(self, age: ArrayLike) -> Floats:
        return np.minimum(self.hazard(age), 1e300) * self.survival(age)

    def quantile(self, removed_share: ArrayLike) -> Floats:
        with np.errstate(over="ignore", divide="ignore"):
            return np.asarray(
                self.location + self.scale * (-np.log1p(-np.asarray(removed_share, float))) ** (1 / self.shape)
            )

    def remaining_life(self, age: ArrayLike) -> Floats:
        """scale x Gamma(1 + 1/shape) x Q(1/shape, H) / R, or its asymptotic series where R underflows."""
        spent, order = self.cumulative_hazard(age), 1 / self.shape
        near, far = np.minimum(spent, 500), np.maximum(spent, 500)
        with np.errstate(over="ignore"):
            exact = special.gamma(1 + order) * special.gammaincc(order, near) * np.exp(near)
            series = order * far ** (order - 1) * (1 + (order - 1) / far * (1 + (order - 2) / far))
            # Where H underflows, nothing is removed yet and the age simply counts against the mean.
            exact = np.where(spent > 1e-100, exact, exact - self._reduced(age))
            return as_ages(self.location - as_ages(age)) + self.scale * np.where(spent < 500, exact, series)

    def deviation(self) -> float:
        first, second = special.gammaln([1 + 1 / self.shape, 1 + 2 / self.shape])
        with np.errstate(over="ignore"):
            return float(self.scale * np.exp(first) * np.sqrt(np.expm1(second - 2 * first)))

    def mode(self) -> float:
        return self.location + (self.scale * (1 - 1 / self.shape) ** (1 / self.shape) if self.shape > 1 else 0)


@dataclass(frozen=True)
class Lognormal(SurvivalCurve):
    """ln(life) is normal, with this mean and standard deviation."""

    log_mean: float
    log_deviation: float

    @property
    def name(self) -> str:
        return f"Lognormal (median {self.median():.4g}, log deviation {self.log_deviation:.3g})"

    def _score(self, age: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return (np.log(as_ages(age)) - self.log_mean) / self.log_deviation

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return np.asarray(-special.log_ndtr(-self._score(age)))

    def density(self, age: ArrayLike) -> Floats:
        spread = np.maximum(as_ages(age), 1e-300) * self.log_deviation * np.sqrt(2 * np.pi)
        return np.asarray(np.exp(-0.5 * self._score(age) ** 2) / spread)

    def quantile(self, removed_share: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray(np.exp(self.log_mean + self.log_deviation * special.ndtri(removed_share)))

    def remaining_life(self, age: ArrayLike) -> Floats:
        tail = special.log_ndtr(self.log_deviation - self._score(age)) + self.cumulative_hazard(age)
        with np.errstate(over="ignore"):
            return np.asarray(np.exp(self.log_mean + self.log_deviation**2 / 2 + tail) - as_ages(age))

    def deviation(self) -> float:
        with np.errstate(over="ignore"):
            return float(self.mean() * np.sqrt(np.expm1(self.log_deviation**2)))

    def mode(self) -> float:
        return float(np.exp(self.log_mean - self.log_deviation**2))
