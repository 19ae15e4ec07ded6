"""Each asset's grades over time."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from spanlife.core.common import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Inspections:
    """In order of asset, and then of time. A time is NaN where the table gives none."""

    states: tuple[str, ...]
    asset: Ints
    time: Floats
    state: Ints
    assets: pd.DataFrame
    """id, built or `age` when inspected, the year `gone`, and the `table` (edition) and `row` of its latest listing."""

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

    def of_assets(self, kept: Bools) -> "Inspections":
        rows = kept[self.asset]
        return replace(self, asset=self.asset[rows], time=self.time[rows], state=self.state[rows])
