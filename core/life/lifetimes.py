"""The one validated form of life data that every estimate takes."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from spanlife.core.common import Bools, Floats, InputError, Ints

# Rows that stay in the processor's cache together.
BLOCK = 32_768


@dataclass(frozen=True, eq=False)
class Lifetimes:
    """`count` assets, watched from the age `entry`, whose life ended between `lower` and `upper`.

    `upper` equals `lower` for an exact age, and is infinite for an asset that still stood at `lower`.
    With `whole_years`, the whole age a stands for the interval (a - 0.5, a + 0.5], cut at 0.
    """

    entry: Floats
    lower: Floats
    upper: Floats
    count: Floats
    whole_years: bool = False

    @classmethod
    def exact(cls, time: ArrayLike, event: ArrayLike, entry: ArrayLike = 0, count: ArrayLike = 1) -> Self:
        """From exact ages. An asset is at risk while entry < age <= time; `event` is 1 where it was removed."""
        counts = np.asarray(count, float)
        time, entry, count, event = np.broadcast_arrays(
            np.asarray(time, float), np.asarray(entry, float), counts, event
        )
        if not (entry.min(initial=0) >= 0 and np.isfinite(time.max(initial=0)) and (time >= entry).all()):
            raise InputError("time and entry must be finite, with 0 <= entry <= time.")
        removed = event if event.dtype == bool else event == 1
        if (removed is not event and not (removed | (event == 0)).all()) or (removed & (time == entry)).any():
            raise InputError("event must be 0 or 1, and a removal must come after its entry.")
        if not (np.isfinite(counts) & (counts >= 0)).all():
            raise InputError("count must be finite and not negative.")
        with np.errstate(divide="ignore", invalid="ignore"):
            upper = np.asarray(time / removed)  # infinite where it stands, in a quarter of np.where's time
        lifetimes = cls(entry, time, np.fmin(upper, np.inf, out=upper), count)
        return lifetimes if counts.all() else lifetimes.select(count > 0)

    @property
    def is_removed(self) -> Bools:
        return np.isfinite(self.upper)

    @property
    def assets(self) -> float:
        return round(float(self.count.sum()), 6)

    @property
    def removed(self) -> float:
        return round(float(self.count[self.is_removed].sum()), 6)

    @property
    def age(self) -> Floats:
        """The age at removal (the middle of its interval) or when last seen; whole where the data are."""
        if not self.whole_years:
            return np.where(self.is_removed, (self.lower + self.upper) / 2, self.lower)
        return np.where(self.is_removed, (np.ceil(self.lower) + self.upper - 0.5) / 2, self.lower - 0.5)

    @property
    def oldest(self) -> float:
        return float(self.age.max())

    def select(self, rows: Bools | Ints) -> Self:
        return replace(
            self, entry=self.entry[rows], lower=self.lower[rows], upper=self.upper[rows], count=self.count[rows]
        )

    def without_removals(self, rows: Bools) -> Self:
        """These removals become assets that stood until then. In an interval, they are at risk for half of it."""
        others = rows & self.is_removed
        lower = np.where(others, (self.lower + self.upper) / 2, self.lower)
        return replace(self, lower=lower, upper=np.where(others, np.inf, self.upper), whole_years=False)

    def counting_only(self, removals: Bools) -> Self:
        """With no other removals than these, and rows that are alike as one."""
        own, rest = self.select(removals).merged(), self.select(~removals).merged()
        rest = rest.without_removals(rest.is_removed)
        fields = ("entry", "lower", "upper", "count")
        entry, lower, upper, count = (np.append(getattr(own, name), getattr(rest, name)) for name in fields)
        return type(self)(entry, lower, upper, count)

    def merged(self) -> Self:
        """Whole-year rows that are alike as one, so that the cost of a fit does not grow with the ledger."""
        if not self.whole_years:
            return self._tallied()
        base = 2.0**16
        codes, keys = pd.factorize(
            ((2 * self.entry * base + 2 * self.lower) * base + np.minimum(2 * self.upper, base - 1)).astype(np.int64)
        )
        example = np.empty(len(keys), np.intp)
        example[codes] = np.arange(len(codes))
        return replace(self.select(example), count=np.bincount(codes, self.count, len(keys)))

    def _tallied(self) -> Self:
        """Exact ages that are small whole numbers, counted by entry, age and outcome. Other data stay as they are."""
        if len(self.lower) < BLOCK:
            return self
        totals = np.zeros(2**17)
        for start in range(0, len(self.lower), BLOCK):
            rows = slice(start, start + BLOCK)
            entry, lower, upper = self.entry[rows], self.lower[rows], self.upper[rows]
            with np.errstate(invalid="ignore"):
                first, last = entry.astype(np.uint8), lower.astype(np.uint8)
            stands = upper == np.inf
            if not ((first == entry) & (last == lower) & (stands | (upper == lower))).all():
                return self
            np.add.at(totals, last.astype(np.uint32) << 9 | first.astype(np.uint32) << 1 | stands, self.count[rows])
        used = np.flatnonzero(totals > 0)
        age = (used >> 9).astype(float)
        return type(self)((used >> 1 & 255).astype(float), age, np.where(used & 1, np.inf, age), totals[used])
