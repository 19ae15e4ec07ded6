"""The best age to replace: for the stock as a whole, for each level of a factor, and for each asset."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spanlife.core.common import Bools, Floats, InputError
from spanlife.core.life.family_fits import fit_family
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.stock import Stock
from spanlife.core.risk.analysis import Risks
from spanlife.core.risk.model import RiskModel
from spanlife.core.risk.replacement import Replacement, best_replacement

# Assets whose risks differ by less than about this much, in logarithms, share a best age.
_LIKE_RISK, _MOST_CLASSES = 0.05, 40


class LevelAge(NamedTuple):
    factor: str
    level: str
    best: Replacement


@dataclass(frozen=True, eq=False)
class BestAges:
    whole: Replacement
    by_level: list[LevelAge]
    """Each with the stock's average of the other factors."""
    by_asset: Floats


def _of_the_whole(
    risks: Risks, lifetimes: Lifetimes, failures: Bools | None, ratio: float, discount_rate: float
) -> Replacement:
    own = fit_family(lifetimes if failures is None else lifetimes.counting_only(failures), risks.family)
    if own is None:
        raise InputError("No curve fits these failures, so there is no best age.")
    others = None if failures is None else fit_family(lifetimes.counting_only(~failures), risks.family)
    return best_replacement(own.curve, ratio, discount_rate, others.curve if others else None)


def best_ages(
    risks: Risks, lifetimes: Lifetimes, stock: Stock, failures: Bools | None, ratio: float, discount_rate: float
) -> BestAges:
    """`failures` picks the lifetimes that ended in one. By default, every removal is a failure."""
    if failures is not None and not (lifetimes.is_removed & ~failures).any():
        failures = None
    whole, factors = _of_the_whole(risks, lifetimes, failures, ratio, discount_rate), risks.model.factors
    if not factors:
        return BestAges(whole, [], np.full(len(stock.age), whole.best_age))
    models: list[RiskModel] = [risks.model] if failures is None else list(map(risks.of_removals, (failures, ~failures)))
    values = [factor.latest[stock.origin] for factor in factors]
    parts = np.array([model.log_risks(values) for model in models])  # causes x factors x assets

    def best_at(log_risks: Floats) -> Replacement:
        own, *others = (model.curve(level) for model, level in zip(models, log_risks, strict=True))
        return best_replacement(own, ratio, discount_rate, *others)

    by_level, usual = [], np.average(parts, axis=2, weights=stock.count)
    for index, factor in enumerate(factors):
        for code, level in enumerate(factor.levels):
            own = [np.append(0, model.parameters[list(model.places())[index][1]])[code] for model in models]
            by_level.append(LevelAge(factor.name, level, best_at(usual.sum(axis=1) - usual[:, index] + own)))
    log_risks = parts.sum(axis=1)
    width = max(_LIKE_RISK, np.ptp(np.quantile(log_risks, [0.01, 0.99], axis=1), axis=0).sum() / _MOST_CLASSES)
    classes = np.unique(np.round(log_risks / width), axis=1, return_inverse=True)[1].ravel()
    ages = [best_at(log_risks[:, classes == each].mean(axis=1)).best_age for each in range(classes.max() + 1)]
    return BestAges(whole, by_level, np.array(ages)[classes])
