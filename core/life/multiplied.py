"""A curve whose hazard is another's, times a factor."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from spanlife.core.common import Floats
from spanlife.core.life.distributions import SurvivalCurve, Weibull
from spanlife.core.life.families import ByHazard

_AGES = np.geomspace(1e-5, 1e5, 3000)
"""In median lives of the reference. Between them, ln H is as good as straight in ln age."""


@dataclass(frozen=True)
class _Multiplied(ByHazard):
    reference: SurvivalCurve
    factor: float

    @property
    def name(self) -> str:
        return f"{self.reference.name}, with {self.factor:.3g} times the hazard"

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return self.factor * np.minimum(self.reference.cumulative_hazard(age), 1e200)

    def hazard(self, age: ArrayLike) -> Floats:
        return self.factor * np.minimum(self.reference.hazard(age), 1e200)

    @cached_property
    def _logs(self) -> tuple[Floats, Floats]:
        ages = self.reference.median() * _AGES
        return np.log(np.maximum(self.cumulative_hazard(ages), 1e-300)), np.log(ages)

    def age_at(self, spent: Floats) -> Floats:
        return np.asarray(np.exp(np.interp(np.log(np.clip(spent, 1e-299, 1e300)), *self._logs)))


def multiplied(curve: SurvivalCurve, log_factor: float) -> SurvivalCurve:
    if isinstance(curve, Weibull):
        return Weibull(curve.shape, curve.scale * float(np.exp(np.clip(-log_factor / curve.shape, -200, 200))))
    return _Multiplied(curve, float(np.exp(np.clip(log_factor, -100, 100)))) if log_factor else curve
