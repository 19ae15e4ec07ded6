"""The renewal plan: replacements and spending in each future year, with 90 % prediction intervals."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from spanlife.core.common import Estimate, Floats, InputError, Ints, Progress, no_progress, plural
from spanlife.core.life.stock import Stock
from spanlife.core.life_model import LifeModel, Part
from spanlife.core.renewal.process import AgeClasses, Moments, renewal_moments, sample_counts

LONGEST_HORIZON = 300
# A Fibonacci lattice spreads the plausible curves evenly, with no random numbers.
_CURVES, _LATTICE_STEP, _FUTURES = 89, 55, 4500
# Money is drawn for each class of cost apart, since one dear asset makes a lump that no smooth law has.
_COST_RATIO, _MOST_COST_CLASSES = 3, 6


@dataclass(frozen=True, eq=False)
class Forecast:
    """A value for each year, and a last one for all years together."""

    expected: Floats
    low: Floats
    high: Floats

    @property
    def total(self) -> Estimate:
        return Estimate(float(self.expected[-1]), float(self.low[-1]), float(self.high[-1]))


@dataclass(frozen=True, eq=False)
class RenewalPlan:
    model: LifeModel
    stock: Stock
    parts: tuple[Part, ...]
    counts: Forecast
    spending: Forecast | None
    warnings: tuple[str, ...]

    @property
    def years(self) -> Floats:
        return self.stock.year + np.arange(1, len(self.counts.expected))

    @property
    def mean_life(self) -> float:
        sizes = [self.stock.count[part.members].sum() for part in self.parts]
        return float(np.average([part.curve.mean() for part in self.parts], weights=sizes))

    def outlook(self, within: int) -> pd.DataFrame:
        return self.model.outlook(self.stock, within)

    def at_fixed_age(self, life: int, weights: Floats) -> Floats:
        """The usual plan: everything goes at one age, and what is already older goes in the first year."""
        horizon = len(self.years)
        first = np.bincount(np.maximum(np.ceil(life - self.stock.age), 1).astype(int) - 1, weights, life)[:life]
        return np.resize(first, horizon)


def level_budget(spending: Floats, discount_rate: float) -> tuple[float, float]:
    """The present value of spending at each year's end, and the equal yearly sum with the same present value."""
    factors = (1 + discount_rate) ** -np.arange(1.0, len(spending) + 1)
    return float(spending @ factors), float(spending @ factors / factors.sum())


def _cost_classes(cost: Floats) -> Ints:
    """From the dearest, each within a ratio of three. The last holds all that are cheaper still."""
    steps = np.floor(np.log(cost.max() / cost) / np.log(_COST_RATIO)) if cost.any() else cost
    return np.minimum(np.unique(steps, return_inverse=True)[1], _MOST_COST_CLASSES - 1)


def forecast_of(
    stock: Stock, parts: Sequence[Part], horizon: int, repeat: bool, progress: Progress
) -> tuple[Forecast, Forecast]:
    """Counts and money. Intervals come from futures drawn with each plausible curve's exact mean and variance."""
    rng, draws = np.random.default_rng(0), _CURVES if any(part.fit for part in parts) else 1
    lattice = special.ndtri((np.outer(np.arange(_CURVES), [1, _LATTICE_STEP]) % _CURVES + 0.5) / _CURVES)
    cost = np.zeros(len(stock.age)) if stock.cost is None else stock.cost
    kinds = _cost_classes(cost)
    size = kinds.max() + 1
    expected, moments = np.zeros((3, horizon + 1)), np.zeros((draws, 2, size, 3, horizon + 1))
    for done, part in enumerate(parts):
        own = part.members
        classes = AgeClasses.of(stock.age[own], stock.count[own], cost[own], kinds[own], size)
        best: Moments = renewal_moments(classes, part.curve, horizon, repeat, part.successor)
        expected += best.mean.sum(axis=0)
        if part.fit is None:
            moments += best
            continue
        for draw, curve in enumerate(part.fit.plausible_curves(rng.permutation(lattice))):
            progress((done + draw / draws) / len(parts))
            moments[draw] += renewal_moments(classes, curve, horizon, repeat, part.successor)

    def limits(futures: Floats) -> Floats:
        return np.quantile(futures.reshape(-1, horizon + 1), [0.05, 0.95], axis=0, method="inverted_cdf")

    (means, variances), each = moments.swapaxes(0, 1), _FUTURES // draws
    futures = sample_counts(means[:, :, 0].sum(axis=1), variances[:, :, 0].sum(axis=1), each, rng)
    counts = Forecast(expected[0], *limits(futures))
    if stock.cost is None:
        return counts, counts
    # Money is counted in lumps of a class's typical cost, which keeps both moments and the chance of spending nothing.
    lump = np.where(means[:, :, 1] > 1e-200, means[:, :, 2] / np.maximum(means[:, :, 1], 1e-200), 1)
    futures = lump * sample_counts(means[:, :, 1] / lump, variances[:, :, 2] / lump**2, each, rng)
    return counts, Forecast(expected[1], *limits(futures.sum(axis=2)))


def renewal_plan(model: LifeModel, stock: Stock, horizon: int, progress: Progress = no_progress) -> RenewalPlan:
    if not 1 <= horizon <= LONGEST_HORIZON:
        raise InputError(f"The horizon must be from 1 to {LONGEST_HORIZON} years.")
    parts, warnings = tuple(model.parts(stock)), model.cautions(stock)
    if min((part.successor or part.curve).median() for part in parts) < 1:
        raise InputError("On this curve half the assets go within a year, which is too fast for a yearly plan.")
    # A Weibull has no end, so it is taken to end where one in a million is left.
    overdue = sum(stock.count[part.members & (stock.age >= part.curve.quantile(1 - 1e-6))].sum() for part in parts)
    if overdue:
        warnings.append(
            f"Older than the curve's end, and so due almost at once: {plural(overdue, 'asset')}. The curve may be too "
            "short for them."
        )
    counts, spending = forecast_of(stock, parts, horizon, True, progress)
    money = None if stock.cost is None else spending
    return RenewalPlan(model, stock, parts, counts, money, (*warnings, *stock.warnings))
