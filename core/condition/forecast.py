"""The stock by grade in coming years, its back-test, and what it costs to hold the line."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from spanlife.core.common import Z_95, Floats, InputError, Ints
from spanlife.core.condition.chain import Chain, by_gap, fit_chain, transitions
from spanlife.core.condition.inspections import Inspections

BACK_TEST_YEARS, FEWEST_PAIRS = 5, 10
_BAND_DRAWS = 60
_BEYOND_CHANCE = 2.576  # one back-test in a hundred misses by more


def chain_of(found: Inspections, first: float | None = None, last: float | None = None) -> Chain | None:
    """From the pairs of inspections within these years. None where they are too few."""
    pairs = found.pairs[
        (found.time[found.pairs] >= (first or 0) - 0.5) & (found.time[found.pairs + 1] <= (last or 9999) + 0.5)
    ]
    if len(pairs) < FEWEST_PAIRS or len(found.states) < 2:
        return None
    return fit_chain(
        len(found.states), found.state[pairs], found.state[pairs + 1], found.time[pairs + 1] - found.time[pairs]
    )


def chances(matrix: Floats, states: Ints, gaps: Floats) -> Floats:
    """Assets x grades, after each one's own gap."""
    codes, distinct = by_gap(gaps)
    return np.asarray(transitions(matrix, distinct)[codes, states])


@dataclass(frozen=True, eq=False)
class Stock:
    """The assets in the register, each at its latest inspection."""

    assets: Ints
    state: Ints
    since: Floats
    """Years from that inspection to `year`."""
    year: int

    @classmethod
    def at(cls, found: Inspections, year: int) -> "Stock":
        rows = found.latest(year)
        if not len(rows := rows[found.listed_in(year)[found.asset[rows]]]):
            raise InputError(f"No asset was inspected by {year}.")
        return cls(found.asset[rows], found.state[rows], np.maximum(year - found.time[rows], 0), year)

    def by_grade(self, matrix: Floats, horizon: int, weights: Floats | None = None) -> Floats:
        """Years x grades, from `year` on."""
        return _ahead(matrix, *self.gathered(len(matrix), weights), horizon)

    def gathered(self, size: int, weights: Floats | None = None) -> tuple[Floats, Floats]:
        codes, gaps = by_gap(self.since)
        return gaps, np.bincount(codes * size + self.state, weights, len(gaps) * size).reshape(-1, size)

    def poor_band(self, chain: Chain, horizon: int) -> tuple[Floats, Floats]:
        """95 % limits of the number poor with upkeep: the fit's uncertainty, and at most a binomial scatter."""
        gathered = self.gathered(chain.size)
        drawn = np.array(
            [_ahead(chain.matrix(True, draw), *gathered, horizon)[:, -1] for draw in chain.draws[:_BAND_DRAWS]]
        )
        poor = _ahead(chain.matrix(), *gathered, horizon)[:, -1]
        half = Z_95 * np.sqrt(drawn.var(axis=0) + np.maximum(poor * (1 - poor / len(self.state)), 0))
        return np.maximum(poor - half, 0), poor + half


def _ahead(matrix: Floats, gaps: Floats, counts: Floats, horizon: int) -> Floats:
    now = np.einsum("gi,gij->j", counts, transitions(matrix, gaps))
    return np.asarray(now @ transitions(matrix, np.arange(horizon + 1.0)))


@dataclass(frozen=True, eq=False)
class BackTest:
    last_fitted: int
    assets: int
    expected: Floats
    observed: Floats
    """Both by grade."""
    deviation: float
    """Of the number poor."""

    @property
    def missed(self) -> bool:
        return bool(abs(self.observed[-1] - self.expected[-1]) > max(_BEYOND_CHANCE * self.deviation, 3))


def back_test(found: Inspections, first: float | None = None) -> BackTest | None:
    """Fits up to five years before the last inspection, and forecasts each asset's latest grade from its last by
    then."""
    cut = round(found.time.max()) - BACK_TEST_YEARS
    if (chain := chain_of(found, first, cut)) is None:
        return None
    final, start = np.zeros(len(found.assets), int), found.latest(cut)
    final[found.asset[found.latest()]] = found.latest()
    if not len(start := start[final[found.asset[start]] != start]):
        return None
    end = final[found.asset[start]]
    stock = Stock(found.asset[start], found.state[start], found.time[end] - found.time[start], cut)
    each, gathered = chances(chain.matrix(), stock.state, stock.since), stock.gathered(chain.size)
    by_fit = np.var([_ahead(chain.matrix(True, draw), *gathered, 0)[0, -1] for draw in chain.draws[:_BAND_DRAWS]])
    deviation = float(np.sqrt(by_fit + each[:, -1] @ (1 - each[:, -1])))
    return BackTest(cut, len(start), each.sum(axis=0), np.bincount(found.state[end], minlength=chain.size), deviation)


@dataclass(frozen=True, eq=False)
class Upkeep:
    """A yearly budget takes the place of all past upkeep. It restores poor assets, of any cost alike, to the best
    grade."""

    one_year: Floats
    start: Floats
    """The stock by grade, in number and in cost of repair."""

    @classmethod
    def of(cls, chain: Chain, stock: Stock, costs: Floats) -> "Upkeep":
        start = np.array([stock.by_grade(chain.matrix(), 0, weights)[0] for weights in (None, costs)])
        return cls(transitions(chain.matrix(False), np.ones(1))[0], start)

    def share_poor(self, budget: float, horizon: int) -> Floats:
        held, shares = self.start, [self.start[0, -1]]
        for _ in range(horizon):
            held = held @ self.one_year
            repaired = held[:, -1] * min(budget / max(held[1, -1], 1e-300), 1)
            held[:, 0], held[:, -1] = held[:, 0] + repaired, held[:, -1] - repaired
            shares.append(held[0, -1])
        return np.asarray(np.array(shares) / self.start[0].sum())

    def budget_for(self, share: float, years: int) -> float:
        """The least level budget that leaves no more than this share poor after so many years."""
        share = max(share, 1e-12)
        if self.share_poor(0, years)[-1] <= share:
            return 0.0
        return float(
            optimize.brentq(
                lambda budget: self.share_poor(budget, years)[-1] - share, 0, self.start[1].sum(), rtol=1e-9
            )
        )
