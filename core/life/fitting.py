"""Maximum-likelihood fits, with likelihood-ratio intervals on anything that a curve can tell."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic

import numpy as np
from scipy import optimize

from spanlife.core.common import Z_95, Estimate, Floats
from spanlife.core.life.distributions import Lognormal, Weibull, as_ages
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.likelihood import Curve_co, LognormalSurface, Section, Surface, Terms, WeibullSurface, maximise

_DROP_95 = Z_95**2 / 2
_EDGE_SECTIONS = 33
_PEAK_WIDTH = 0.005


@dataclass(frozen=True)
class Fit(Generic[Curve_co]):
    """A fitted curve.

    A quantity's 95 % likelihood-ratio interval is its range over all curves whose log-likelihood is within 1.92
    of the best. The edge of that region is traced once, and serves every quantity.
    """

    curve: Curve_co
    log_likelihood: float
    _surface: Surface[Curve_co] = field(repr=False)
    _spread: float = field(repr=False)

    @property
    def aic(self) -> float:
        return 4 - 2 * self.log_likelihood

    def interval(self, quantity: Callable[[Curve_co], float]) -> Estimate:
        values = [float(quantity(curve)) for curve in self._edge]
        return Estimate(float(quantity(self.curve)), min(values), max(values))

    def band(self, quantity: Callable[[Curve_co], Floats]) -> tuple[Floats, Floats]:
        """Pointwise 95 % limits of an array of quantities."""
        values = np.array([quantity(curve) for curve in self._edge])
        return values.min(axis=0), values.max(axis=0)

    def plausible_curves(self, scores: Floats) -> list[Curve_co]:
        """A curve for each pair of standard normal scores, taken as signed roots of the likelihood ratio."""
        knots = np.linspace(-3, 3, 9)
        spreads = np.interp(scores[:, 0], knots, [self._spread_at(knot) for knot in knots])
        return [
            self._surface.curve(spread, _level_at(self._surface.section(spread), score))
            for spread, score in zip(spreads, scores[:, 1], strict=True)
        ]

    def _spread_at(self, score: float) -> float:
        """Where the profile likelihood has dropped by score^2 / 2, or the bound if it never does."""

        def height(spread: float) -> float:
            return self._surface.section(spread).peak

        bound = self._surface.spread_bounds[int(score > 0)]
        return _where_dropped(height, self._spread, self.log_likelihood, score, bound)

    @cached_property
    def _edge(self) -> list[Curve_co]:
        low, high = self._spread_at(-Z_95), self._spread_at(Z_95)
        edge = []
        # Cosine spacing puts the points evenly round a region that is nearly an ellipse.
        for turn in np.cos(np.linspace(0, np.pi, _EDGE_SECTIONS)):
            spread = self._spread + turn * (high - self._spread if turn > 0 else self._spread - low)
            section = self._surface.section(spread)
            room = np.sqrt(2 * max(section.peak - self.log_likelihood + _DROP_95, 0))
            edge += [self._surface.curve(spread, _level_at(section, side * room)) for side in (-1, 1)]
        return edge


def _level_at(section: Section, score: float) -> float:
    """The level, on the side that the score's sign gives, where the log-likelihood has dropped by score^2 / 2."""
    bound = section.best + math.copysign(1e4, score)
    return _where_dropped(section.log_likelihood, section.best, section.peak, score, bound)


def _where_dropped(height: Callable[[float], float], top: float, peak: float, score: float, bound: float) -> float:
    """Between `top` and `bound`, where the height is score^2 / 2 below its peak; or the bound if it never is.

    The root of the drop is nearly a straight line, so each step lands close.
    """
    if abs(score) < 1e-4:
        return top

    known = {0.0: 0.0}

    def share(reach: float) -> float:
        if reach not in known:
            known[reach] = math.sqrt(2 * max(peak - height(top + math.copysign(reach, score)), 0)) / abs(score)
        return known[reach]

    near, room = 0.0, abs(bound - top)
    far = min(abs(score) / 50, room)
    while share(far) < 1:
        if far == room:
            return bound
        near, far = far, min(1.2 * far / max(share(far), 0.1), room)
    return top + math.copysign(optimize.brentq(lambda reach: share(reach) - 1, near, far, xtol=1e-7), score)


def _fit(surface: Surface[Curve_co]) -> Fit[Curve_co] | None:
    def profile(spread: float) -> float:
        return surface.section(spread).peak

    # The profile can be flat towards a bound, where a bare line search would lose its way.
    grid = np.linspace(*surface.spread_bounds, 9)
    heights = [profile(spread) for spread in grid]
    top = int(np.argmax(heights))
    spread = maximise(profile, (grid[max(top - 1, 0)], grid[min(top + 1, len(grid) - 1)]))
    section = surface.section(spread)
    if not (section.is_interior and section.peak > max(heights[0], heights[-1]) + 1e-5):
        return None
    return Fit(surface.curve(spread, section.best), section.peak, surface, spread)


def fit_weibull(lifetimes: Lifetimes) -> Fit[Weibull] | None:
    """None where the likelihood has no finite maximum, as when the only removal is the oldest asset."""
    terms = Terms.of(lifetimes)
    return _fit(WeibullSurface(terms)) if terms else None


def fit_lognormal(lifetimes: Lifetimes, near: Weibull | None = None) -> Fit[Lognormal] | None:
    """None where the likelihood has no finite maximum. The Weibull fit, if known, saves most of the search."""
    if not (terms := Terms.of(lifetimes)):
        return None
    surface = LognormalSurface(terms)
    return (near and _climb_from(near, surface, lifetimes.removed)) or _fit(surface)


def _climb_from(near: Weibull, surface: LognormalSurface, removals: float) -> Fit[Lognormal] | None:
    """None unless it ends on a plain peak."""
    deviation = 1.3 / near.shape
    start = math.log(deviation), math.log(surface.terms.unit / near.median()) / deviation
    found = optimize.minimize(
        lambda at: -surface.along(at[0])[0](at[1]) / removals,
        start,
        method="L-BFGS-B",
        bounds=[surface.spread_bounds, (-1e4, 1e4)],
        options={"ftol": 1e-14, "gtol": 1e-7},
    )
    spread = float(found.x[0])
    below, section, above = (surface.section(spread + step) for step in (-_PEAK_WIDTH, 0, _PEAK_WIDTH))
    rise, fall = section.peak - below.peak, section.peak - above.peak
    is_peak = section.is_interior and min(rise, fall) > max(1e-5, 0.9 * max(rise, fall))
    return Fit(surface.curve(spread, section.best), section.peak, surface, spread) if is_peak else None


def fit_located_weibull(lifetimes: Lifetimes, plain: Fit[Weibull]) -> tuple[Weibull, float] | None:
    """A Weibull with a removal-free start, and its log-likelihood, if it beats `plain` at the 5 % level.

    The likelihood is unbounded as the location nears the first removal with a shape below 1, so only a peak
    short of that removal, with a shape above 1, counts.
    """
    data = lifetimes.merged()

    def shifted(location: float) -> Fit[Weibull] | None:
        entry, lower, upper = (as_ages(ages - location) for ages in (data.entry, data.lower, data.upper))
        return fit_weibull(replace(data, entry=entry, lower=lower, upper=upper, whole_years=False))

    def height(location: float) -> float:
        fit = shifted(location)
        return fit.log_likelihood if fit and fit.curve.shape > 1 else plain.log_likelihood - 1e3

    grid = float(data.upper.min()) * (1 - np.geomspace(1, 1e-3, 10))
    top = int(np.argmax([height(location) for location in grid]))
    if top in (0, len(grid) - 1):
        return None
    location = maximise(height, (grid[top - 1], grid[top + 1]), 1e-5 * grid[-1])
    fit = shifted(location)
    if fit is None or fit.curve.shape < 1.02 or fit.log_likelihood - plain.log_likelihood < _DROP_95:
        return None
    return replace(fit.curve, location=location), fit.log_likelihood
