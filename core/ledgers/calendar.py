"""Calendar years to ages: the observation window and the half-year convention."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from spanlife.core.common import Bools, Floats, InputError
from spanlife.core.life.lifetimes import Lifetimes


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

    def select(self, rows: Bools) -> "Ledger":
        return Ledger(*(getattr(self, field.name)[rows] for field in fields(self)))

    def recorded_window(self) -> Window:
        """From the first recorded removal to the latest year in the file."""
        last = np.nanmax([np.fmax.reduce(years) for years in (self.built, self.removed_by, self.observed_to)])
        return Window(
            int(np.nanmin([last, np.fmin.reduce(self.removed), np.fmin.reduce(self.observed_from)])), int(last)
        )

    def standing_at(self, year: int) -> Bools:
        """Which assets are known to stand at the end of this year."""
        return (self.built <= year) & ~(self.removed <= year) & ~(self.observed_to < year)

    def lifetimes(self, window: Window) -> Lifetimes:
        """Every asset must have been built by the window's end and not removed before its start."""
        first, last = np.fmax(self.observed_from, window.first), np.fmin(self.observed_to, window.last)
        removed = self.removed <= last
        if (removed & ((self.removed_by > last) | (self.removed < first))).any():
            raise InputError(
                f"The window {window} cuts through the years between two editions, in which removals are not dated. "
                "Start it the year after an edition, and end it in an edition's year."
            )
        lower = np.where(
            removed, np.maximum(self.removed - self.built - 0.5, 0), np.maximum(last - self.built, 0) + 0.5
        )
        upper = np.where(removed, self.removed_by - self.built + 0.5, np.inf)
        entry = np.clip(first - self.built - 0.5, 0, lower)
        return Lifetimes(entry, lower, upper, self.count, whole_years=True)
