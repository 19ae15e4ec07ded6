"""The stock by grade in coming years, and the back-test of that forecast."""

from dataclasses import dataclass, field

import numpy as np

from spanlife.core.common import Z_95, Floats, InputError, Ints
from spanlife.core.condition.chain import Chain
from spanlife.core.condition.fitting import chain_of
from spanlife.core.condition.inspections import Inspections
from spanlife.core.condition.likelihood import Histories, like_spans

BACK_TEST_YEARS = 5
BAND_DRAWS = 60
_BEYOND_CHANCE = 2.576  # one back-test in a hundred misses by more
_MOST_PAST_YEARS, _MOST_OF_THE_STOCK = 40, 0.6
_OLDEST = 200
"""Older assets are forecast as of this age."""


@dataclass(frozen=True, eq=False)
class Stock:
    """The assets in the register, each at its latest inspection."""

    found: Inspections = field(repr=False)
    rows: Ints
    since: Floats
    """Years from that inspection to `year`."""
    year: int

    @classmethod
    def at(cls, found: Inspections, year: int) -> "Stock":
        rows = found.latest(year)
        if not len(rows := rows[found.listed_in(year)[found.asset[rows]]]):
            raise InputError(f"No asset was inspected by {year}.")
        return cls(found, rows, np.nan_to_num(np.maximum(year - found.time[rows], 0)), year)

    @property
    def assets(self) -> Ints:
        return self.found.asset[self.rows]

    @property
    def state(self) -> Ints:
        return self.found.state[self.rows]

    def ages(self, chain: Chain) -> Floats | None:
        """When inspected. None where they play no part."""
        return np.nan_to_num(self.found.ages(self.rows), nan=chain.usual_age) if "age" in chain.parts else None

    def true_grades(self, chain: Chain) -> Floats:
        """Assets x grades, when inspected: the grade that was shown, or with misgrading the chance of each."""
        if "misgrading" not in chain.parts:
            return np.eye(chain.size)[self.state]
        kept = np.zeros(len(self.found.assets), bool)
        kept[self.assets] = True
        histories = Histories(self.found.of_assets(kept), chain.parts, None, self.year, has_departures=False)
        return histories.true_grades(chain)[1][:, : chain.size]


def _with_new_assets(chances: Floats, size: int) -> Floats:
    """Each asset that has left the register is replaced by one in the best grade."""
    if chances.shape[-1] == size:
        return chances
    return np.asarray(chances[..., :size] + chances[..., size:].sum(axis=-1, keepdims=True) * np.eye(size)[0])


def chances_after(chain: Chain, grades: Floats, ages: Floats | None, gaps: Floats, with_upkeep: bool) -> Floats:
    """Assets x states, after each one's own gap."""
    codes, starts, lengths = like_spans(ages, gaps)
    return np.asarray(
        np.einsum("ni,nij->nj", grades, chain.transitions(starts, lengths, with_upkeep)[codes, : chain.size])
    )


class Forecast:
    """A stock under a chain, by whole years of age. Each method can take another chain with the same parts."""

    def __init__(self, stock: Stock, chain: Chain, weights: Floats | None = None) -> None:
        self.stock, self.chain, self.inspected = stock, chain, stock.true_grades(chain)
        self.weights = np.ones(len(stock.rows)) if weights is None else weights
        self._ages = stock.ages(chain)
        codes, self._starts, self._gaps = like_spans(self._ages, stock.since)
        self._held = np.column_stack([np.bincount(codes, self.weights * each) for each in self.inspected.T])

    def _whole(self, ages: Floats) -> Ints:
        return np.asarray(np.minimum(np.round(ages), 0 if self._ages is None else _OLDEST), int)

    @property
    def asset_ages(self) -> Ints:
        """In the stock's year. They are 0 where they play no part."""
        return self._whole(self.stock.since + (0 if self._ages is None else self._ages))

    def asset_grades(self, years: float = 0, with_upkeep: bool = True) -> Floats:
        """Assets x grades, so many years after the stock's."""
        chances = chances_after(self.chain, self.inspected, self._ages, self.stock.since + years, with_upkeep)
        return _with_new_assets(chances, self.chain.size)

    def today(self, chain: Chain, with_upkeep: bool = True) -> Floats:
        """Ages x grades, in the stock's year."""
        moved = np.einsum(
            "ni,nij->nj", self._held, chain.transitions(self._starts, self._gaps, with_upkeep)[:, : chain.size]
        )
        ages = self._whole(self._starts + self._gaps)
        return np.column_stack([np.bincount(ages, each) for each in _with_new_assets(moved, chain.size).T])

    def yearly(self, chain: Chain, horizon: int, with_upkeep: bool) -> Floats:
        """Ages x from x to: a year's transitions, at each age that the stock reaches."""
        ages = np.arange(self._whole(self._starts + self._gaps).max() + 1 + horizon * (self._ages is not None))
        return chain.transitions(ages * 1.0, np.ones(len(ages)), with_upkeep)[:, : chain.size]

    def a_year_on(self, held: Floats, yearly: Floats) -> Floats:
        """`held` is ages x grades, for any number of ways to count."""
        size = held.shape[-1]
        moved = np.einsum("...ai,aij->...aj", held, yearly[: held.shape[-2]])
        if self._ages is None:
            return _with_new_assets(moved, size)
        new = moved[..., size:].sum(axis=(-2, -1))[..., None, None] * np.eye(size)[:1]
        return np.concatenate([new, moved[..., :size]], axis=-2)

    def by_grade(self, horizon: int, with_upkeep: bool, chain: Chain | None = None) -> Floats:
        """Years x grades, from the stock's year on."""
        chain = chain or self.chain
        held, yearly = [self.today(chain, with_upkeep)], self.yearly(chain, horizon, with_upkeep)
        for _ in range(horizon):
            held.append(self.a_year_on(held[-1], yearly))
        return np.array([each.sum(axis=0) for each in held])

    def poor_band(self, horizon: int, with_upkeep: bool = True) -> tuple[Floats, Floats]:
        """95 % limits of the poor: the fit's uncertainty, and at most a binomial scatter."""
        drawn = np.array(
            [self.by_grade(horizon, with_upkeep, each)[:, -1] for each in self.chain.plausible[:BAND_DRAWS]]
        )
        poor, total = self.by_grade(horizon, with_upkeep)[:, -1], self.weights.sum()
        scatter = np.maximum(poor / total * (1 - poor / total), 0) * (self.weights @ self.weights)
        half = Z_95 * np.sqrt(drawn.var(axis=0) + scatter)
        return np.maximum(poor - half, 0), np.minimum(poor + half, total)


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


def back_test(found: Inspections, first: float | None = None, like: Chain | None = None) -> BackTest | None:
    """Fits up to five years before the last inspection. Each asset's last grade is forecast from its last by then."""
    cut = round(found.time.max()) - BACK_TEST_YEARS
    if (chain := chain_of(found, first, cut, like)) is None:
        return None
    final, start = np.zeros(len(found.assets), int), found.latest(cut)
    final[found.asset[found.latest()]] = found.latest()
    if not len(start := start[final[found.asset[start]] != start]):
        return None
    end, size = final[found.asset[start]], chain.size
    stock = Stock(found, start, found.time[end] - found.time[start], cut)
    grades, (codes, ages, gaps) = stock.true_grades(chain), like_spans(stock.ages(chain), stock.since)
    held = np.column_stack([np.bincount(codes, each) for each in grades.T])

    def shown(each: Chain) -> Floats:
        """Spans x from x the grade shown, of assets that are still there to be inspected."""
        chances = (each.transitions(ages, gaps) @ each.shown_as())[:, :size, :size]
        return np.asarray(chances / np.maximum(chances.sum(axis=2, keepdims=True), 1e-300))

    expected = np.einsum("ni,nij->nj", grades, shown(chain)[codes])
    by_fit = np.var([np.sum(held * shown(each)[:, :, -1]) for each in chain.plausible[:BAND_DRAWS]])
    deviation = float(np.sqrt(by_fit + expected[:, -1] @ (1 - expected[:, -1])))
    return BackTest(cut, len(start), expected.sum(axis=0), np.bincount(found.state[end], minlength=size), deviation)


def past_share_poor(found: Inspections, year: int, weights: Floats) -> dict[int, float]:
    """By each asset's latest grade, in the years in which most of the stock had one. `weights` are by asset."""
    years, left = np.unique(np.round(found.time[found.time <= year + 0.5])).astype(int), found.left()
    shares, counts = {}, {}
    for each in years[:: -(len(years) // _MOST_PAST_YEARS + 1)][::-1].tolist():
        rows = found.latest(each)
        if len(rows := rows[~(left[found.asset[rows]] <= each)]):
            is_poor = found.state[rows] == len(found.states) - 1
            shares[each], counts[each] = float(np.average(is_poor, weights=weights[found.asset[rows]])), len(rows)
    return {each: share for each, share in shares.items() if counts[each] >= _MOST_OF_THE_STOCK * max(counts.values())}
