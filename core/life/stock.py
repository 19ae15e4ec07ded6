"""The assets that stand at the end of a year, with their replacement costs."""

from dataclasses import dataclass

import numpy as np

from spanlife.core.common import Floats, InputError, Ints
from spanlife.core.life.data import LifeData
from spanlife.core.remarks import Note

_OLDEST = 2000
"""Greater ages are hours or cycles, and not years."""


@dataclass(frozen=True, eq=False)
class Stock:
    year: int
    rows: Ints
    """Indices into the lifetimes."""
    origin: Ints
    """Indices into the source's rows."""
    age: Floats
    count: Floats
    cost: Floats | None
    warnings: tuple[str, ...] = ()


def standing_stock(data: LifeData, year: int) -> Stock:
    lifetimes, ledger, window = data.lifetimes, data.ledger, data.window
    warnings: list[str] = []
    if ledger and window:
        if year < window.first - 1 and lifetimes.removed:
            raise InputError(
                f"The stock at the end of {year} is not known: removals are on record only from {window.first}."
            )
        rows = np.flatnonzero(ledger.standing_at(min(year, window.last)))
        age = ledger.age_at(year)[rows]
        if year > window.last + 1:
            warnings.append(
                f"The ledger ends in {window.last}. All that stood then is taken to stand at the end of {year}."
            )
    else:
        rows = np.flatnonzero(~lifetimes.is_removed & data.is_last_period)
        age = lifetimes.lower[rows]
        if data.unit not in ("years", "time units") or lifetimes.oldest > _OLDEST:
            raise InputError("A forecast by year needs ages in years.")
        warnings.append(Note(f"The table has no calendar years, so its ages are taken as years at the end of {year}."))
    if not len(rows):
        raise InputError(f"No asset stands at the end of {year}.")
    return Stock(year, rows, data.origin[rows], age, lifetimes.count[rows], None, tuple(warnings))
