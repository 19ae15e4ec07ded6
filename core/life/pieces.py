"""Splits lives at the editions of an inventory, so that each piece can be fitted on what was known at its start."""

from dataclasses import dataclass, replace

import numpy as np

from spanlife.core.common import Floats, Ints
from spanlife.core.life.data import LifeData


@dataclass(frozen=True, eq=False)
class Pieces:
    data: LifeData
    life: Ints
    """The lifetime that each piece is of."""
    start: Ints | None = None
    """The year of the edition at which it starts, if there are editions."""

    @property
    def share(self) -> Floats:
        """Of its assets, so that each asset counts once over all its pieces."""
        return np.asarray(self.data.lifetimes.count / np.bincount(self.life)[self.life])


def pieces_of(data: LifeData, years: tuple[int, ...] = ()) -> Pieces:
    """With no editions, each life is one piece. Together the pieces have the likelihood of the whole lives."""
    if not (years and data.ledger and data.window):
        return Pieces(data, np.arange(len(data.origin)))
    ledger, starts = data.ledger, np.array(years)[:, None]
    is_first = starts == ledger.observed_from - 1
    goes_on = (starts >= ledger.observed_from) & (starts < np.fmin(ledger.removed, ledger.observed_to))
    edition, life = np.nonzero(is_first | goes_on)
    start, end = starts[edition, 0], np.append(years[1:], years[-1])[edition]
    own = ledger.select(life)
    own = replace(own, observed_from=start + 1.0, observed_to=np.fmin(own.observed_to, end))
    split = LifeData(lifetimes=own.lifetimes(data.window), origin=data.origin[life], ledger=own, window=data.window)
    return Pieces(split, life, start)
