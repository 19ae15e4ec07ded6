"""Fits proportional hazards on a Weibull, H = (age / scale) ^ shape x exp(b x), under censoring and delayed entry."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from spanlife.core.common import Floats, InputError, Progress, no_progress
from spanlife.core.life.distributions import Weibull
from spanlife.core.life.fitting import fit_weibull
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.risk.factors import Factor
from spanlife.core.risk.model import RiskModel, design

_ROWS_AT_ONCE, _MOST_STEPS, _TRIAL_ROWS = 16_384, 60, 30_000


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


def fit_weibull_risk(data: Lifetimes, factors: Sequence[Factor], progress: Progress = no_progress) -> RiskModel:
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

    def build(own: Floats) -> Weibull:
        """From the shape, and the log of the cumulative hazard at the age `unit`."""
        shape = max(float(own[0]), 0.02)
        return Weibull(shape, unit * float(np.exp(np.clip(-own[1] / shape, -200, 200))))

    return RiskModel(factors, build, parameters, covariance, height)
