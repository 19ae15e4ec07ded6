"""The maximum-likelihood mixture of two Weibulls, under censoring and delayed entry."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import optimize, special

from spanlife.core.common import Floats, Progress, no_progress
from spanlife.core.life.composite import Mixture
from spanlife.core.life.distributions import Weibull
from spanlife.core.life.fitting import Fit
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.likelihood import Terms

# The likelihood grows without limit as one part narrows on to tied ages, so the shapes must be bounded.
SHAPE_BOUNDS = (0.2, 20.0)
_TRIAL_STARTS = 4
_BOUNDS = np.array([(-6, 6), *[np.log(SHAPE_BOUNDS), (-12, 5)] * 2])


@dataclass(frozen=True)
class MixtureFit:
    curve: Mixture | None
    log_likelihood: float
    warnings: tuple[str, ...]


def _log_survival(x: Floats, log_age: Floats, density: bool = False) -> tuple[Floats, Floats]:
    """ln R, or the log density of ln(age), with its gradient. x: logit weight, then each part's ln shape and ln
    scale."""
    log_weight, shape, log_scale = special.log_expit([[x[0]], [-x[0]]]), np.exp(x[[1, 3], None]), x[[2, 4], None]
    score = np.minimum(shape * (np.maximum(log_age, -700) - log_scale), 300)
    hazard = np.exp(score)
    parts = log_weight - hazard + density * (np.log(shape) + score)
    total = np.logaddexp(*parts)
    share, pull = np.exp(parts - total), density - hazard
    by_shape, by_scale = share * (density + pull * score), -share * pull * shape
    return total, np.array([share[0] - special.expit(x[0]), by_shape[0], by_scale[0], by_shape[1], by_scale[1]])


def _loss(x: Floats, terms: Terms) -> tuple[float, Floats]:
    groups = terms.survived.log_age, terms.exact.log_age, terms.lower, terms.upper
    logs, slopes = _log_survival(x, np.concatenate(groups))
    bounds = len(terms.lower)
    seen = len(logs) - 2 * bounds
    step = np.minimum(np.maximum(logs[seen : seen + bounds] - logs[seen + bounds :], 1e-100), 500)
    weight, pull = np.concatenate([terms.survived.weight, -terms.exact.weight]), terms.interval_count / np.expm1(step)
    value = logs[:seen] @ weight + np.log(-np.expm1(-step)) @ terms.interval_count
    slope = slopes @ np.concatenate([weight, pull, -pull])
    if len(terms.exact.weight):
        logs, slopes = _log_survival(x, terms.exact.log_age, density=True)
        value, slope = value + logs @ terms.exact.weight, slope + slopes @ terms.exact.weight
    return -float(value), -slope


def fit_mixture(
    lifetimes: Lifetimes, single: Fit[Weibull] | None, progress: Progress = no_progress, is_trial: bool = False
) -> MixtureFit:
    """The best of many starts. Where that sits on a bound, there is no mixture, and the warning says why.

    A trial makes only the few starts that look best, and gives only their likelihood.
    """
    terms = Terms.of(lifetimes)
    if terms is None or single is None or lifetimes.removed < 10:
        return MixtureFit(
            None, np.nan, ("No mixture is fitted: it needs at least 10 removals and a finite single Weibull.",)
        )
    removed = lifetimes.select(lifetimes.is_removed)
    ages = np.log((removed.lower + removed.upper) / 2 / terms.unit)
    marks = np.quantile(ages, [0.05, 0.25, 0.5, 0.8, 0.97], weights=removed.count, method="inverted_cdf")
    usual = np.log([np.clip(single.curve.shape, 0.5, 8), np.clip(single.curve.scale / terms.unit, 0.01, 20)])
    starts = [
        np.array([special.logit(weight), np.log(shape), mark, usual[0] + 0.4, usual[1] + 0.05])
        for weight, shape, mark in product((0.08, 0.4), (1, 4, 15), marks)
    ]
    starts = sorted(starts, key=lambda start: _loss(start, terms)[0])[:_TRIAL_STARTS] if is_trial else starts
    fits = []
    for done, start in enumerate(starts):
        progress(done / len(starts))
        options = {"ftol": 1e-13, "gtol": 1e-7, "maxiter": 400}
        fits.append(optimize.minimize(_loss, start, (terms,), "L-BFGS-B", jac=True, bounds=_BOUNDS, options=options))
    best = min(fits, key=lambda fit: fit.fun)
    height = terms.jacobian - best.fun
    if is_trial:
        return MixtureFit(None, height, ())
    if np.abs(_BOUNDS - best.x[:, None]).min() < 1e-3 or height < single.log_likelihood + 1e-3:
        why = (
            "No mixture is reported: its best fit sits on a bound, with one part a spike on a few tied ages, or of "
            "next to no weight, or lasting for ever. Use the single Weibull."
        )
        return MixtureFit(None, np.nan, (why,))
    first, second = (
        Weibull(float(np.exp(shape)), float(terms.unit * np.exp(scale))) for shape, scale in best.x[1:].reshape(2, 2)
    )
    weak = ("The mixture fits no better than the single Weibull once its three extra parameters are counted (AIC).",)
    return MixtureFit(
        Mixture.ordered(float(special.expit(best.x[0])), first, second),
        height,
        weak * int(height < single.log_likelihood + 3),
    )
