"""The likelihood of inspections under a chain, with its slopes."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from spanlife.core.common import Floats, Ints
from spanlife.core.condition.chain import REFERENCE_AGE, Chain, Part, generator, moves, wear_clock
from spanlife.core.condition.exponentials import OneMatrix, exponentials, slopes_by_matrix
from spanlife.core.condition.inspections import Inspections

_DAY, _STEP = 365.25, 1e-6
# With age, gaps this close and ages this close, as ratios, share their transitions. Whole years of gap stay exact.
_LIKE_GAPS, _LIKE_AGES = 0.02, 0.05


def _rounded(values: Floats, ratio: float) -> Floats:
    return np.asarray(np.exp(np.round(np.log(np.maximum(values, 1e-9)) / ratio) * ratio))


def like_spans(ages: Floats | None, gaps: Floats) -> tuple[Ints, Floats, Floats]:
    """Each span as an index into the different ones, with their ages at the start and their lengths."""
    is_whole = gaps % 1 == 0
    if ages is None:
        codes, distinct = pd.factorize(np.where(is_whole, gaps, np.round(gaps * _DAY) / _DAY))
        return codes, np.zeros(len(distinct)), distinct
    by_gap, lengths = pd.factorize(np.where(is_whole, gaps, _rounded(gaps, _LIKE_GAPS)))
    by_age, starts = pd.factorize(np.round(_rounded(ages, _LIKE_AGES)))
    codes, keys = pd.factorize(by_gap * len(starts) + by_age)
    return codes, starts[keys % len(starts)], lengths[keys // len(starts)]


def _sums(index: Ints, values: Floats, size: int) -> Floats:
    """The rows of `values`, summed by their index."""
    columns = values.reshape(len(values), -1).T
    return np.stack([np.bincount(index, each, size) for each in columns], axis=1).reshape(size, *values.shape[1:])


class _Level(NamedTuple):
    """The different histories of one length, each of which goes on from a `parent` that is one shorter."""

    parent: Ints
    span: Ints
    shown: Ints
    assets: Floats
    """How many have this history, or one that goes on from it."""


class Histories:
    """The inspections within some years. Assets with the same history are worked out once."""

    def __init__(
        self,
        found: Inspections,
        parts: tuple[Part, ...],
        first: float | None,
        last: float | None,
        has_departures: bool = True,
    ) -> None:
        self.size, self.parts = len(found.states), parts
        self.states, end = self.size + ("gone" in parts), (last or np.inf) + 0.5
        within = (found.time >= (first or 0) - 0.5) & (found.time <= end)
        rows = slice(None) if within.all() else within
        asset, time, state = found.asset[rows], found.time[rows], found.state[rows]
        ages, self.usual_age = np.zeros(len(time)), REFERENCE_AGE
        if "age" in parts and np.isfinite(ages := found.ages(np.flatnonzero(within))).any():
            self.usual_age = float(np.nanmedian(ages))
        if "gone" in parts and has_departures and len(time):
            ends = np.flatnonzero(np.append(np.diff(asset) != 0, True))
            left = np.maximum(found.left()[asset[ends]], time[ends] + 0.5)
            ends, left = ends[left <= end], left[left <= end]
            added = ((asset, asset[ends]), (time, left), (state, self.size), (ages, 0))
            asset, time, state, ages = (np.insert(own, ends + 1, new) for own, new in added)
        self.asset, self.state = asset, state
        self.pairs = np.flatnonzero(asset[1:] == asset[:-1])
        starting = np.nan_to_num(ages[self.pairs], nan=self.usual_age) if "age" in parts else None
        self.span, self.ages, self.gaps = like_spans(starting, np.diff(time)[self.pairs])

    @cached_property
    def starts(self) -> Ints:
        return np.flatnonzero(np.diff(self.asset, prepend=-1))

    @cached_property
    def counts(self) -> Floats:
        """Spans x from x to."""
        keys = self.span * self.states**2 + (self.state[:-1] * self.states + self.state[1:])[self.pairs]
        return np.bincount(keys, minlength=len(self.gaps) * self.states**2).reshape(-1, self.states, self.states) * 1.0

    @property
    def lengths(self) -> Ints:
        return np.diff(self.starts, append=len(self.state))

    @property
    def first_counts(self) -> Ints:
        return np.bincount(self.state[self.starts], minlength=self.size)

    def aic(self, chain: Chain) -> float:
        """A chain with misgrading scores the first inspections too, so any other is given their shares."""
        if "misgrading" in chain.parts:
            return 2 * len(chain.parameters) - 2 * chain.log_likelihood
        first = special.xlogy(self.first_counts, self.first_counts / len(self.starts)).sum()
        return float(2 * (len(chain.parameters) + self.size - 1) - 2 * (chain.log_likelihood + first))

    @cached_property
    def _tree(self) -> tuple[list[_Level], Ints]:
        """The levels, and for each asset its history's index in the level of its own length."""
        spans, nodes, levels = np.zeros(len(self.state), int), np.zeros(len(self.starts), int), list[_Level]()
        spans[self.pairs + 1], lengths, width = self.span, self.lengths, max(len(self.gaps), 1)
        assets = np.arange(len(lengths))
        while len(assets := assets[lengths[assets] > len(levels)]):
            rows = self.starts[assets] + len(levels)
            nodes[assets], keys = pd.factorize((nodes[assets] * width + spans[rows]) * self.states + self.state[rows])
            before, shown = np.divmod(keys, self.states)
            levels.append(_Level(before // width, before % width, shown, np.bincount(nodes[assets]) * 1.0))
        return levels, nodes

    def _forward(self, chain: Chain, chances: Floats) -> list[tuple[Floats, Floats, Floats]]:
        """For each history: the true state before its last grade is seen, that grade's chance, and the state after."""
        shown_as, steps = chain.shown_as().T, list[tuple[Floats, Floats, Floats]]()
        for level in self._tree[0]:
            if steps:
                before = np.einsum("ni,nij->nj", steps[-1][2][level.parent], chances[level.span])
            else:
                before = np.tile(
                    np.append(chain.first_shares, np.zeros(self.states - self.size)), (len(level.shown), 1)
                )
            joint = before * shown_as[level.shown] + 1e-200
            chance = joint.sum(axis=1)
            steps.append((before, chance, joint / chance[:, None]))
        return steps

    def true_grades(self, chain: Chain) -> tuple[Ints, Floats]:
        """The assets, and for each the chance of each true state at its last inspection."""
        steps, (_, nodes) = self._forward(chain, chain.transitions(self.ages, self.gaps)), self._tree
        offsets = np.cumsum([0, *(len(chance) for _, chance, _ in steps)])
        beliefs = np.vstack([after for _, _, after in steps])
        return self.asset[self.starts], beliefs[offsets[self.lengths - 1] + nodes]

    def _hidden(self, chain: Chain, chances: Floats) -> tuple[float, Floats, Floats]:
        """The log-likelihood, its slopes by the transitions, and those by the parameters of misgrading."""
        levels, steps, shown_as = self._tree[0], self._forward(chain, chances), chain.shown_as()
        value, by_chances, by_shown = 0.0, np.zeros(chances.shape), np.zeros(shown_as.shape)
        later = np.zeros((len(levels[-1].shown), self.states))
        going_on: np.ndarray = np.zeros(len(later))
        for depth in reversed(range(len(levels))):
            level, (before, chance, _) = levels[depth], steps[depth]
            value += level.assets @ np.log(chance)
            pull = (later + (level.assets - going_on)[:, None]) / chance[:, None]
            by_shown += _sums(level.shown, before * pull, self.states).T
            pull *= shown_as.T[level.shown]
            if depth:
                earlier = steps[depth - 1][2]
                by_chances += _sums(level.span, earlier[level.parent, :, None] * pull[:, None], len(chances))
                later = _sums(level.parent, np.einsum("nij,nj->ni", chances[level.span], pull), len(earlier))
                going_on = np.bincount(level.parent, level.assets, len(earlier))
        shares, by_shares = chain.first_shares, pull.sum(axis=0)[: self.size]
        by_misgrading = np.sum(by_shown * (shown_as - np.eye(self.states)))
        return value, by_chances, np.append(by_misgrading, (shares * (by_shares - shares @ by_shares))[1:])

    def _of_transitions(self, chain: Chain, chances: Floats) -> tuple[float, Floats, Floats]:
        chances = np.maximum(chances, 1e-100)
        if "misgrading" in self.parts:
            return self._hidden(chain, chances)
        return float(np.sum(self.counts * np.log(chances))), self.counts / chances, np.zeros(0)

    def log_likelihood(self, chain: Chain) -> tuple[float, Floats]:
        """With its slopes by the chain's parameters."""
        (source, target), drops = moves(self.size, chain.has_gone), self.size - 1
        if "age" not in self.parts:
            series = OneMatrix(generator(chain.rates, self.size, chain.has_gone), self.gaps)
            value, by_chances, by_own = self._of_transitions(chain, series.exponentials)
            by_rate = series.slopes(by_chances)
            return value, np.append((by_rate[source, target] - by_rate[source, source]) * chain.rates, by_own)
        exposures = chain.exposures(self.ages, self.gaps)
        value, by_chances, by_own = self._of_transitions(chain, exponentials(exposures))
        by_exposure = slopes_by_matrix(exposures, by_chances)
        by_move = (by_exposure[:, source, target] - by_exposure[:, source, source]) * chain.rates

        def worn(power: float) -> Floats:
            return wear_clock(self.ages + self.gaps, power) - wear_clock(self.ages, power)

        by_drops, by_upkeep = worn(chain.age_power) @ by_move[:, :drops], self.gaps @ by_move[:, drops:]
        by_power = (worn(chain.age_power + _STEP) - worn(chain.age_power - _STEP)) / (2 * _STEP)
        return value, np.r_[by_drops, by_upkeep, by_power @ by_move[:, :drops].sum(axis=1), by_own]
