"""The fitted life of a stock: its family of curves, its groups and its factors, with the doubts on them.

Survival curves, risk by asset and the renewal plan each take it whole, so that none can undo a part of it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd
from scipy import special

from spanlife.core.common import Bools, Floats, InputError, Progress, no_progress
from spanlife.core.life.cautions import FEW_REMOVALS, fit_cautions
from spanlife.core.life.cohort import Cohort, cohort_of
from spanlife.core.life.data import LifeData
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life.family_fits import FAMILIES, Family, Fitted
from spanlife.core.life.goodness import CLEARLY_BETTER, fit_doubts
from spanlife.core.life.multiplied import multiplied
from spanlife.core.life.stock import Stock
from spanlife.core.remarks import doubts_in, prefixed
from spanlife.core.risk.analysis import Risks, analyse_risk
from spanlife.core.risk.factors import Factor, GivenFactors
from spanlife.core.risk.fitting import fit_risk
from spanlife.core.risk.model import RiskModel

# A class of like risk spans this much in log risk, or a share of the range that the middle 98 % of the stock has.
_CLASS_WIDTH, _MOST_CLASSES = 0.2, 30
# Further than this from the rest, in log risk, an asset is as good as certain to go, or to stay.
_BEYOND_DOUBT = 8.0
# Jeffreys' prior, so that a group with no removals is not taken to last for ever.
_PRIOR_REMOVALS = 0.5


class Basis(NamedTuple):
    """What the lives follow: an assumed curve, or else a fit of this family, by groups or by factors."""

    assumed: SurvivalCurve | None = None
    family: Family = "weibull"
    labels: pd.Categorical | None = None
    """Each source row's group."""
    factors: GivenFactors | None = None
    start_age: float = 0
    """It moves only the observed curves."""


class Uncertain(Protocol):
    def plausible_curves(self, scores: Floats) -> Sequence[SurvivalCurve]: ...


class Part(NamedTuple):
    """The standing rows that follow one curve. `fit` is None where the curve is assumed, and so taken as certain."""

    name: str
    members: Bools
    curve: SurvivalCurve
    fit: Uncertain | None
    successor: SurvivalCurve | None = None
    """The curve of the replacements, where it is another."""


class _RiskClass(NamedTuple):
    """Every class draws the same parameters, since they share one fit."""

    model: RiskModel
    log_risk: float
    terms: Floats

    def plausible_curves(self, scores: Floats) -> list[SurvivalCurve]:
        model = self.model
        noise = np.random.default_rng(0).standard_normal((len(scores), len(model.parameters)))
        shifts = (noise - noise.mean(axis=0)) @ np.linalg.cholesky(model.covariance).T
        return [
            model.curve(self.log_risk + shift[model.first_term :] @ self.terms, model.parameters + shift)
            for shift in shifts
        ]


class _OwnScale(NamedTuple):
    """The common curve, with its hazard multiplied by a group's removals over those that it expects of the group."""

    common: SurvivalCurve
    removals: float
    expected: float

    @property
    def curve(self) -> SurvivalCurve:
        return multiplied(self.common, float(np.log(self.removals / self.expected)))

    def plausible_curves(self, scores: Floats) -> list[SurvivalCurve]:
        ratios = special.gammaincinv(self.removals, special.ndtr(scores[:, 0])) / self.expected
        return [multiplied(self.common, float(np.log(ratio))) for ratio in ratios]


@dataclass(frozen=True, eq=False)
class LifeModel:
    data: LifeData
    basis: Basis
    overall: Cohort
    groups: dict[str, Cohort]
    risks: Risks | None

    @property
    def fit(self) -> Fitted:
        """Of all assets together."""
        if self.overall.fit is None:
            why = f"No finite {FAMILIES[self.basis.family]} fits these removals"
            why = why if self.data.lifetimes.removed else "The ledger records no removals to fit"
            raise InputError(f"{why}, so the plan needs an assumed curve: an Iowa curve or a Weibull.")
        return self.overall.fit

    @cached_property
    def _own_fits(self) -> dict[str, Fitted]:
        """Of the groups that have removals enough for a shape of their own."""
        return {
            name: group.fit
            for name, group in self.groups.items()
            if group.lifetimes.removed >= FEW_REMOVALS and group.fit
        }

    def _borne(self, curve: SurvivalCurve, group: Cohort) -> float:
        """The removals that this curve expects, at the ages at which these assets were watched."""
        lives = group.lifetimes.without_removals(group.lifetimes.is_removed)
        return float(lives.count @ (curve.cumulative_hazard(lives.lower) - curve.cumulative_hazard(lives.entry)))

    @cached_property
    def _common_curve(self) -> SurvivalCurve:
        """The shape that the groups share once each has its own scale, at the scale of all assets together."""
        codes, levels = np.full(len(self.data.origin), -1), list[str]()
        for name, rows in self.data.groups(self.basis.labels).items():
            if self.groups[name].lifetimes.removed:
                codes[rows] = len(levels)
                levels.append(name)
        factor = Factor("group", codes[codes >= 0], codes, tuple(levels))
        try:
            curve = fit_risk(self.data.lifetimes.select(codes >= 0), [factor], self.basis.family).curve()
        except InputError:
            return self.fit.curve
        return multiplied(curve, float(np.log(self.overall.lifetimes.removed / self._borne(curve, self.overall))))

    def _group_part(self, name: str, members: Bools) -> Part:
        if fit := self._own_fits.get(name):
            return Part(name, members, fit.curve, fit)
        group, common = self.groups.get(name), self._common_curve
        removals, expected = (group.lifetimes.removed, self._borne(common, group)) if group else (0, 0)
        scaled = _OwnScale(common, removals + _PRIOR_REMOVALS, expected + _PRIOR_REMOVALS)
        return Part(name, members, scaled.curve, scaled)

    def _risk_parts(self, risks: Risks, stock: Stock) -> list[Part]:
        """Classes of like risk. A replacement is a new asset, so it follows the curve of all assets."""
        log_risk, parts = risks.log_risk(stock), list[Part]()
        low, high = np.quantile(log_risk, [0.01, 0.99])
        log_risk = np.clip(log_risk, low - _BEYOND_DOUBT, high + _BEYOND_DOUBT)
        classes = np.floor((log_risk - low) / max((high - low) / _MOST_CLASSES, _CLASS_WIDTH))
        for number in np.unique(classes):
            own, model = classes == number, risks.model
            level = float(np.log(np.average(np.exp(log_risk[own]), weights=stock.count[own])))
            some = stock.origin[own][:5000]
            terms = np.concatenate([[], *(each.columns(each.latest[some]).mean(axis=1) for each in model.factors)])
            fit = _RiskClass(model, level, terms)
            parts.append(Part(f"Risk class {len(parts) + 1}", own, model.curve(level), fit, self.fit.curve))
        return parts

    def parts(self, stock: Stock) -> list[Part]:
        everyone = np.ones(len(stock.age), bool)
        if self.basis.assumed:
            return [Part("All", everyone, self.basis.assumed, None)]
        overall = self.fit
        if self.risks:
            return self._risk_parts(self.risks, stock)
        if self.basis.labels is None or len(self.groups) < 2:
            return [Part("All", everyone, overall.curve, overall)]
        labels = self.basis.labels[stock.origin].remove_unused_categories()
        return [self._group_part(name, labels.codes == code) for code, name in enumerate(labels.categories)]

    def outlook(self, stock: Stock, within: int) -> pd.DataFrame:
        """Each standing row's remaining life and its chance of removal within so many years, the likeliest first."""
        frame = pd.DataFrame({"origin": stock.origin, "age": stock.age, "remaining_life": 0.0, "chance": 0.0})
        if self.risks:
            model, log_risk = self.risks.model, self.risks.log_risk(stock)
            frame["remaining_life"] = model.remaining_life(log_risk, stock.age)
            frame["chance"] = model.chance(log_risk, stock.age, stock.age + within)
            frame["drivers"] = self.risks.drivers(stock, within)
        else:
            for part in self.parts(stock):
                index, ages = pd.factorize(stock.age[part.members])
                frame.loc[part.members, "remaining_life"] = part.curve.remaining_life(ages)[index]
                frame.loc[part.members, "chance"] = 1 - part.curve.survival_from(ages, ages + within)[index]
        return frame.sort_values(["chance", "age"], ascending=False, kind="stable")

    def cautions(self, stock: Stock) -> list[str]:
        """Where a forecast for this stock is weak."""
        if self.basis.assumed:
            return ["The plan is only as good as its curve, which no removals test. The intervals take it as certain."]
        cautions = fit_cautions(self.overall.lifetimes, self.overall.fit)
        if self.risks:
            return [*self.risks.remarks, *self.risks.unseen_levels(stock), *cautions]
        for name, fit in self._own_fits.items():
            cautions += prefixed(name, fit_cautions(self.groups[name].lifetimes, fit))
        if len(self.groups) > 1 and (quiet := [name for name in self.groups if name not in self._own_fits]):
            cautions.append(
                "With too few removals for a curve of their own, these take the common shape, with a rough scale of "
                f"their own: {', '.join(quiet[:8])}."
            )
        return cautions

    def _gain_by(self, family: Family) -> float:
        """In AIC, over this model's family, once the factors or the groups have explained what they can."""
        try:
            if self.risks:
                return (
                    self.risks.model.aic
                    - fit_risk(self.risks.pieces.data.lifetimes, self.risks.model.factors, family).aic
                )
        except InputError:
            return 0
        rivals = {name: replace(self.groups[name], family=family).fit for name in self._own_fits}
        return sum(self._own_fits[name].aic - rival.aic for name, rival in rivals.items() if rival)

    def doubts_on_fit(self, section: str, as_a_whole: bool, progress: Progress = no_progress) -> list[str]:
        """Whether another family fits clearly better. `section` is where the study keeps that choice.

        A mix of kinds is no Weibull even where each kind is, so groups and factors may explain the misfit of the whole.
        """
        doubts = fit_doubts(self.overall.compare_families(progress), section) if self.overall.fit else []
        if as_a_whole or not ((self.risks and self.risks.model.factors) or len(self._own_fits) > 1):
            return doubts
        return [
            doubt
            for doubt in doubts_in(doubts)
            if any(self._gain_by(choice.changes[0].value) > CLEARLY_BETTER for choice in doubt.choices)
        ]


def fit_life(data: LifeData, basis: Basis, progress: Progress = no_progress) -> LifeModel:
    """The slower fits are made when first asked for. An assumed curve leaves the factors nothing to say."""

    def cohort(name: str, rows: Bools) -> Cohort:
        return cohort_of(data, name, rows, basis.assumed, basis.family, basis.start_age)

    groups = {name: cohort(name, rows) for name, rows in data.groups(basis.labels).items()}
    risks = analyse_risk(basis.factors, basis.family, progress) if basis.factors and not basis.assumed else None
    return LifeModel(data, basis, cohort("All", np.ones(len(data.origin), bool)), groups, risks)
