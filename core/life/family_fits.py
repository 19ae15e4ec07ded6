"""Maximum likelihood for any family of curves, and the choice between families."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, Protocol

import numpy as np
from scipy import optimize, special

from spanlife.core.common import Z_95, Estimate, Floats, Progress, no_progress
from spanlife.core.life.composite import Mixture
from spanlife.core.life.distributions import SurvivalCurve, Weibull
from spanlife.core.life.families import Gompertz, LogLogistic, WeibullPlusConstant
from spanlife.core.life.fitting import Fit, fit_lognormal, fit_weibull
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.likelihood import Terms
from spanlife.core.life.mixture import fit_mixture

Family = Literal["weibull", "lognormal", "gompertz", "log-logistic", "weibull-plus-constant", "mixture"]
FAMILIES: dict[Family, str] = {
    "weibull": "Weibull",
    "lognormal": "Lognormal",
    "gompertz": "Gompertz",
    "log-logistic": "Log-logistic",
    "weibull-plus-constant": "Weibull plus constant",
    "mixture": "Mixture of two Weibulls",
}
_STEP, _DIFFERENCE, _WIDEST = 1e-3, 1e-8, 3.0


class Fitted(Protocol):
    @property
    def curve(self) -> SurvivalCurve: ...
    @property
    def log_likelihood(self) -> float: ...
    @property
    def aic(self) -> float: ...
    def interval(self, quantity: Callable[[Any], float]) -> Estimate: ...
    def band(self, quantity: Callable[[Any], Floats]) -> tuple[Floats, Floats]: ...
    def plausible_curves(self, scores: Floats) -> Sequence[SurvivalCurve]: ...


@dataclass(frozen=True, eq=False)
class FamilyFit:
    """The parameters are free numbers, mostly logarithms, from which `build` makes the curve."""

    build: Callable[[Floats], SurvivalCurve]
    height: Callable[[Floats], float]
    best: Floats

    @cached_property
    def curve(self) -> SurvivalCurve:
        return self.build(self.best)

    @cached_property
    def log_likelihood(self) -> float:
        return self.height(self.best)

    @property
    def aic(self) -> float:
        return 2 * len(self.best) - 2 * self.log_likelihood

    @cached_property
    def _axes(self) -> Floats:
        """One standard error along each principal direction, as rows. One that the data do not fix is cut short."""

        def at(step: Floats) -> float:
            return self.height(self.best + step)

        steps = _STEP * np.eye(len(self.best))
        curvature = [[at(a + b) - at(a - b) - at(b - a) + at(-a - b) for a in steps] for b in steps]
        values, vectors = np.linalg.eigh(-np.array(curvature) / (4 * _STEP**2))
        return np.asarray((vectors / np.sqrt(np.maximum(values, _WIDEST**-2))).T[::-1])

    def _slopes(self, quantity: Callable[[Any], Any]) -> Floats:
        ends = np.array(
            [[quantity(self.build(self.best + side * _STEP * axis)) for side in (-1, 1)] for axis in self._axes]
        )
        return np.asarray((ends[:, 1] - ends[:, 0]) / (2 * _STEP))

    def _along(self, scores: Floats) -> SurvivalCurve:
        """In this direction, where the log-likelihood has dropped by half the scores' square."""
        step, floor = scores @ self._axes, self.log_likelihood - scores @ scores / 2

        def excess(reach: float) -> float:
            return float(self.height(self.best + reach * step) - floor)

        reach = 2.0 if excess(2.0) >= 0 else optimize.brentq(excess, 0, 2.0, xtol=1e-3)
        return self.build(self.best + reach * step)

    def interval(self, quantity: Callable[[Any], float]) -> Estimate:
        """The likelihood-ratio limits, along the direction in which the quantity changes most."""
        if not np.isfinite(value := float(quantity(self.curve))):
            return Estimate(value, 0, np.inf)
        slopes = np.nan_to_num(self._slopes(quantity), posinf=1e9, neginf=-1e9)
        ends = [float(quantity(self._along(side * Z_95 * slopes / (np.linalg.norm(slopes) or 1)))) for side in (-1, 1)]
        return Estimate(value, min(value, *ends), max(value, *ends))

    def band(self, quantity: Callable[[Any], Floats]) -> tuple[Floats, Floats]:
        """Pointwise 95 % limits, by the delta method."""
        half = Z_95 * np.linalg.norm(self._slopes(quantity), axis=0)
        return quantity(self.curve) - half, quantity(self.curve) + half

    def plausible_curves(self, scores: Floats) -> list[SurvivalCurve]:
        rng = np.random.default_rng(0)
        further = [rng.permutation(scores[:, 0]) for _ in range(len(self.best) - 2)]
        return [self._along(each) for each in np.column_stack([scores, *further])]


def _log_likelihood(terms: Terms) -> Callable[[SurvivalCurve], float]:
    logs = terms.survived.log_age, terms.lower, terms.upper
    ages, cuts = terms.unit * np.exp(np.concatenate(logs)), np.cumsum([len(each) for each in logs])
    exact = terms.unit * np.exp(terms.exact.log_age)

    def of(curve: SurvivalCurve) -> float:
        with np.errstate(all="ignore"):
            spent = curve.cumulative_hazard(ages)
            chances = np.log(-np.expm1(spent[cuts[0] : cuts[1]] - spent[cuts[1] :]))
            value = terms.interval_count @ chances - terms.survived.weight @ spent[: cuts[0]]
            value += terms.exact.weight @ np.log(curve.hazard(exact)) if len(exact) else 0
        return float(value) if np.isfinite(value) else -1e100

    return of


def _start(
    family: Family, lifetimes: Lifetimes, single: Fit[Weibull], progress: Progress
) -> tuple[Callable[..., SurvivalCurve], list[float]] | None:
    shape, scale = float(np.clip(single.curve.shape, 0.3, 40)), single.curve.scale
    if family == "gompertz":
        growth = scale / shape
        return Gompertz, [1 / np.expm1(shape), growth]
    if family == "log-logistic":
        return LogLogistic, [1.3 * shape, single.curve.median()]
    if family == "weibull-plus-constant":
        return WeibullPlusConstant, [1.3 * shape, 1.05 * scale, 0.1 / scale]
    if (found := fit_mixture(lifetimes, single, progress).curve) is None:
        return None

    def mixture(odds: float, *parts: float) -> Mixture:
        return Mixture(float(np.clip(odds / (1 + odds), 1e-12, 1 - 1e-12)), Weibull(*parts[:2]), Weibull(*parts[2:]))

    return mixture, [
        np.exp(special.logit(found.weight)),
        found.early.shape,
        found.early.scale,
        found.late.shape,
        found.late.scale,
    ]


def fit_family(
    lifetimes: Lifetimes, family: Family, single: Fit[Weibull] | None = None, progress: Progress = no_progress
) -> Fitted | None:
    """None where there is no finite fit. `single` is the Weibull, if that has been fitted already."""
    if family == "lognormal":
        return fit_lognormal(lifetimes, single.curve if single else None)
    single = single or fit_weibull(lifetimes)
    if family == "weibull" or single is None:
        return single
    if not ((terms := Terms.of(lifetimes)) and (found := _start(family, lifetimes, single, progress))):
        return None
    make, start, height_of = found[0], np.log(found[1]), _log_likelihood(terms)

    def build(free: Floats) -> SurvivalCurve:
        return make(*np.exp(np.minimum(np.maximum(free, start - 30), start + 30)).tolist())

    def height(free: Floats) -> float:
        return height_of(build(free))

    def loss(free: Floats) -> tuple[float, Floats]:
        """With its slopes. SciPy's own differences cost more than the likelihood does."""
        values = -np.array([height(free + step) for step in steps]) / size
        return values[0], (values[1:] - values[0]) / _DIFFERENCE

    best, size, steps = start, lifetimes.removed, _DIFFERENCE * np.eye(len(start) + 1, len(start), -1)
    if family != "mixture":
        best = optimize.minimize(loss, start, jac=True, method="L-BFGS-B", options={"ftol": 1e-11, "gtol": 1e-7}).x
    return FamilyFit(build, height, best) if height(best) > -1e99 else None
