"""The level budget that holds the share poor, where each repair restores a poor asset to the best grade."""

from typing import NamedTuple

import numpy as np
from scipy import optimize

from spanlife.core.common import Z_95, Floats
from spanlife.core.condition.chain import Chain
from spanlife.core.condition.fitting import ConditionModel
from spanlife.core.condition.forecast import BAND_DRAWS, Forecast


class Upkeep:
    """A yearly budget takes the place of all past upkeep. It goes to poor assets of any cost alike."""

    def __init__(self, by_count: Forecast, by_cost: Forecast, chain: Chain | None = None) -> None:
        self.forecast, self.chain = by_count, chain or by_count.chain
        self.start = np.array([each.today(self.chain) for each in (by_count, by_cost)])
        self._yearly: dict[int, Floats] = {}

    def share_poor(self, budget: float, horizon: int) -> Floats:
        if horizon not in self._yearly:
            self._yearly[horizon] = self.forecast.yearly(self.chain, horizon, with_upkeep=False)
        held, shares = self.start, [self.start[0, :, -1].sum()]
        for _ in range(horizon):
            held = self.forecast.a_year_on(held, self._yearly[horizon])
            repaired = held[..., -1] * min(budget / max(held[1, :, -1].sum(), 1e-300), 1)
            held[..., 0] += repaired
            held[..., -1] -= repaired
            shares.append(held[0, :, -1].sum())
        return np.asarray(np.array(shares) / self.start[0].sum())

    def budget_for(self, share: float, years: int) -> float:
        """The least level budget that leaves no more than this share poor after so many years."""

        def excess(budget: float) -> float:
            return float(self.share_poor(budget, years)[-1] - max(share, 1e-12))

        return float(optimize.brentq(excess, 0, self.start[1].sum(), rtol=1e-7)) if excess(0) > 0 else 0.0


class BudgetRange(NamedTuple):
    needed: float
    low: float
    high: float
    by_half: dict[tuple[int, int], float]
    """What each half of the years gives. Without them the range is the fit's 95 % interval alone."""


def budget_range(model: ConditionModel, by_count: Forecast, by_cost: Forecast, share: float, years: int) -> BudgetRange:
    def needed(chain: Chain) -> float:
        return Upkeep(by_count, by_cost, chain).budget_for(share, years)

    best, by_half = needed(model.chain), {span: needed(chain) for span, chain in model.halves.items()}
    error = 0 if model.chain.is_assumed else np.std([needed(each) for each in model.chain.plausible[:BAND_DRAWS]])
    ends = [max(best - Z_95 * error, 0), best + Z_95 * error, *by_half.values()]
    return BudgetRange(best, float(min(ends)), float(max(ends)), by_half)
