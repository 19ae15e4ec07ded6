"""Pascual and Meeker's random fatigue-limit model."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special
from scipy.optimize import elementwise

from spanlife.core.common import Floats, Progress, no_progress
from spanlife.core.fatigue.sn.lines import LOG_ROOT_2PI, LognormalLine, UnsupportedModelError
from spanlife.core.fatigue.sn.specimens import Specimens

_SCORES = np.linspace(-7, 7, 15)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True)
class RandomLimit:
    """ln N | g ~ Normal(intercept + slope x ln(S - g), scatter), and ln g ~ Normal(limit_mean, limit_scatter)."""

    intercept: float
    slope: float
    scatter: float
    limit_mean: float
    limit_scatter: float
    log_likelihood: float = np.nan

    def _quadrature(self, stress: Floats, log_cycles: Floats) -> tuple[Floats, Floats]:
        """The life's normal score at each node of ln g, and the node's weight.

        Panels break at each standard deviation of both the limit and the life, so neither peak can slip between nodes.
        """
        stress, log_cycles = stress[:, None], log_cycles[:, None]
        excess = np.exp(np.minimum((log_cycles - self.intercept - self.scatter * _SCORES) / self.slope, 100))
        by_limit = np.broadcast_to(self.limit_mean + self.limit_scatter * _SCORES, excess.shape)
        breaks = np.hstack([by_limit, np.log(np.maximum(stress - excess, 1e-300))])
        breaks = np.sort(np.minimum(np.clip(breaks, by_limit[0, 0], by_limit[0, -1]), np.log(stress)))
        half = np.diff(breaks)[..., None] / 2
        log_limit = (breaks[:, :-1, None] + half * (1 + _NODES)).reshape(len(stress), -1)
        density = (
            np.exp(-0.5 * ((log_limit - self.limit_mean) / self.limit_scatter) ** 2 - LOG_ROOT_2PI) / self.limit_scatter
        )
        mean = self.intercept + self.slope * np.log(np.maximum(stress - np.exp(log_limit), 1e-300))
        return (log_cycles - mean) / self.scatter, density * (half * _WEIGHTS).reshape(len(stress), -1)

    def failure_probability(self, stress: Floats, log_cycles: Floats) -> Floats:
        score, weight = self._quadrature(stress, log_cycles)
        return np.asarray((special.ndtr(score) * weight).sum(axis=1))

    def density(self, stress: Floats, log_cycles: Floats) -> Floats:
        score, weight = self._quadrature(stress, log_cycles)
        return np.asarray((np.exp(-0.5 * score**2 - LOG_ROOT_2PI) * weight).sum(axis=1) / self.scatter)

    def cycles(self, stress_range: ArrayLike, probability: float) -> Floats:
        """Infinite where fewer than that share of specimens ever fail."""
        stress = np.atleast_1d(np.asarray(stress_range, float))
        root = elementwise.find_root(
            lambda y, s: self.failure_probability(s, y) - probability,
            (-50.0, 100.0),
            args=(stress,),
            tolerances={"xatol": 1e-8},
        )
        return np.where(root.success, np.exp(root.x), np.inf).reshape(np.shape(stress_range))


def fit_random_limit(specimens: Specimens, line: LognormalLine, progress: Progress = no_progress) -> RandomLimit:
    """`line` is the censored fit, which this model becomes as its limit goes to zero."""
    stress, log_cycles, failed = specimens.stress_range, np.log(specimens.cycles), ~specimens.runout
    if failed.sum() < 10 or len(np.unique(stress[failed])) < 3:
        raise UnsupportedModelError(
            "The random fatigue-limit model needs 10 or more failures, at three or more stress levels."
        )
    lowest, middle = stress[failed].min(), np.exp(np.log(stress[failed]).mean())

    def model(p: Floats) -> RandomLimit:
        """p: ln N at the middle stress, ln of the local slope there, ln scatter, limit / lowest stress, ln its
        scatter."""
        excess = max(middle - p[3] * lowest, 0.01 * middle)
        slope = -np.exp(p[1]) * excess / middle
        return RandomLimit(p[0] - slope * np.log(excess), slope, np.exp(p[2]), np.log(p[3] * lowest), np.exp(p[4]))

    def loss(p: Floats) -> float:
        trial = model(p)
        chances = [trial.density(stress[failed], log_cycles[failed])]
        if not failed.all():
            chances.append(1 - trial.failure_probability(stress[~failed], log_cycles[~failed]))
        return -float(np.log(np.maximum(np.concatenate(chances), 1e-300)).sum())

    bounds = np.array([(-20, 60), (-2, 5), (np.log(0.005), 2), (0.02, 1.5), (np.log(0.002), 0)])
    usual = [
        np.log(10) * (line.log10_c - line.slope * np.log10(middle)),
        np.log(line.slope),
        np.log(1.8 * line.scatter),
    ]
    fits = []
    for done, start in enumerate(starts := [(0.4, -2.0), (0.75, -3.0), (0.9, -2.3)]):
        progress(done / len(starts))
        fits.append(
            optimize.minimize(
                loss, np.clip([*usual, *start], *bounds.T), method="SLSQP", bounds=bounds, options={"ftol": 1e-7}
            )
        )
    best = min(fits, key=lambda fit: fit.fun)
    # Two more parameters must buy two units of log-likelihood (AIC).
    if -best.fun < line.log_likelihood + 2 or np.abs(bounds - best.x[:, None])[[0, 1, 3]].min() < 1e-3:
        raise UnsupportedModelError("These tests show no fatigue limit, so the random fatigue-limit model is left out.")
    return RandomLimit(**vars(model(best.x)) | {"log_likelihood": -best.fun})
