"""Maximum likelihood for any family of curves, and the choice between families."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np
from scipy import optimize

from spanlife.core.common import Z_95, Estimate, Floats, Progress, no_progress
from spanlife.core.life.composite import Mixture
from spanlife.core.life.distributions import SurvivalCurve, Weibull
from spanlife.core.life.families import Gompertz, LogLogistic, WeibullPlusConstant
from spanlife.core.life.fitting import Fit, fit_lognormal, fit_weibull
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.likelihood import Terms
from spanlife.core.life.mixture import SHAPE_BOUNDS, fit_mixture
from spanlife.core.life.wear_and_chance import ridge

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
# The likelihood of wear beside chance grows without limit as the wear narrows on to the oldest removals. At a shape
# of 50, nine in ten wear out within 8 % of one age: anything narrower is such a spike, unless the plain Weibull is too.
_FLATTEST_WEAR, _SHARPEST_WEAR = 0.1, 50.0
_REACH = 30.0  # how far a parameter's logarithm may go from its start: as good as zero or infinity
_MOST_PEAKS = 4
_FAR = 0.4  # between logarithms of parameters: beyond it, a likelihood is seldom still a parabola
_SLACK = 0.005  # in log-likelihood: a search ends on a peak or a limit only to within its tolerance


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
    bounds: Floats
    """The least parameters, and the greatest."""
    landmarks: Floats
    """Parameters, as rows, that fit well in other ways than the best does. Limits are sought from them too."""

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

    def _along(self, scores: Floats) -> Floats:
        """In this direction, where the log-likelihood has dropped by half the scores' square."""
        step, floor = scores @ self._axes, self.log_likelihood - scores @ scores / 2

        def excess(reach: float) -> float:
            return float(self.height(self.best + reach * step) - floor)

        reach = 2.0 if excess(2.0) >= 0 else optimize.brentq(excess, 0, 2.0, xtol=1e-3)
        return np.asarray(self.best + reach * step)

    @cached_property
    def _floor(self) -> float:
        return self.log_likelihood - Z_95**2 / 2

    @cached_property
    def _likely_landmarks(self) -> list[Floats]:
        return [each for each in self.landmarks if self.height(each) > self._floor]

    def _furthest(self, aim: Callable[[Floats], float], start: Floats) -> Floats:
        """From `start`, the parameters of greatest `aim` whose log-likelihood is within 1.92 of the best."""
        found, errors = [start], np.minimum(np.linalg.norm(self._axes, axis=0), 1)

        def room(step: Floats) -> float:
            spare = self.height(free := start + step * errors) - self._floor
            if spare > -_SLACK and aim(free) > aim(found[-1]):
                found.append(free)
            return float(np.arcsinh(spare))  # tamed, since a step too far can cost 1e100

        optimize.minimize(
            lambda step: -aim(start + step * errors),
            np.zeros(len(start)),
            method="SLSQP",
            bounds=((self.bounds - start) / errors).T,
            constraints={"type": "ineq", "fun": room},
            options={"ftol": 1e-4, "maxiter": 40, "eps": 1e-6},
        )
        return found[-1]

    def interval(self, quantity: Callable[[Any], float]) -> Estimate:
        """The profile-likelihood limits: the quantity's range over all curves within 1.92 of the best."""
        if not np.isfinite(value := float(quantity(self.curve))):
            return Estimate(value, 0, np.inf)
        slopes = np.nan_to_num(self._slopes(quantity), posinf=1e9, neginf=-1e9)
        error = float(np.linalg.norm(slopes)) or 1.0
        unit = min(error, abs(value) or error)

        @cache
        def measure(free: tuple[float, ...]) -> float:
            return float(quantity(self.build(np.array(free))))

        def limit(side: int) -> float:
            def aim(free: Floats) -> float:
                return side * float(np.arcsinh(np.clip((measure(tuple(free)) - value) / unit, -1e100, 1e100)))

            starts = [np.clip(self._along(side * Z_95 * slopes / error), *self.bounds)]
            if marks := self._likely_landmarks:
                chosen = {0, len(marks) - 1, int(np.argmax([aim(each) for each in marks]))}
                # Near the best, the search from it has been there already.
                starts += [marks[at] for at in sorted(chosen) if np.abs(marks[at] - self.best).max() > _FAR]
            return measure(tuple(max((self._furthest(aim, start) for start in starts), key=aim)))

        return Estimate(value, min(value, limit(-1)), max(value, limit(1)))

    def band(self, quantity: Callable[[Any], Floats]) -> tuple[Floats, Floats]:
        """Pointwise 95 % limits, by the delta method."""
        half = Z_95 * np.linalg.norm(self._slopes(quantity), axis=0)
        return quantity(self.curve) - half, quantity(self.curve) + half

    def plausible_curves(self, scores: Floats) -> list[SurvivalCurve]:
        rng = np.random.default_rng(0)
        further = [rng.permutation(scores[:, 0]) for _ in range(len(self.best) - 2)]
        return [self.build(self._along(each)) for each in np.column_stack([scores, *further])]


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


class _Search(NamedTuple):
    """Parameters are logarithms."""

    make: Callable[..., SurvivalCurve]
    starts: Floats
    """As rows. Several lie in order along a ridge of the likelihood."""
    bounds: Floats

    @classmethod
    def around(cls, make: Callable[..., SurvivalCurve], *start: float) -> "_Search":
        return cls(make, np.log([start]), np.log(start) + np.array([[-_REACH], [_REACH]]))


def _mixture(odds: float, *parts: float) -> Mixture:
    return Mixture(float(np.clip(odds / (1 + odds), 1e-12, 1 - 1e-12)), Weibull(*parts[:2]), Weibull(*parts[2:]))


def _search(
    family: Family, lifetimes: Lifetimes, terms: Terms, single: Fit[Weibull], progress: Progress
) -> _Search | None:
    shape, scale = float(np.clip(single.curve.shape, 0.3, 40)), single.curve.scale
    if family == "gompertz":
        return _Search.around(Gompertz, 1 / np.expm1(shape), scale / shape)
    if family == "log-logistic":
        return _Search.around(LogLogistic, 1.3 * shape, single.curve.median())
    if family == "weibull-plus-constant":
        shapes = min(_FLATTEST_WEAR, single.curve.shape / 2), max(_SHARPEST_WEAR, 3 * single.curve.shape)
        bounds = _Search.around(WeibullPlusConstant, shape, scale, 1 / scale).bounds
        bounds[:, 0] = np.log(shapes)
        return _Search(WeibullPlusConstant, np.clip(ridge(terms, shapes), *bounds), bounds)
    if (found := fit_mixture(lifetimes, single, progress).curve) is None:
        return None
    early, late, odds = found.early, found.late, found.weight / (1 - found.weight)
    search = _Search.around(_mixture, odds, early.shape, early.scale, late.shape, late.scale)
    search.bounds[:, [1, 3]] = np.log(SHAPE_BOUNDS)[:, None]
    return search


def _climb(height: Callable[[Floats], float], start: Floats, bounds: Floats, removals: float) -> Floats:
    steps = _DIFFERENCE * np.eye(len(start) + 1, len(start), -1)

    def loss(free: Floats) -> tuple[float, Floats]:
        """With its slopes. SciPy's own differences cost more than the likelihood does."""
        values = -np.array([height(free + step) for step in steps]) / removals
        # Tamed, since the line search cannot come back from a step that costs 1e100.
        tamed = np.arcsinh(values - level)
        return tamed[0], (tamed[1:] - tamed[0]) / _DIFFERENCE

    level, options = -height(start) / removals, {"ftol": 1e-12, "gtol": 1e-7}
    found = optimize.minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds.T, options=options)
    return np.asarray(found.x)


def _peaks_of_wear(height: Callable[[Floats], float], search: _Search, plain: Weibull, removals: float) -> list[Floats]:
    """Each high point of the ridge is climbed, between its neighbours. One that ends on the bound is a spike."""
    heights = np.array([-np.inf, *map(height, search.starts), -np.inf])
    tops = np.flatnonzero((heights[1:-1] >= heights[:-2]) & (heights[1:-1] >= heights[2:]))
    # Near a shape of 1 the two causes look alike, and the ridge is too flat to show a peak.
    start, near = np.log([plain.shape, plain.scale, 0.1 / plain.scale]), search.bounds.copy()
    near[:, 0] = start[0] - _FAR, start[0] + _FAR
    beside_plain = _climb(height, start, near, removals)
    peaks = [beside_plain] if abs(beside_plain[0] - start[0]) < _FAR - _STEP else []
    for top in sorted(tops, key=lambda at: -heights[at + 1])[:_MOST_PEAKS]:
        bounds = search.bounds.copy()
        bounds[:, 0] = search.starts[np.clip([top - 2, top + 2], 0, len(search.starts) - 1), 0]
        peaks.append(_climb(height, search.starts[top], bounds, removals))
    return [peak for peak in peaks if peak[0] < search.bounds[1, 0] - _STEP]


def fit_family(
    lifetimes: Lifetimes, family: Family, single: Fit[Weibull] | None = None, progress: Progress = no_progress
) -> Fitted | None:
    """None where there is no finite fit. `single` is the Weibull, if that has been fitted already."""
    if family == "lognormal":
        return fit_lognormal(lifetimes, single.curve if single else None)
    single = single or fit_weibull(lifetimes)
    if family == "weibull" or single is None:
        return single
    if not ((terms := Terms.of(lifetimes)) and (search := _search(family, lifetimes, terms, single, progress))):
        return None
    height_of = _log_likelihood(terms)
    least, most = search.bounds + np.array([[-_STEP], [_STEP]])  # so that a slope can be taken on a bound

    def build(free: Floats) -> SurvivalCurve:
        return search.make(*np.exp(np.minimum(np.maximum(free, least), most)).tolist())

    def height(free: Floats) -> float:
        return height_of(build(free))

    if family == "weibull-plus-constant":
        # The plain Weibull is one of this family, so a peak below it is no answer.
        peaks = _peaks_of_wear(height, search, single.curve, lifetimes.removed)
        peaks = [peak for peak in peaks if height(peak) > single.log_likelihood - _SLACK]
    elif family == "mixture":
        peaks = list(search.starts)
    else:
        peaks = [_climb(height, search.starts[0], search.bounds, lifetimes.removed)]
    if not peaks or height(best := max(peaks, key=height)) < -1e99:
        return None
    return FamilyFit(build, height, best, search.bounds, search.starts if len(search.starts) > 1 else np.array(peaks))
