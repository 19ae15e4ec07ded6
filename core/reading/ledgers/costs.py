"""Reads what each standing asset costs to replace."""

from dataclasses import replace

import numpy as np

from spanlife.core.common import Settings, plural
from spanlife.core.life.stock import Stock
from spanlife.core.options import option
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.remarks import Note


class Costs(Settings):
    """A cost column; or a unit cost, times a size column if there is one."""

    unit_cost: float | None = option(
        None, "Unit cost", step=100.0, flag="--unit-cost AMOUNT", help="In place of a cost column.", gt=0, le=1e15
    )
    size_column: str | None = option(
        None, "For each", flag="--size HEADER", help="The column that the unit cost is multiplied by."
    )


_DEAREST = 1e18
"""A greater cost is a placeholder."""


def with_costs(stock: Stock, records: Records, costs: Costs) -> Stock:
    """The stock is as it was where neither the settings nor the ledger give a cost."""
    header = costs.size_column if costs.unit_cost else records.columns.get(role.COST)
    if header is None:
        return replace(stock, cost=np.full(len(stock.rows), costs.unit_cost)) if costs.unit_cost else stock
    values, doubts = records.numbers(header)
    totals = values[stock.rows]
    known = (totals > 0) & (totals < _DEAREST)
    warnings = [*stock.warnings, *doubts]
    if (stock.count != 1).any():
        warnings.append(Note(f"{header!r} is taken as each row's total, not as that of one asset."))
    if not known.any():
        warnings.append(f"No standing asset has a number above zero in {header!r}, so there is no plan in money.")
        return replace(stock, warnings=tuple(warnings))
    if not known.all():
        lacking = plural((~known).sum(), "asset")
        warnings.append(f"{header!r} is missing or zero for {lacking}. The others' mean is used.")
    each = totals / stock.count
    cost = np.where(known, each, each[known].mean()) * (costs.unit_cost or 1)
    return replace(stock, cost=cost, warnings=tuple(warnings))
