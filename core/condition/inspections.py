"""Each asset's grades over time."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from spanlife.core.common import Bools, Floats, Ints

# A greater age comes from a placeholder for the year built.
_OLDEST = 1000


@dataclass(frozen=True, eq=False)
class Inspections:
    """In order of asset, and then of time. A time is NaN where the table gives none."""

    states: tuple[str, ...]
    asset: Ints
    time: Floats
    state: Ints
    assets: pd.DataFrame
    """id, built or `age` when inspected, the year `gone`, and the `table` (edition) and `row` of its latest listing.
    With editions, `vanished` is the year of the first edition that no longer lists it."""

    @cached_property
    def pairs(self) -> Ints:
        """The first of each two successive inspections of an asset."""
        return np.flatnonzero(self.asset[1:] == self.asset[:-1])

    def listed_in(self, year: int) -> Bools:
        """Which assets are in the latest register, and had not gone by that year."""
        return np.asarray((self.assets["table"] == self.assets["table"].max()) & ~(self.assets["gone"] <= year))

    def latest(self, until: float = np.inf) -> Ints:
        """Each asset's last inspection up to the end of that year."""
        rows = np.flatnonzero(~(self.time > until + 0.5))
        return rows[np.append(np.diff(self.asset[rows]) != 0, True)] if len(rows) else rows

    def ages(self, rows: Ints) -> Floats:
        """At these inspections. NaN where the year built is unknown, or is that of a later structure."""
        if "built" not in self.assets:
            return np.full(len(rows), np.nan)
        built = self.assets["built"].to_numpy(float)
        if self.assets["age"].count():
            last, latest = np.full(len(built), np.nan), self.latest()
            last[self.asset[latest]] = self.time[latest]
            built = np.where(np.isnan(built), last - self.assets["age"].to_numpy(float), built)
        ages = self.time[rows] - built[self.asset[rows]]
        return np.where((ages > -0.5) & (ages < _OLDEST), np.maximum(ages, 0), np.nan)

    def left(self) -> Floats:
        """For each asset, the year by which it had left the register. NaN for those that have not."""
        return np.asarray(self.assets.reindex(columns=["gone", "vanished"]).min(axis=1), float)

    def of_assets(self, kept: Bools) -> "Inspections":
        rows = kept[self.asset]
        return replace(self, asset=self.asset[rows], time=self.time[rows], state=self.state[rows])

    def repeated(self, counts: Ints) -> Self:
        """Each asset becomes so many, which all have its grades."""
        if (counts == 1).all():
            return self
        copies = counts[self.asset]
        entry = np.repeat(np.arange(len(copies)), copies)
        copy = np.arange(len(entry)) - (copies.cumsum() - copies)[entry]
        asset = (counts.cumsum() - counts)[self.asset[entry]] + copy
        order = np.argsort(asset, kind="stable")
        assets = self.assets.iloc[np.repeat(np.arange(len(counts)), counts)].reset_index(drop=True)
        rows = entry[order]
        return replace(self, asset=asset[order], time=self.time[rows], state=self.state[rows], assets=assets)


def in_order(rows: Ints, asset: Ints, time: Floats, state: Ints) -> tuple[Ints, Ints]:
    """These inspections by asset and time, with one for each date; and those left out since their grades clash."""
    order = rows[np.lexsort((state[rows], time[rows], asset[rows]))]
    same_date = np.append(False, (np.diff(asset[order]) == 0) & (np.diff(time[order]) == 0))[: len(order)]
    occasion = np.cumsum(~same_date)
    clashing = np.isin(occasion, occasion[same_date & (np.diff(state[order], prepend=0) != 0)])
    return order[~clashing & ~same_date], order[clashing]
