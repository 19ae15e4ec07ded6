"""Which inspected assets have gone: by the register's word, or since their inspections stopped."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife.core.common import Bools, Ints
from spanlife.core.condition.inspections import Inspections

# A wait beyond this share of the gaps between inspections is a lapse.
_USUAL_GAPS = 0.99


def years_gone(found: Inspections, now: int) -> pd.Series:
    """For each asset, or NaN. An id that is inspected after its removal has a successor, and has not gone."""
    last = np.zeros(len(found.assets))
    rows = found.latest()
    last[found.asset[rows]] = np.nan_to_num(found.time[rows])
    return found.assets["gone"].where(lambda year: (year + 0.5 >= last) & (year <= now))


class Lapses(NamedTuple):
    rows: Ints
    """The last inspection of each asset that is not known to have gone."""
    lapsed: Bools
    is_poor: Bools

    @property
    def are_worse(self) -> bool:
        """Assets that went are mostly worse than the rest; those that only await their turn are not."""
        expected = self.is_poor.mean() * self.lapsed.sum()
        deviation = np.sqrt(expected * (1 - self.is_poor.mean()) * (1 - self.lapsed.mean()))
        return bool(self.is_poor[self.lapsed].sum() - expected > 3 * deviation)


def find_lapses(found: Inspections) -> Lapses:
    """Some asset must have been inspected twice."""
    rows = found.latest()
    patience = np.quantile(np.diff(found.time)[found.pairs], _USUAL_GAPS)
    rows = rows[found.assets["gone"].isna().to_numpy()[found.asset[rows]]]
    lapsed = found.time[rows] < found.time.max() - patience - 0.5
    return Lapses(rows, lapsed, found.state[rows] == len(found.states) - 1)
