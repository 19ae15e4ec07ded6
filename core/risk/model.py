"""Weibull proportional hazards, H = (age / scale) ^ shape x exp(b x), under censoring and delayed entry."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from spanlife.core.common import Z_95, Estimate, Floats, InputError, Progress, no_progress
from spanlife.core.life.distributions import Weibull
from spanlife.core.life.fitting import fit_weibull
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.risk.factors import Factor

_ROWS_AT_ONCE, _MOST_STEPS, _TRIAL_ROWS = 16_384, 60, 30_000


class Effect(NamedTuple):
    term: str
    factor: Factor
    level: str | None
    """None for a number, whose ratios are for one unit of it."""
    hazard_ratio: Estimate
    life_ratio: Estimate


@dataclass(frozen=True, eq=False)
class RiskModel:
    """The parameters are the shape, the log hazard of the reference asset at age `unit`, and each term's
    coefficient."""

    factors: Sequence[Factor]
    unit: float
    parameters: Floats
    covariance: Floats
    log_likelihood: float

    @property
    def shape(self) -> float:
        return float(self.parameters[0])

    @property
    def aic(self) -> float:
        return 2 * len(self.parameters) - 2 * self.log_likelihood

    def places(self) -> Iterator[tuple[Factor, slice]]:
        start = 2
        for factor in self.factors:
            yield factor, slice(start, start := start + len(factor.terms))

    def log_risks(self, values: Sequence[Floats]) -> list[Floats]:
        """Each factor's part of the log hazard, given each factor's values."""
        return [
            factor.effect(own, self.parameters[place])
            for (factor, place), own in zip(self.places(), values, strict=True)
        ]

    def curve(self, log_risk: float = 0.0, parameters: Floats | None = None) -> Weibull:
        shape, level = (self.parameters if parameters is None else parameters)[:2]
        shape = max(float(shape), 0.02)
        return Weibull(shape, self.unit * float(np.exp(np.clip(-(level + log_risk) / shape, -200, 200))))

    def chance(self, log_risk: Floats, start: Floats, end: Floats) -> Floats:
        """Of removal between two ages."""
        borne = (end / self.unit) ** self.shape - (start / self.unit) ** self.shape
        return np.asarray(-np.expm1(-borne * np.exp(np.minimum(self.parameters[1] + log_risk, 300))))

    def effects(self) -> list[Effect]:
        def ratio(value: float, error: float) -> Estimate:
            return Estimate(*np.exp(np.clip([value, value - Z_95 * error, value + Z_95 * error], -300, 300)).tolist())

        found = []
        for factor, place in self.places():
            for offset, term in enumerate(factor.terms):
                at, level = place.start + offset, term[len(factor.name) + 1 :] or None
                per_unit = 1 if level else 1 / factor.spread
                value, slopes = (
                    self.parameters[at] * per_unit,
                    np.array([self.parameters[at] / self.shape**2, -1 / self.shape]),
                )
                on_life = np.sqrt(slopes @ self.covariance[np.ix_([0, at], [0, at])] @ slopes) * per_unit
                hazard = ratio(value, np.sqrt(self.covariance[at, at]) * per_unit)
                found.append(Effect(term, factor, level, hazard, ratio(-value / self.shape, on_life)))
        return found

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


class _Likelihood:
    def __init__(self, data: Lifetimes, factors: Sequence[Factor], unit: float) -> None:
        self.data, self.factors, self.unit = data, factors, unit
        # Age 0 is given a logarithm so low that its hazard vanishes.
        self.entry, self.lower = (np.log(np.maximum(ages / unit, 1e-300)) for ages in (data.entry, data.lower))

    def at(self, parameters: Floats) -> tuple[float, Floats, Floats]:
        """The log-likelihood, its gradient and its Hessian."""
        size, shape = len(parameters), parameters[0]
        value, gradient, hessian = 0.0, np.zeros(size), np.zeros((size, size))
        for start in range(0, len(self.entry), _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            entry, lower, count, upper = (
                self.entry[rows],
                self.lower[rows],
                self.data.count[rows],
                self.data.upper[rows],
            )
            terms = design(self.factors, rows, len(count))
            level = parameters[1:] @ terms
            begun, ended = (count * np.exp(np.clip(level + shape * ages, -200, 200)) for ages in (entry, lower))
            # Derivatives by the level (l) and by the shape (s), for each asset.
            by_l, by_s = begun - ended, begun * entry - ended * lower
            by_ll, by_ls, by_ss = by_l.copy(), by_s.copy(), float((begun * entry) @ entry - (ended * lower) @ lower)
            value, slope = value + by_l.sum(), by_s.sum()

            exact = np.flatnonzero(upper == self.data.lower[rows])
            own, age = count[exact], lower[exact]
            value += own @ (np.log(shape / self.unit) + level[exact] + (shape - 1) * age)
            by_l[exact] += own
            slope, by_ss = slope + own @ (1 / shape + age), by_ss - own.sum() / shape**2

            vague = np.flatnonzero(np.isfinite(upper) & (upper > self.data.lower[rows]))
            own, early, late = count[vague], lower[vague], np.log(upper[vague] / self.unit)
            low, high = (np.exp(np.clip(level[vague] + shape * ages, -200, 200)) for ages in (early, late))
            step, step_s, step_ss = (
                np.maximum(high - low, 1e-100),
                high * late - low * early,
                high * late**2 - low * early**2,
            )
            first = 1 / np.expm1(np.minimum(step, 300))
            second = -first * (1 + first)
            value += own @ np.log(-np.expm1(-step))
            by_l[vague] += own * first * step
            by_ll[vague] += own * (first + second * step) * step
            by_ls[vague] += own * (first + second * step) * step_s
            slope, by_ss = slope + own @ (first * step_s), by_ss + own @ (first * step_ss + second * step_s**2)

            gradient += np.append(slope, terms @ by_l)
            hessian[0] += np.append(by_ss, terms @ by_ls)
            hessian[1:, 1:] += (terms * by_ll) @ terms.T
        hessian[:, 0] = hessian[0]
        return value, gradient, hessian


def _inverse(hessian: Floats) -> Floats:
    """Of its size alone, so that a step goes uphill even where the likelihood is not concave."""
    values, vectors = np.linalg.eigh(-hessian)
    return np.asarray((vectors / np.maximum(np.abs(values), 1e-4)) @ vectors.T)


def _climb(likelihood: _Likelihood, parameters: Floats, progress: Progress) -> tuple[Floats, float, Floats]:
    value, gradient, hessian = likelihood.at(parameters)
    for done in range(_MOST_STEPS):
        progress(done / (done + 4))
        step = _inverse(hessian) @ gradient
        if step @ gradient < 1e-4:  # the last step is too small to need checking
            return parameters + step, value + step @ gradient / 2, _inverse(hessian)
        step /= max(np.abs(step[1:]).max() / 3, 2 * abs(step[0]) / parameters[0], 1)
        for _ in range(30):
            if (trial := likelihood.at(parameters + step))[0] >= value:
                break
            step /= 2
        parameters, (value, gradient, hessian) = parameters + step, trial
    raise InputError(
        "No finite fit exists with these factors: the removals are too few, or a factor tells them apart perfectly."
    )


def fit_risk(data: Lifetimes, factors: Sequence[Factor], progress: Progress = no_progress) -> RiskModel:
    """By Newton's method. A large ledger starts from the fit to a part of it."""
    if (plain := fit_weibull(data)) is None:
        raise InputError("No finite Weibull fits these removals, so no risk can be fitted.")
    gone = data.select(data.is_removed)
    unit = float(np.average(gone.upper, weights=gone.count))
    start = np.zeros(2 + sum(len(factor.terms) for factor in factors))
    start[:2] = plain.curve.shape, plain.curve.shape * np.log(unit / plain.curve.scale)
    if (every := len(data.count) // _TRIAL_ROWS) > 2 and len(gone.count) > 200 * every:
        rows = np.arange(0, len(data.count), every)
        with suppress(InputError):
            rough = _climb(
                _Likelihood(data.select(rows), [each.select(rows) for each in factors], unit), start, progress
            )[0]
            start = np.append(rough[:2], np.where(np.abs(rough[2:]) < 5, rough[2:], 0))
    parameters, height, covariance = _climb(_Likelihood(data, factors, unit), start, progress)
    return RiskModel(factors, unit, parameters, covariance, height)
