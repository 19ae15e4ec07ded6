"""The assets that stand at the end of a year, with their replacement costs."""

from dataclasses import dataclass, replace

import numpy as np

from spanlife.core.common import Floats, InputError, Ints, plural
from spanlife.core.life.data import LifeData
from spanlife.core.remarks import Note

_OLDEST = 2000
"""Greater ages are hours or cycles, and not years."""
_DEAREST = 1e18
"""A greater cost is a placeholder."""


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


def priced(stock: Stock, name: str, totals: Floats, unit_cost: float) -> Stock:
    """With each asset's cost. `totals` are the rows' costs or sizes, which the user knows by `name`."""
    known = (totals > 0) & (totals < _DEAREST)
    warnings = list(stock.warnings)
    if (stock.count != 1).any():
        warnings.append(Note(f"{name!r} is taken as each row's total, not as that of one asset."))
    if not known.any():
        warnings.append(f"No standing asset has a number above zero in {name!r}, so there is no plan in money.")
        return replace(stock, warnings=tuple(warnings))
    if not known.all():
        warnings.append(f"{name!r} is missing or zero for {plural((~known).sum(), 'asset')}. The others' mean is used.")
    each = totals / stock.count
    return replace(stock, cost=np.where(known, each, each[known].mean()) * unit_cost, warnings=tuple(warnings))
