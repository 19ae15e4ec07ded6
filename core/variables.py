"""The random variable of fatigue and system reliability."""

from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator
from scipy import special

from spanlife.core.common import Floats, Settings


class Variable(Settings):
    """A distribution by its mean and coefficient of variation. A plain number is a variable with no scatter."""

    distribution: Literal["normal", "lognormal", "gumbel"]
    mean: float = Field(ge=-1e15, le=1e15)
    cov: float = Field(ge=0, le=10)

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, value: Any) -> Any:
        if isinstance(value, bool | list):
            raise ValueError("should be a number, or a table of distribution, mean and cov")
        return {"distribution": "normal", "mean": value, "cov": 0} if isinstance(value, int | float | str) else value

    @model_validator(mode="after")
    def _positive_lognormal(self) -> "Variable":
        if self.distribution == "lognormal" and self.cov and self.mean <= 0:
            raise ValueError("a lognormal variable needs a mean above zero")
        return self

    @classmethod
    def fixed(cls, value: float) -> "Variable":
        return cls(distribution="normal", mean=value, cov=0)

    def scaled(self, factor: float) -> Self:
        """This variable times a positive number."""
        return self.model_copy(update={"mean": self.mean * factor})

    @property
    def is_random(self) -> bool:
        return self.cov > 0 and self.mean != 0

    def _location_and_scale(self) -> tuple[float, float]:
        deviation = abs(self.mean) * self.cov
        if self.distribution == "lognormal":
            variance = float(np.log1p(self.cov**2))
            return float(np.log(self.mean)) - variance / 2, variance**0.5
        if self.distribution == "gumbel":
            scale = deviation * 6**0.5 / np.pi
            return self.mean - np.euler_gamma * scale, scale
        return self.mean, deviation

    def from_normal(self, score: ArrayLike) -> Floats:
        """The value that is as likely to be exceeded as this standard normal score."""
        score = np.asarray(score, float)
        if not self.is_random:
            return np.full(score.shape, self.mean)
        location, scale = self._location_and_scale()
        if self.distribution == "gumbel":
            return np.asarray(location - scale * np.log(-special.log_ndtr(np.minimum(score, 37))))
        return np.asarray(
            np.exp(location + scale * score) if self.distribution == "lognormal" else location + scale * score
        )

    def exceedance(self, value: Floats) -> Floats:
        """P(variable > value), accurate far into the upper tail."""
        if not self.is_random:
            return (self.mean > value).astype(float)
        location, scale = self._location_and_scale()
        if self.distribution == "gumbel":
            return -np.expm1(-np.exp(np.minimum((location - value) / scale, 10)))
        reduced = np.log(np.maximum(value, 1e-300)) if self.distribution == "lognormal" else value
        return np.asarray(special.ndtr((location - reduced) / scale))
