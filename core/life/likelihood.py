"""Log-likelihoods under censoring and delayed entry.

ln L = sum of ln hazard(exact ages) - sum of [H(lower) - H(entry)] + sum of ln(1 - exp(H(lower) - H(upper))),
the last over removals known only to an interval.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol, TypeVar

import numpy as np
from scipy import optimize, special

from spanlife.core.common import Floats
from spanlife.core.life.distributions import Lognormal, SurvivalCurve, Weibull
from spanlife.core.life.lifetimes import BLOCK, Lifetimes

_MOST_AGES = 16_384
# Enough to show that ages have fractions, without a pass over them all.
_FIRST_FEW = 100

Curve_co = TypeVar("Curve_co", bound=SurvivalCurve, covariant=True)


class Ages(NamedTuple):
    log_age: Floats
    weight: Floats


@dataclass(frozen=True)
class Terms:
    """The likelihood's three sums. Ages are logarithms of age / `unit`, so no fit depends on the unit of time."""

    unit: float
    survived: Ages
    """Weights are positive at the last age seen and negative at entry."""
    exact: Ages
    lower: Floats
    upper: Floats
    interval_count: Floats

    @classmethod
    def of(cls, lifetimes: Lifetimes) -> "Terms | None":
        """None where the data hold no removal or no time at risk."""
        data = lifetimes.merged()
        watched, removed = data.lower > data.entry, np.flatnonzero(data.is_removed)
        if not (watched.any() and len(removed)):
            return None
        exposed, gone = data if watched.all() else data.select(watched), data.select(removed)
        unit, is_exact = float(exposed.lower.max()), gone.lower == gone.upper
        ends, starts = (_condense(ages, exposed.count, unit) for ages in (exposed.lower, exposed.entry))
        survived = Ages(np.append(ends.log_age, starts.log_age), np.append(ends.weight, -starts.weight))
        exact, vague = _condense(gone.lower, gone.count * is_exact, unit), gone.select(~is_exact)
        spans, index = np.unique(vague.lower + 1j * vague.upper, return_inverse=True)  # alike but for their entry
        counts = np.bincount(index, vague.count, len(spans))
        with np.errstate(divide="ignore"):
            return cls(unit, survived, exact, np.log(spans.real / unit), np.log(spans.imag / unit), counts)

    @cached_property
    def jacobian(self) -> float:
        """What turns a likelihood of log ages into one of ages in the user's unit."""
        return -float(self.exact.weight @ (self.exact.log_age + np.log(self.unit)))


def _on_a_grid(ages: Floats, weight: Floats) -> tuple[Floats, Floats]:
    """Evenly spaced in the logarithm. Each age's weight is shared between its two neighbours, and age 0 has none."""
    youngest = min(part[part > 0].min(initial=np.inf) for part in np.array_split(ages, len(ages) // BLOCK + 1))
    low = np.log(youngest)
    step = max(np.log(ages.max()) - low, 1e-9) / (_MOST_AGES - 2)
    whole, upper_part = np.zeros(_MOST_AGES), np.zeros(_MOST_AGES)
    for start in range(0, len(ages), BLOCK):
        own = ages[start : start + BLOCK]
        counted = weight[start : start + BLOCK] * (own > 0)
        position = (np.log(np.maximum(own, youngest)) - low) / step
        cell = position.astype(np.intp)
        whole += np.bincount(cell, counted, _MOST_AGES)
        upper_part += np.bincount(cell, (position - cell) * counted, _MOST_AGES)
    return np.exp(low + np.arange(_MOST_AGES) * step), whole - upper_part + np.append(0, upper_part[:-1])


def _condense(ages: Floats, weight: Floats, unit: float) -> Ages:
    """Equal ages as one, without age 0. Very many are shared linearly over a fine grid, which moves a fit by about
    1e-7."""
    may_be_whole = not (ages[:_FIRST_FEW] % 1).any() and ages.max() < _MOST_AGES
    if may_be_whole and ((whole := ages.astype(np.intp)) == ages).all():
        totals = np.bincount(whole, weight)
        ages = np.arange(len(totals))
    elif len(ages) <= _MOST_AGES:
        ages, index = np.unique(ages, return_inverse=True)
        totals = np.bincount(index, weight)
    else:
        ages, totals = _on_a_grid(ages, weight)
    used = (ages > 0) & (totals > 1e-11 * totals.max())
    return Ages(np.log(ages[used] / unit), totals[used])


class Section(NamedTuple):
    """The log-likelihood along the level parameter, with the spread held fixed."""

    log_likelihood: Callable[[float], float]
    best: float
    peak: float
    is_interior: bool = True


class Surface(Protocol[Curve_co]):
    """A two-parameter family's likelihood, by the logarithm of its spread parameter and by its level."""

    @property
    def spread_bounds(self) -> tuple[float, float]: ...

    def section(self, spread: float) -> Section: ...

    def curve(self, spread: float, level: float) -> Curve_co: ...


@dataclass(frozen=True)
class WeibullSurface:
    """H = exp(level) x age ^ exp(spread). At each shape the likelihood is concave in the level."""

    terms: Terms
    spread_bounds: tuple[float, float] = (float(np.log(0.02)), float(np.log(2000)))

    def section(self, spread: float) -> Section:
        terms, shape = self.terms, float(np.exp(spread))
        exposure = float(terms.survived.weight @ np.exp(shape * terms.survived.log_age))
        log_exposure = float(np.log(max(exposure, 1e-300)))
        exact, vague = terms.exact.weight.sum(), terms.interval_count
        constant = exact * spread + shape * (terms.exact.weight @ terms.exact.log_age) + terms.jacobian
        log_step = shape * terms.upper + np.log1p(-np.exp(shape * (terms.lower - terms.upper)))

        def log_likelihood(level: float) -> float:
            value = constant + exact * level - math.exp(min(level + log_exposure, 600))
            if len(vague):
                log_hazard = level + log_step
                # Below -30 the chance equals the hazard, which would underflow.
                held = np.maximum(log_hazard, -30)
                value += vague @ (np.log(-np.expm1(-np.exp(np.minimum(held, 30)))) + (log_hazard - held))
            return float(value)

        def removals(level: float) -> float:
            """At the best level, these equal the hazard borne. They fall as the level rises."""
            hazard = np.exp(np.minimum(np.maximum(level + log_step, -30), 6))
            return float(exact + vague @ (hazard / np.expm1(hazard)))

        def excess(level: float) -> float:
            return math.log(removals(level)) - log_exposure - level

        best = math.log(exact + vague.sum()) - log_exposure
        if len(vague) and (gap := excess(best)) < -1e-12:
            best = optimize.brentq(excess, best + gap - 1e-6, best, xtol=1e-12)
        return Section(log_likelihood, best, log_likelihood(best))

    def curve(self, spread: float, level: float) -> Weibull:
        shape = math.exp(spread)
        return Weibull(shape, self.terms.unit * math.exp(min(max(-level / shape, -400), 400)))


@dataclass(frozen=True)
class LognormalSurface:
    """The normal score of an age is ln(age) / exp(spread) + level."""

    terms: Terms
    spread_bounds: tuple[float, float] = (float(np.log(1e-3)), float(np.log(20)))

    def section(self, spread: float) -> Section:
        log_likelihood, bounds = self.along(spread)
        best = maximise(log_likelihood, bounds)
        return Section(log_likelihood, best, log_likelihood(best), bounds[0] + 0.01 < best < bounds[1] - 0.01)

    def along(self, spread: float) -> tuple[Callable[[float], float], tuple[float, float]]:
        """The log-likelihood by level, and the levels between which its peak can lie."""
        terms, deviation = self.terms, float(np.exp(spread))
        ages = np.concatenate([terms.survived.log_age, terms.exact.log_age, terms.lower, terms.upper]) / deviation
        cuts = np.cumsum([len(terms.survived.log_age), len(terms.exact.log_age), len(terms.lower)])
        survived, exact, lower, upper = (slice(*ends) for ends in zip([0, *cuts], [*cuts, None], strict=True))
        constant = terms.jacobian - terms.exact.weight.sum() * (spread + 0.5 * np.log(2 * np.pi))

        def log_likelihood(level: float) -> float:
            score = ages + level
            log_survival = special.log_ndtr(-score)
            step = np.minimum(log_survival[upper] - log_survival[lower], -1e-300)
            # Far in the lower tail the step underflows; the chance of removal by `upper` is then as good.
            log_chance = np.where(score[upper] < -30, -0.5 * score[upper] ** 2, np.log(-np.expm1(step)))
            return float(
                constant
                + terms.survived.weight @ log_survival[survived]
                - terms.exact.weight @ (0.5 * score[exact] ** 2 + log_survival[exact])
                + terms.interval_count @ log_chance
            )

        finite = ages[np.isfinite(ages)]
        return log_likelihood, (-finite.max() - 8, -finite.min() + 8)

    def curve(self, spread: float, level: float) -> Lognormal:
        deviation = float(np.exp(spread))
        return Lognormal(float(np.log(self.terms.unit) - level * deviation), deviation)


def maximise(function: Callable[[float], float], bounds: tuple[float, float], tolerance: float = 1e-8) -> float:
    """Where a function with one peak is greatest."""
    options = {"xatol": tolerance}
    return float(optimize.minimize_scalar(lambda x: -function(x), bounds=bounds, method="bounded", options=options).x)
