"""Proportional hazards, H = H0(age) x exp(b x): a curve of any family, whose hazard each factor multiplies."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from spanlife.core.common import Z_95, Estimate, Floats
from spanlife.core.life.distributions import SurvivalCurve, Weibull
from spanlife.core.life.multiplied import multiplied
from spanlife.core.risk.factors import Factor

_STEP = 1e-6
# Log risks this close give lives within about a percent.
_LIKE_RISK = 0.04


class Effect(NamedTuple):
    term: str
    factor: Factor
    level: str | None
    """None for a number, whose ratios are for one unit of it."""
    hazard_ratio: Estimate
    life_ratio: Estimate


@dataclass(frozen=True, eq=False)
class RiskModel:
    """The parameters are those from which `build` makes the reference asset's curve, and then each term's."""

    factors: Sequence[Factor]
    build: Callable[[Floats], SurvivalCurve]
    parameters: Floats
    covariance: Floats
    log_likelihood: float

    @property
    def first_term(self) -> int:
        return len(self.parameters) - sum(len(factor.terms) for factor in self.factors)

    @property
    def aic(self) -> float:
        return 2 * len(self.parameters) - 2 * self.log_likelihood

    def places(self) -> Iterator[tuple[Factor, slice]]:
        start = self.first_term
        for factor in self.factors:
            yield factor, slice(start, start := start + len(factor.terms))

    def log_risks(self, values: Sequence[Floats]) -> list[Floats]:
        """Each factor's part of the log hazard, given each factor's values."""
        return [
            factor.effect(own, self.parameters[place])
            for (factor, place), own in zip(self.places(), values, strict=True)
        ]

    def curve(self, log_risk: float = 0.0, parameters: Floats | None = None) -> SurvivalCurve:
        reference = self.build((self.parameters if parameters is None else parameters)[: self.first_term])
        return multiplied(reference, log_risk)

    def curve_of(self, terms: Floats, parameters: Floats) -> SurvivalCurve:
        return self.curve(float(parameters[self.first_term :] @ terms), parameters)

    def chance(self, log_risk: Floats, start: Floats, end: Floats) -> Floats:
        """Of removal between two ages."""
        early, late = (np.minimum(self.curve().cumulative_hazard(ages), 1e100) for ages in (start, end))
        return np.asarray(-np.expm1(-(late - early) * np.exp(np.minimum(log_risk, 300))))

    def remaining_life(self, log_risk: Floats, age: Floats) -> Floats:
        if isinstance(reference := self.curve(), Weibull):  # a higher risk is a faster clock
            stretch = np.exp(np.clip(log_risk / reference.shape, -100, 100))
            return np.asarray(reference.remaining_life(age * stretch) / stretch)
        years, classes = np.zeros(len(age)), np.round(log_risk / _LIKE_RISK) * _LIKE_RISK
        for level in np.unique(classes):
            ages, index = np.unique(age[classes == level].round(1), return_inverse=True)
            years[classes == level] = self.curve(level).remaining_life(ages)[index]
        return years

    def standard_error(self, quantity: Callable[[Floats], Any]) -> Floats:
        """Of a function of the parameters, by the delta method."""
        steps = _STEP * np.eye(len(self.parameters))
        slopes = np.array([quantity(self.parameters + step) - quantity(self.parameters - step) for step in steps])
        return np.asarray(np.sqrt(np.einsum("i...,ij,j...->...", slopes, self.covariance, slopes)) / (2 * _STEP))

    def _effect(self, factor: Factor, term: str, at: int) -> Effect:
        level = term[len(factor.name) + 1 :] or None
        per_unit = 1 if level else 1 / factor.spread

        def on_life(parameters: Floats) -> float:
            return float(np.log(self.curve(parameters[at], parameters).median() / self.curve(0, parameters).median()))

        def ratio(value: float, error: float) -> Estimate:
            logs = per_unit * np.array([value, value - Z_95 * error, value + Z_95 * error])
            return Estimate(*np.exp(np.clip(logs, -300, 300)).tolist())

        hazard = ratio(self.parameters[at], np.sqrt(self.covariance[at, at]))
        return Effect(term, factor, level, hazard, ratio(on_life(self.parameters), float(self.standard_error(on_life))))

    def effects(self) -> list[Effect]:
        """A life ratio is one of median lives. On a Weibull it holds for every other share gone, too."""
        return [
            self._effect(factor, term, place.start + offset)
            for factor, place in self.places()
            for offset, term in enumerate(factor.terms)
        ]

    def worth(self) -> list[tuple[str, float, float]]:
        """For each factor, Wald's p-value, and about how much the AIC would rise without it."""
        found = []
        for factor, place in self.places():
            own = self.parameters[place]
            statistic = float(own @ np.linalg.solve(self.covariance[place, place], own))
            found.append((factor.name, float(special.chdtrc(len(own), statistic)), statistic - 2 * len(own)))
        return found


def design(factors: Sequence[Factor], rows: slice, size: int) -> Floats:
    """Terms x assets, with a first row of ones. Only ever for some rows, so that memory does not grow with the
    levels."""
    return np.vstack([np.ones((1, size)), *(factor.columns(factor.first[rows]) for factor in factors)])
