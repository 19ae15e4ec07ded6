"""The assets that stand at the end of a year, with their replacement costs."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from spanlife.core.common import Floats, InputError, Ints, Settings, plural
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.remarks import Note

_OLDEST = 2000


class Costs(Settings):
    """A cost column; or a unit cost, times a size column if there is one."""

    unit_cost: float | None = Field(None, gt=0, le=1e15)
    size_column: str | None = None


@dataclass(frozen=True, eq=False)
class Stock:
    year: int
    rows: Ints
    """Indices into the records' lifetimes."""
    origin: Ints
    """Indices into the table's rows."""
    age: Floats
    count: Floats
    cost: Floats | None
    warnings: tuple[str, ...] = ()


def standing_stock(records: Records, year: int, costs: Costs) -> Stock:
    data, ledger, window, warnings = records.lifetimes, records.ledger, records.window, []
    if ledger and window:
        if year < window.first - 1 and data.removed:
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
        rows = np.flatnonzero(~data.is_removed)
        age = data.lower[rows]
        if records.unit not in ("years", "time units") or data.oldest > _OLDEST:
            raise InputError("A forecast by year needs ages in years.")
        warnings.append(Note(f"The table has no calendar years, so its ages are taken as years at the end of {year}."))
    if not len(rows):
        raise InputError(f"No asset stands at the end of {year}.")
    cost = _costs(records, rows, costs, warnings)
    return Stock(year, rows, records.origin[rows], age, data.count[rows], cost, tuple(warnings))


def _costs(records: Records, rows: Ints, costs: Costs, warnings: list[str]) -> Floats | None:
    header = costs.size_column if costs.unit_cost else records.columns.get(role.COST)
    if header is None:
        return np.full(len(rows), costs.unit_cost) if costs.unit_cost else None
    values, doubts = records.numbers(header)
    count = records.lifetimes.count[rows]
    values, known = values[rows] / count, (values[rows] > 0) & (values[rows] < 1e18)
    warnings += doubts + [Note(f"{header!r} is taken as each row's total, not as that of one asset.")] * int(
        (count != 1).any()
    )
    if not known.any():
        warnings.append(f"No standing asset has a number above zero in {header!r}, so there is no plan in money.")
        return None
    if not known.all():
        warnings.append(
            f"{header!r} is missing or zero for {plural((~known).sum(), 'asset')}. The others' mean is used."
        )
    return np.where(known, values, values[known].mean()) * (costs.unit_cost or 1)
