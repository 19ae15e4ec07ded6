"""The age at which to replace an asset before it fails."""

from dataclasses import dataclass

import numpy as np

from spanlife.core.common import Floats
from spanlife.core.life.distributions import SurvivalCurve

_WORTH_IT = 1e-4


@dataclass(frozen=True, eq=False)
class Replacement:
    ages: Floats
    yearly_cost: Floats
    """Of replacing at each age or on failure, where a planned replacement costs 1."""
    best_age: float
    """Infinite where waiting for failure is as cheap."""
    saving: float
    """Over waiting for failure, as a share."""


def best_replacement(curve: SurvivalCurve, failure_cost: float, discount_rate: float) -> Replacement:
    """Minimises (failure cost x integral of v dF + v(a) R(a)) / integral of v R dt, with v = (1 + rate) ^ -t."""
    ages = np.unique(
        np.append(np.linspace(0, curve.quantile(0.999), 4000), curve.quantile(1 - np.geomspace(1e-3, 1e-9, 400)))
    )
    surviving, value = curve.survival(ages), (1 + discount_rate) ** -ages
    failures = np.cumsum(-np.diff(surviving) * (value[1:] + value[:-1]) / 2)
    held = value * surviving
    cost = (failure_cost * failures + held[1:]) / np.cumsum(np.diff(ages) * (held[1:] + held[:-1]) / 2)
    best = int(cost.argmin())
    saving = 1 - cost[best] / cost[-1]
    return Replacement(ages[1:], cost, float(ages[best + 1]) if saving > _WORTH_IT else np.inf, float(saving))
