"""Konishi and Takemura's S-N-P method: all scatter is put into the slope b of lines that share one C."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from spanlife.core.common import Floats
from spanlife.core.fatigue.sn.curve import SNCurve
from spanlife.core.fatigue.sn.lines import LineModel, LognormalLine, UnsupportedModelError
from spanlife.core.fatigue.sn.specimens import Specimens

_FEWEST_FAILURES = 6
# How far each limit may lie outside the observed slopes, in log10 of their spread. The best upper one is often
# infinite.
_GAPS = (-3.0, 2.0)


@dataclass(frozen=True, eq=False)
class KonishiFit(LineModel):
    """Equation 4-6: P(b) = 1 - exp(-alpha ((b - lower) / (upper - b)) ^ beta)."""

    log10_c: float
    slopes: Floats
    """Each failure's b, rising."""
    stress_range: Floats
    cycles_to_failure: Floats
    lower: float
    upper: float
    alpha: float
    beta: float
    correlation: float
    upper_is_bounded: bool

    def curve(self, probability: float) -> SNCurve:
        """A larger b is a shorter life, so the failure probability P takes b at 1 - P. The paper has it the unsafe
        way."""
        odds = (-np.log(probability) / self.alpha) ** (1 / self.beta)
        return SNCurve(float((self.lower + self.upper * odds) / (1 + odds)), self.log10_c)

    def linearised(self) -> tuple[Floats, Floats, Floats]:
        """Equation 4-7's v and u, and the fitted u."""
        v = np.log10((self.slopes - self.lower) / (self.upper - self.slopes))
        return v, _rank_heights(len(v)), self.beta * v + np.log10(self.alpha * np.log10(np.e))


def _rank_heights(size: int) -> Floats:
    return np.log10(-np.log10(1 - np.arange(1, size + 1) / (size + 1)))


def fit_konishi(specimens: Specimens, line: LognormalLine) -> KonishiFit:
    x, y = specimens.failures
    if len(x) < _FEWEST_FAILURES or not line.scatter > 1e-6 or x.min() < 0.3:
        raise UnsupportedModelError(
            f"Konishi and Takemura's method needs {_FEWEST_FAILURES} or more failures, with some scatter, at "
            "stresses well "
            "above 1 MPa."
        )
    order = np.argsort((line.log10_c - y) / x)
    slopes, u = ((line.log10_c - y) / x)[order], _rank_heights(len(x))

    def limits(gaps: Floats) -> tuple[float, float]:
        return slopes[0] - np.ptp(slopes) * 10 ** gaps[0], slopes[-1] + np.ptp(slopes) * 10 ** gaps[1]

    def reduced(gaps: Floats) -> Floats:
        lower, upper = limits(gaps)
        return np.log10((slopes - lower) / (upper - slopes))

    def misfit(gaps: Floats) -> float:
        return -float(np.corrcoef(u, reduced(gaps))[0, 1])

    start = optimize.brute(misfit, [_GAPS] * 2, Ns=11, finish=None)
    best = optimize.minimize(
        misfit, start, method="L-BFGS-B", bounds=[_GAPS] * 2, options={"ftol": 1e-14, "gtol": 1e-9}
    )
    beta, r = np.polyfit(reduced(best.x), u, 1)
    tests = 10 ** x[order], 10 ** y[order]
    bounded = bool(best.x[1] > _GAPS[1] - 0.05)
    return KonishiFit(
        line.log10_c, slopes, *tests, *limits(best.x), float(10**r / np.log10(np.e)), float(beta), -best.fun, bounded
    )
