"""Straight S-N lines with lognormal scatter: least squares, the censored fit, and the design curve."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from spanlife.core.common import Floats, InputError
from spanlife.core.fatigue.sn.curve import SNCurve
from spanlife.core.fatigue.sn.specimens import Specimens
from spanlife.core.remarks import Answer

LOG_ROOT_2PI = 0.5 * float(np.log(2 * np.pi))


class UnsupportedModelError(InputError):
    """The data cannot carry one model. The others may still apply."""


class LineModel:
    """A model whose curve at each failure probability is a straight line."""

    def curve(self, probability: float) -> SNCurve:
        raise NotImplementedError

    def cycles(self, stress_range: ArrayLike, probability: float) -> Floats:
        return self.curve(probability).cycles(stress_range)


@dataclass(frozen=True)
class LognormalLine(LineModel):
    """log10 N = log10 C - slope x log10 S + scatter x a standard normal."""

    slope: float
    log10_c: float
    scatter: float
    """NaN where too few tests are left to tell."""
    log_likelihood: float = np.nan
    """Of ln N."""

    def curve(self, probability: float) -> SNCurve:
        shift = 0 if probability == 0.5 else self.scatter * special.ndtri(probability)
        return SNCurve(self.slope, float(self.log10_c + shift))


def fit_least_squares(specimens: Specimens, slope: float | None = None) -> LognormalLine:
    """Konishi and Takemura's equation 4-4, on the failures alone."""
    x, y = specimens.failures
    if not len(x):
        raise InputError("Every test is a run-out, so there is no life to fit.")
    spare = len(x) - (2 if slope is None else 1)
    if slope is None:
        if np.ptp(x) < 1e-3:
            raise InputError(
                "All failures are at one stress level, which gives no slope. Add another level, or fix the slope."
            )
        slope = -float(np.polyfit(x, y, 1)[0])
        if slope < 0.05:
            cause = (
                "Life does not fall as stress rises, so no slope can be fitted. Check the columns, or fix the slope."
            )
            raise InputError(f"{cause} {specimens.understood}".strip())
    each = y + slope * x
    return LognormalLine(slope, float(each.mean()), float(np.sqrt(each.var() * len(x) / spare)) if spare else np.nan)


def fit_censored(specimens: Specimens, start: LognormalLine, fixed_slope: bool) -> LognormalLine:
    """Maximum likelihood, with a run-out as a life of at least its cycles. In Olsen's parameters it is concave."""
    if not start.scatter > 1e-6:
        raise UnsupportedModelError("The censored fit needs more failures, with some scatter about their line.")
    x, y, failed = np.log10(specimens.stress_range), np.log10(specimens.cycles), ~specimens.runout
    middle = x[failed].mean()
    design = np.column_stack([(y + start.slope * x - start.log10_c) / start.scatter, np.ones(len(x)), x - middle])
    design = design[:, : 2 if fixed_slope else 3]

    def loss(p: Floats) -> tuple[float, Floats]:
        score = design @ p
        log_density, log_survival = -0.5 * score**2 - LOG_ROOT_2PI, special.log_ndtr(-score)
        pull = np.where(failed, score, np.exp(log_density - log_survival)) @ design
        pull[0] -= failed.sum() / p[0]
        return -float(np.where(failed, log_density + np.log(p[0]), log_survival).sum()), pull

    size = design.shape[1]
    bounds = [(1e-9, None)] + [(None, None)] * (size - 1)
    best = optimize.minimize(
        loss, np.eye(size)[0], jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-15, "gtol": 1e-9}
    )
    scatter = start.scatter / best.x[0]
    tilt = 0 if fixed_slope else best.x[2] * scatter
    if start.slope + tilt < 0.05:
        raise UnsupportedModelError(
            "With the run-outs counted, life does not fall as stress rises, so there is no censored fit."
        )
    height = -best.fun - failed.sum() * np.log(start.scatter * np.log(10))
    return LognormalLine(
        float(start.slope + tilt),
        float(start.log10_c - best.x[1] * scatter + tilt * middle),
        float(scatter),
        float(height),
    )


@dataclass(frozen=True)
class DesignLine(LineModel):
    """A lower tolerance limit by the noncentral t: exact without run-outs, approximate with them.

    Among the tests it is a line parallel to the fit, through the limit at the tested stress farthest from the middle.
    Beyond them a free slope is ever less sure, and the curve follows each stress's own limit.
    """

    fit: LognormalLine
    confidence: float
    log_stress: tuple[float, ...]
    """Of the failures."""
    fixed_slope: bool

    @classmethod
    def of(cls, specimens: Specimens, fit: LognormalLine, fixed_slope: bool, confidence: float) -> "DesignLine":
        return cls(fit, confidence, tuple(specimens.failures[0]), fixed_slope)

    def _shortfall(self, probability: float, offsets: Floats) -> Floats:
        """In log10 N below the fit, at these distances in log10 S from the middle of the failures."""
        x = np.array(self.log_stress) - np.mean(self.log_stress)
        spare = len(x) - (1 if self.fixed_slope else 2)
        root = np.sqrt(1 / len(x) + (0 * offsets if self.fixed_slope else offsets**2 / (x**2).sum()))
        factor = root * special.nctdtrit(spare, -special.ndtri(probability) / root, self.confidence)
        return np.asarray(factor * self.fit.scatter * (len(x) / spare) ** 0.5)

    def curve(self, probability: float) -> SNCurve:
        middle = float(np.mean(self.log_stress))
        edge = float(np.abs(np.array(self.log_stress) - middle).max())
        beyond = edge + np.array([0, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1, 1.5, 2, 3, 4])
        shortfalls = self._shortfall(probability, beyond)
        line = SNCurve(self.fit.slope, float(self.fit.log10_c - shortfalls[0]))
        if self.fixed_slope:
            return line
        offsets, extra = (
            np.append(-beyond[::-1], beyond[:9]),
            np.append(shortfalls[::-1], shortfalls[:9]) - shortfalls[0],
        )
        # However unsure the slope, a lower stress does not shorten the life.
        height = np.maximum.accumulate((-self.fit.slope * offsets - np.maximum(extra, 0))[::-1])[::-1]
        pairs = zip(10 ** (middle + offsets), -self.fit.slope * offsets - height, strict=True)
        return replace(
            line, allowance=tuple((float(f"{stress:.5g}"), round(float(fall), 5) + 0.0) for stress, fall in pairs)
        )


def strength_answer(specimens: Specimens) -> Answer:
    """The median strength, by which readings of a file are compared.

    Tests at one level fix no slope, so they are compared on that of welds.
    """
    fixed = None if len(np.unique(specimens.failures[0])) > 1 else 3.0
    line = fit_least_squares(specimens, fixed)
    if line.scatter > 1e-6:
        line = fit_censored(specimens, line, fixed is not None)
    strength = line.curve(0.5).stress_at()
    return Answer(strength, f"a median strength of {strength:,.3g} MPa at 2 million cycles")
