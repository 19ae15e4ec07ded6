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


def best_replacement(
    curve: SurvivalCurve, failure_cost: float, discount_rate: float, others: SurvivalCurve | None = None
) -> Replacement:
    """Minimises (failure cost x integral of v dF + v(a) R(a)) / integral of v R dt, with v = (1 + rate) ^ -t.

    `curve` is that of the failures alone. Assets that go by the curve of the `others` are renewed at the planned cost.
    """
    first = min(curve, others or curve, key=lambda each: float(each.quantile(0.999)))
    ages = np.unique(
        np.append(np.linspace(0, first.quantile(0.999), 4000), first.quantile(1 - np.geomspace(1e-3, 1e-9, 400)))
    )
    by_failure = np.minimum(curve.cumulative_hazard(ages), 1e100)
    spent = by_failure + (np.minimum(others.cumulative_hazard(ages), 1e100) if others else 0)
    surviving, value = np.exp(-spent), (1 + discount_rate) ** -ages
    each_costs = 1 + (failure_cost - 1) * np.diff(by_failure) / np.maximum(np.diff(spent), 1e-300)
    renewals = np.cumsum(-np.diff(surviving) * each_costs * (value[1:] + value[:-1]) / 2)
    held = value * surviving
    cost = (renewals + held[1:]) / np.cumsum(np.diff(ages) * (held[1:] + held[:-1]) / 2)
    best = int(cost.argmin())
    saving = 1 - cost[best] / cost[-1]
    return Replacement(ages[1:], cost, float(ages[best + 1]) if saving > _WORTH_IT else np.inf, float(saving))
