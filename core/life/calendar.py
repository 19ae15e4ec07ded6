"""Calendar years to ages: the observation window and the half-year convention."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spanlife.core.common import Bools, Floats, InputError, Ints
from spanlife.core.life.lifetimes import Lifetimes

DAY = 1 / 365.25
# Registers often write these for "unknown".
_FILLER_YEARS = (1800, 1899, 1900, 1901)


class Window(NamedTuple):
    """The calendar years, both included, in which every removal was recorded."""

    first: int
    last: int

    def __str__(self) -> str:
        return f"{self.first}–{self.last}"


@dataclass(frozen=True, eq=False)
class Ledger:
    """Calendar years for each asset; NaN where there is none."""

    built: Floats
    removed: Floats
    removed_by: Floats
    """Equals `removed`, unless the removal is known only to lie between two years."""
    observed_from: Floats
    """With `observed_to`, narrows the window for an asset that joined or left the register."""
    observed_to: Floats
    count: Floats
    into_built: Floats | None = None
    into_removed: Floats | None = None
    """How far into their years those two dates lie, where lives are counted to the day."""

    def select(self, rows: Bools | Ints) -> "Ledger":
        return Ledger(**{name: values[rows] for name, values in vars(self).items() if values is not None})

    def recorded_window(self) -> Window:
        """From the first recorded removal to the latest year in the file."""
        last = np.nanmax([np.fmax.reduce(years) for years in (self.built, self.removed_by, self.observed_to)])
        return Window(
            int(np.nanmin([last, np.fmin.reduce(self.removed), np.fmin.reduce(self.observed_from)])), int(last)
        )

    def standing_at(self, year: int) -> Bools:
        """Which assets are known to stand at the end of this year."""
        return (self.built <= year) & ~(self.removed <= year) & ~(self.observed_to < year)

    @property
    def _start(self) -> Floats:
        """A bare year stands for its middle."""
        return np.asarray(self.built + (0.5 if self.into_built is None else np.nan_to_num(self.into_built, nan=0.5)))

    def age_at(self, year: int | Floats) -> Floats:
        """At the end of that year."""
        return np.asarray(year + 1 - self._start)

    def lifetimes(self, window: Window) -> Lifetimes:
        """Every asset must have been built by the window's end and not removed before its start."""
        first, last = np.fmax(self.observed_from, window.first), np.fmin(self.observed_to, window.last)
        removed = self.removed <= last
        if (removed & ((self.removed_by > last) | (self.removed < first))).any():
            raise InputError(
                f"The window {window} cuts through the years between two editions, in which removals are not dated. "
                "Start it the year after an edition, and end it in an edition's year."
            )
        if self.into_removed is not None:
            return self._to_the_day(first, last, removed, self.into_removed)
        lower = np.where(
            removed, np.maximum(self.removed - self.built - 0.5, 0), np.maximum(last - self.built, 0) + 0.5
        )
        upper = np.where(removed, self.removed_by - self.built + 0.5, np.inf)
        entry = np.clip(first - self.built - 0.5, 0, lower)
        return Lifetimes(entry, lower, upper, self.count, whole_years=True)

    def _to_the_day(self, first: Floats, last: Floats, removed: Bools, into_removed: Floats) -> Lifetimes:
        """A removal with a bare year falls anywhere within that year."""
        start = self._start
        entry, exact = np.maximum(first - start, 0), self.removed + into_removed - start
        is_exact = removed & np.isfinite(exact)
        lower = np.where(is_exact, exact, np.where(removed, self.removed, last + 1) - start)
        lower = np.maximum(lower, entry + DAY * is_exact)
        upper = np.where(removed, np.maximum(self.removed_by + 1 - start, lower + DAY), np.inf)
        return Lifetimes(entry, lower, np.where(is_exact, lower, upper), self.count)


def find_heaps(built: Floats) -> dict[int, int]:
    """Years with far more assets than their neighbours, as when one stands in for "unknown"."""
    counts = np.bincount(built.astype(int), minlength=int(built.max(initial=0)) + 6)
    heaps = {}
    for year in np.flatnonzero(counts >= 5).tolist():
        nearby = np.sort(np.delete(counts[year - 5 : year + 6], 5))
        if year in _FILLER_YEARS:
            heaped = counts[year] > 5 * (nearby[-3] + 1)
        else:
            heaped = counts[year] > max(4 * (nearby[-2] + 3), 0.02 * len(built)) and np.count_nonzero(counts) > 15
        if heaped:
            heaps[year] = int(counts[year])
    return heaps
