"""Fits proportional hazards on a curve of any family."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import optimize

from spanlife.core.common import Floats, InputError, Progress, no_progress
from spanlife.core.life.distributions import Lognormal, SurvivalCurve
from spanlife.core.life.family_fits import FAMILIES, Family, FamilyFit, fit_family
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.risk.factors import Factor
from spanlife.core.risk.model import RiskModel
from spanlife.core.risk.weibull_fit import fit_weibull_risk

Build = Callable[[Floats], SurvivalCurve]
_STEP, _CURVATURE_STEP = 1e-6, 1e-4
# A parameter that the data do not fix gets this standard error. Most are logarithms.
_WIDEST = 3.0
_LARGEST_EFFECT = 30.0


class _Likelihood:
    """The curve is evaluated once for each different age, however many assets share it."""

    def __init__(self, data: Lifetimes, factors: Sequence[Factor], build: Build, size: int) -> None:
        self.data, self.factors, self.build, self.size = data, factors, build, size
        self.exact = np.flatnonzero(data.upper == data.lower)
        self.vague = np.flatnonzero(data.is_removed & (data.upper > data.lower))
        self.ages, index = np.unique(np.r_[data.entry, data.lower, data.upper[self.vague]], return_inverse=True)
        self.entry, self.lower, self.upper = np.split(index, [len(data.entry), 2 * len(data.entry)])
        self.cuts = np.cumsum([len(factor.terms) for factor in factors])[:-1]

    def _reference(self, own: Floats) -> Floats:
        """The cumulative hazard at each age, and last the exact removals' summed log hazard."""
        curve, data = self.build(own), self.data
        with np.errstate(all="ignore"):
            rates = np.log(np.clip(curve.hazard(data.lower[self.exact]), 1e-300, 1e300))
            return np.append(np.minimum(curve.cumulative_hazard(self.ages), 1e12), data.count[self.exact] @ rates)

    def loss(self, parameters: Floats) -> tuple[float, Floats]:
        """Minus the log-likelihood, and its slopes."""
        own, count, vague = parameters[: self.size], self.data.count, self.vague
        effects = zip(self.factors, np.split(parameters[self.size :], self.cuts), strict=False)
        log_risk = sum((factor.effect(factor.first, each) for factor, each in effects), np.zeros(len(count)))
        risk, spent = np.exp(np.clip(log_risk, -100, 100)), self._reference(own)
        borne = count * risk * (spent[self.lower] - spent[self.entry])
        step = np.clip(risk[vague] * (spent[self.upper] - spent[self.lower[vague]]), 1e-100, 300)
        value = spent[-1] + count[self.exact] @ log_risk[self.exact] + count[vague] @ np.log(-np.expm1(-step))
        pull = count[vague] / np.expm1(step)

        by_risk = -borne
        by_risk[self.exact] += count[self.exact]
        by_risk[vague] += pull * step
        places = np.r_[self.entry, self.lower, self.upper, self.lower[vague]]
        weights = np.r_[count * risk, -count * risk, pull * risk[vague], -pull * risk[vague]]
        by_spent = np.append(np.bincount(places, weights, len(self.ages)), 1)
        slopes = [
            by_spent @ (self._reference(own + shift) - self._reference(own - shift)) / (2 * _STEP)
            for shift in _STEP * np.eye(self.size)
        ]
        by_terms = (factor.columns(factor.first) @ by_risk for factor in self.factors)
        return float(borne.sum() - value), -np.concatenate([slopes, *by_terms])

    def covariance(self, parameters: Floats) -> Floats:
        steps = _CURVATURE_STEP * np.eye(len(parameters))
        rows = np.array([self.loss(parameters + step)[1] - self.loss(parameters - step)[1] for step in steps])
        values, vectors = np.linalg.eigh((rows + rows.T) / (4 * _CURVATURE_STEP))
        return np.asarray((vectors / np.maximum(values, _WIDEST**-2)) @ vectors.T)


def _plain_fit(data: Lifetimes, family: Family) -> tuple[Build, list[Floats], Floats]:
    """How the family's curve is built, parameters to start from, and their bounds."""
    plain = fit_family(data.merged(), family)
    if isinstance(plain, FamilyFit):
        return plain.build, [plain.best, *plain.landmarks[:2]], plain.bounds
    if plain is None or not isinstance(plain.curve, Lognormal):
        raise InputError(f"No finite {FAMILIES[family]} fits these removals, so no risk can be fitted.")
    start = np.array([plain.curve.log_mean, np.log(plain.curve.log_deviation)])
    return lambda own: Lognormal(own[0], float(np.exp(own[1]))), [start], start + np.array([[-5], [5]])


def fit_risk(
    data: Lifetimes, factors: Sequence[Factor], family: Family = "weibull", progress: Progress = no_progress
) -> RiskModel:
    """The Weibull's fit is quick, and gives any other family the effects to start from."""
    weibull = fit_weibull_risk(data, factors, progress)
    if family == "weibull":
        return weibull
    build, starts, bounds = _plain_fit(data, family)
    likelihood, effects = _Likelihood(data, factors, build, len(starts[0])), weibull.parameters[weibull.first_term :]
    limits = [*zip(*bounds, strict=True), *[(-_LARGEST_EFFECT, _LARGEST_EFFECT)] * len(effects)]

    def climb(start: Floats) -> optimize.OptimizeResult:
        progress(0.5)
        options = {"ftol": 1e-12, "gtol": 1e-4}
        return optimize.minimize(likelihood.loss, start, jac=True, method="L-BFGS-B", bounds=limits, options=options)

    tried = [np.append(starts[0], 0 * effects), *(np.append(start, effects) for start in starts)]
    best = min(map(climb, tried), key=lambda found: found.fun)
    return RiskModel(factors, build, best.x, likelihood.covariance(best.x), -best.fun)
