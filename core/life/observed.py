"""What the data show without a model: Iizuka's cumulative-hazard table, Kaplan-Meier and the log-rank test."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from spanlife.core.common import Z_95, Floats
from spanlife.core.life.distributions import Weibull
from spanlife.core.life.lifetimes import Lifetimes


@dataclass(frozen=True, eq=False)
class ObservedCurve:
    """One row for every whole age, or for every exact age with a removal. Rates hold at the end of the row's age."""

    age: Floats
    at_risk: Floats
    demolished: Floats

    @property
    def remaining(self) -> Floats:
        return np.asarray(np.maximum(np.round(self.at_risk - self.demolished, 9), 0))

    @property
    def ratio(self) -> Floats:
        """Iizuka's demolished / remaining; NaN where none remains."""
        return self.demolished / np.where(self.remaining > 0, self.remaining, np.nan)

    @property
    def cumulative_ratio(self) -> Floats:
        return np.nancumsum(self.ratio)

    @property
    def remaining_rate(self) -> Floats:
        """Iizuka's curve, exp(-sum of ratios)."""
        return np.exp(-self.cumulative_ratio)

    @property
    def removal_chance(self) -> Floats:
        return np.minimum(self.demolished / np.maximum(self.at_risk, 1e-300), 1)

    @property
    def kaplan_meier(self) -> Floats:
        return np.cumprod(1 - self.removal_chance)

    def kaplan_meier_band(self) -> tuple[Floats, Floats]:
        """Pointwise 95 % limits, by Greenwood's variance on the ln(-ln R) scale; NaN where R is 0 or 1."""
        rate = np.where((self.kaplan_meier > 0) & (self.kaplan_meier < 1), self.kaplan_meier, np.nan)
        variance = np.nancumsum(self.ratio / np.maximum(self.at_risk, 1e-300))
        stretch = np.exp(np.minimum(Z_95 * np.sqrt(variance) / -np.log(rate), 500))
        return rate**stretch, rate ** (1 / stretch)

    def after(self, age: float) -> "ObservedCurve":
        """The curve of assets that have reached this age."""
        later = self.age >= age
        return ObservedCurve(self.age[later], self.at_risk[later], self.demolished[later])

    def paper_fit(self) -> Weibull | None:
        """Least squares of ln(-ln R) on ln(age), at the ages where Iizuka's curve drops."""
        drops = (self.ratio > 0) & (self.age > 0)
        if drops.sum() < 2:
            return None
        log_age, log_hazard = np.log(self.age[drops]), np.log(self.cumulative_ratio[drops])
        shape, height = np.polyfit(log_age - log_age.mean(), log_hazard, 1)
        log_scale = log_age.mean() - height / max(shape, 1e-9)
        return Weibull(float(shape), float(np.exp(log_scale))) if shape > 0.02 and abs(log_scale) < 300 else None


def at_risk(lifetimes: Lifetimes, ages: Floats) -> Floats:
    """How many assets have entry < age <= their last age, for exact data."""

    def below(values: Floats) -> Floats:
        return np.cumsum(np.bincount(np.searchsorted(ages, values, "right"), lifetimes.count, len(ages) + 1))[:-1]

    return np.round(below(lifetimes.entry) - below(lifetimes.age), 9)


def observe(lifetimes: Lifetimes, ages: Floats | None = None) -> ObservedCurve:
    """The risk table, on `ages` if they are given (they must include every removal's)."""
    if lifetimes.whole_years:
        return _by_whole_age(lifetimes.merged(), None if ages is None else len(ages))
    removed = lifetimes.select(lifetimes.is_removed)
    ages = np.unique(removed.age) if ages is None else ages
    demolished = np.bincount(np.searchsorted(ages, removed.age), removed.count, len(ages))
    return ObservedCurve(ages, at_risk(lifetimes, ages), demolished.astype(float))


def removals_by_whole_age(removed: Lifetimes, size: int) -> Floats:
    """A removal known only to several years is spread evenly over them."""
    first, last = np.ceil(removed.lower).astype(int), (removed.upper - 0.5).astype(int)
    return _spread(first, last, removed.count / (last - first + 1), size)


def _by_whole_age(data: Lifetimes, size: int | None) -> ObservedCurve:
    removed, standing = data.select(data.is_removed), data.select(~data.is_removed)
    size = size or int(np.where(data.is_removed, data.upper, data.lower).max() + 0.5)
    demolished = removals_by_whole_age(removed, size)
    left = demolished + np.bincount((standing.lower - 0.5).astype(int), standing.count, size)
    entered = np.bincount(np.ceil(data.entry).astype(int), data.count, size + 1)[:size]
    return ObservedCurve(np.arange(size, dtype=float), np.round(np.cumsum(entered - left) + left, 7) + 0.0, demolished)


def _spread(first: np.ndarray, last: np.ndarray, weight: Floats, size: int) -> Floats:
    change = np.bincount(first, weight, size + 1) - np.bincount(last + 1, weight, size + 1)
    return np.asarray(np.round(np.cumsum(change, dtype=float)[:size], 11) + 0.0)


class LogRank(NamedTuple):
    statistic: float
    degrees_of_freedom: int
    p_value: float
    fewest_expected: float
    """The removals expected in the smallest group. Below about 5, the p-value is rough."""


def log_rank(groups: list[ObservedCurve]) -> LogRank | None:
    """The log-rank test on risk tables with common ages. None if the groups are never at risk together."""
    risk, demolished = np.array([group.at_risk for group in groups]), np.array([group.demolished for group in groups])
    informative = (demolished.sum(axis=0) > 0) & (risk.sum(axis=0) > 1)
    risk, demolished = risk[:, informative], demolished[:, informative]
    total, removed = risk.sum(axis=0), demolished.sum(axis=0)
    share, weight = risk / total, removed * (total - removed) / (total - 1)
    excess = (demolished - share * removed).sum(axis=1)
    covariance = np.diag(share @ weight) - (share * weight) @ share.T
    variances, directions = np.linalg.eigh(covariance)
    kept = variances > 1e-9 * max(variances.max(), 1)
    if not kept.any():
        return None
    statistic = float(((excess @ directions[:, kept]) ** 2 / variances[kept]).sum())
    return LogRank(
        statistic, int(kept.sum()), float(special.chdtrc(kept.sum(), statistic)), float((share @ removed).min())
    )
