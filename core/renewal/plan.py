"""The renewal plan: replacements and spending in each future year, with 90 % prediction intervals."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd
from scipy import special

from spanlife.core.common import Bools, Estimate, Floats, InputError, Progress, no_progress, plural
from spanlife.core.life.cautions import fit_cautions
from spanlife.core.life.data import LifeData
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life.family_fits import FAMILIES, Family, fit_family
from spanlife.core.life.stock import Stock
from spanlife.core.renewal.process import AgeClasses, Moments, renewal_moments, sample_counts
from spanlife.core.risk.analysis import Risks
from spanlife.core.risk.model import RiskModel

LONGEST_HORIZON = 300
_FEWEST_FOR_OWN_CURVE, _RISK_CLASSES = 5, 20
# A Fibonacci lattice spreads the plausible curves evenly, with no random numbers.
_CURVES, _LATTICE_STEP, _FUTURES = 89, 55, 4500


class Uncertain(Protocol):
    def plausible_curves(self, scores: Floats) -> Sequence[SurvivalCurve]: ...


class _RiskClass(NamedTuple):
    """Every class draws the same parameters, since they share one fit."""

    model: RiskModel
    log_risk: float
    terms: Floats

    def plausible_curves(self, scores: Floats) -> list[SurvivalCurve]:
        model = self.model
        noise = np.random.default_rng(0).standard_normal((len(scores), len(model.parameters)))
        shifts = (noise - noise.mean(axis=0)) @ np.linalg.cholesky(model.covariance).T
        return [model.curve(self.log_risk + shift[2:] @ self.terms, model.parameters + shift) for shift in shifts]


class Basis(NamedTuple):
    """What the lives follow: an assumed curve, or else a fit of this family, for each group if there are labels."""

    assumed: SurvivalCurve | None = None
    family: Family = "weibull"
    labels: pd.Categorical | None = None


class Part(NamedTuple):
    """The lifetimes that follow one curve. `fit` is None where the curve is assumed, and so taken as certain."""

    name: str
    members: Bools
    curve: SurvivalCurve
    fit: Uncertain | None
    successor: SurvivalCurve | None = None
    """The curve of the replacements, where it is another."""


@dataclass(frozen=True, eq=False)
class Forecast:
    """A value for each year, and a last one for all years together."""

    expected: Floats
    low: Floats
    high: Floats

    @property
    def total(self) -> Estimate:
        return Estimate(float(self.expected[-1]), float(self.low[-1]), float(self.high[-1]))


@dataclass(frozen=True, eq=False)
class RenewalPlan:
    stock: Stock
    parts: tuple[Part, ...]
    counts: Forecast
    spending: Forecast | None
    warnings: tuple[str, ...]

    @property
    def years(self) -> Floats:
        return self.stock.year + np.arange(1, len(self.counts.expected))

    @property
    def mean_life(self) -> float:
        sizes = [self.stock.count[part.members[self.stock.rows]].sum() for part in self.parts]
        return float(np.average([part.curve.mean() for part in self.parts], weights=sizes))

    def at_fixed_age(self, life: int, weights: Floats) -> Floats:
        """The usual plan: everything goes at one age, and what is already older goes in the first year."""
        horizon = len(self.years)
        first = np.bincount(np.maximum(np.ceil(life - self.stock.age), 1).astype(int) - 1, weights, life)[:life]
        return np.resize(first, horizon)

    def outlook(self, within: int) -> pd.DataFrame:
        """Each standing row's remaining life and its chance of removal within so many years, the likeliest first."""
        remaining, chance = np.zeros((2, len(self.stock.age)))
        for part in self.parts:
            own = part.members[self.stock.rows]
            index, ages = pd.factorize(self.stock.age[own])
            remaining[own], chance[own] = (
                part.curve.remaining_life(ages)[index],
                1 - part.curve.survival_from(ages, ages + within)[index],
            )
        frame = pd.DataFrame(
            {
                "origin": self.stock.origin,
                "age": self.stock.age,
                "remaining_life": remaining,
                "chance": chance,
            }
        )
        return frame.sort_values(["chance", "age"], ascending=False, kind="stable")


def level_budget(spending: Floats, discount_rate: float) -> tuple[float, float]:
    """The present value of spending at each year's end, and the equal yearly sum with the same present value."""
    factors = (1 + discount_rate) ** -np.arange(1.0, len(spending) + 1)
    return float(spending @ factors), float(spending @ factors / factors.sum())


def fitted_parts(watched: LifeData, planned: LifeData, basis: Basis, warnings: list[str]) -> tuple[Part, ...]:
    """Curves fitted to the `watched` assets, for the `planned` ones, which may include some built since."""
    lifetimes, rest, parts = watched.lifetimes, np.ones(len(planned.origin), bool), []
    groups, stock_groups = watched.groups(basis.labels), planned.groups(basis.labels)
    if basis.assumed:
        warnings.append(
            "The plan is only as good as its curve, which no removals test. The intervals take it as certain."
        )
        return (Part("All", rest, basis.assumed, None),)
    family = basis.family
    if (overall := fit_family(lifetimes, family)) is None:
        why = (
            f"No finite {FAMILIES[family]} fits these removals"
            if lifetimes.removed
            else "The ledger records no removals to fit"
        )
        raise InputError(f"{why}, so the plan needs an assumed curve: an Iowa curve or a Weibull.")
    warnings += fit_cautions(lifetimes, overall)
    for name, rows in groups.items():
        own = lifetimes.select(rows)
        if own.removed >= _FEWEST_FOR_OWN_CURVE and (fit := fit_family(own, family)):
            members = stock_groups.get(name, np.zeros(len(rest), bool))
            parts.append(Part(name, members, fit.curve, fit))
            warnings += [f"{name}: {text}" for text in fit_cautions(own, fit)]
            rest &= ~members
    if weak := [name for name in stock_groups if name not in (part.name for part in parts)]:
        warnings.append(
            f"With too few removals for a curve of their own, these follow that of all assets: {', '.join(weak[:8])}."
        )
    return (*parts, *([Part("The rest" if parts else "All", rest, overall.curve, overall)] if rest.any() else []))


def _by_risk(risks: Risks, stock: Stock, usual: SurvivalCurve) -> tuple[Part, ...]:
    """Classes of like risk. A replacement is a new asset, so it follows the `usual` curve."""
    log_risk, parts = risks.log_risk(stock), list[Part]()
    classes = np.floor((log_risk - log_risk.min()) / max(np.ptp(log_risk) / _RISK_CLASSES, 0.2))
    for number in np.unique(classes):
        own, members = classes == number, np.zeros(len(risks.data.origin), bool)
        members[stock.rows[own]] = True
        level, some = float(np.log(np.exp(log_risk[own]).mean())), stock.rows[own][:5000]
        terms = np.concatenate([[], *(each.columns(each.latest[some]).mean(axis=1) for each in risks.model.factors)])
        parts.append(
            Part(
                f"Risk class {len(parts) + 1}",
                members,
                risks.model.curve(level),
                _RiskClass(risks.model, level, terms),
                usual,
            )
        )
    return tuple(parts)


def forecast_of(
    stock: Stock, parts: Sequence[Part], horizon: int, repeat: bool, progress: Progress
) -> tuple[Forecast, Forecast]:
    """Counts and money. Intervals come from futures drawn with each plausible curve's exact mean and variance."""
    rng, draws = np.random.default_rng(0), _CURVES if any(part.fit for part in parts) else 1
    lattice = special.ndtri((np.outer(np.arange(_CURVES), [1, _LATTICE_STEP]) % _CURVES + 0.5) / _CURVES)
    expected, moments = np.zeros((3, horizon + 1)), np.zeros((draws, 2, 3, horizon + 1))
    cost = np.zeros(len(stock.age)) if stock.cost is None else stock.cost
    for done, part in enumerate(parts):
        if not (own := part.members[stock.rows]).any():
            continue
        classes = AgeClasses.of(stock.age[own], stock.count[own], cost[own])
        best: Moments = renewal_moments(classes, part.curve, horizon, repeat, part.successor)
        expected += best.mean
        if part.fit is None:
            moments += best
            continue
        for draw, curve in enumerate(part.fit.plausible_curves(rng.permutation(lattice))):
            progress((done + draw / draws) / len(parts))
            moments[draw] += renewal_moments(classes, curve, horizon, repeat, part.successor)

    def limits(mean: Floats, variance: Floats, unit: Floats | float) -> Floats:
        futures = unit * sample_counts(mean / unit, variance / unit**2, _FUTURES // draws, rng)
        return np.quantile(futures.reshape(-1, horizon + 1), [0.05, 0.95], axis=0, method="inverted_cdf")

    means, variances = moments[:, 0], moments[:, 1]
    counts = Forecast(expected[0], *limits(means[:, 0], variances[:, 0], 1.0))
    if stock.cost is None:
        return counts, counts
    # Money is counted in lumps of a typical cost, which keeps both moments and the chance of spending nothing.
    lump = np.where(means[:, 1] > 1e-200, means[:, 2] / np.maximum(means[:, 1], 1e-200), 1)
    return counts, Forecast(expected[1], *limits(means[:, 1], variances[:, 2], lump))


def renewal_plan(
    watched: LifeData,
    current: LifeData,
    stock: Stock,
    horizon: int,
    basis: Basis,
    progress: Progress = no_progress,
    risks: Risks | None = None,
) -> RenewalPlan:
    """Curves are fitted to the `watched` assets. `stock` is of the `current` ones, which may be known for longer."""
    if not 1 <= horizon <= LONGEST_HORIZON:
        raise InputError(f"The horizon must be from 1 to {LONGEST_HORIZON} years.")
    warnings: list[str] = []
    parts = fitted_parts(watched, current, basis, warnings)
    if min(part.curve.median() for part in parts) < 1:
        raise InputError("On this curve half the assets go within a year, which is too fast for a yearly plan.")
    parts = _by_risk(risks, stock, parts[0].curve) if risks else parts
    # A Weibull has no end, so it is taken to end where one in a million is left.
    overdue = sum(
        stock.count[part.members[stock.rows] & (stock.age >= part.curve.quantile(1 - 1e-6))].sum() for part in parts
    )
    if overdue:
        warnings.append(
            f"Older than the curve's end, and so due almost at once: {plural(overdue, 'asset')}. The curve may be too "
            "short for them."
        )
    counts, spending = forecast_of(stock, parts, horizon, True, progress)
    return RenewalPlan(
        stock,
        parts,
        counts,
        None if stock.cost is None else spending,
        (*warnings, *stock.warnings),
    )
