"""Reads which assets stand, and what each costs to replace."""

from dataclasses import replace

import numpy as np

from spanlife.core.common import Settings
from spanlife.core.life.stock import Stock, priced, standing_stock
from spanlife.core.options import option
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.ledgers.register import as_known_in
from spanlife.core.reading.tables import vocabulary as role


class Costs(Settings):
    """A cost column; or a unit cost, times a size column if there is one."""

    unit_cost: float | None = option(
        None, "Unit cost", step=100.0, flag="--unit-cost AMOUNT", help="In place of a cost column.", gt=0, le=1e15
    )
    size_column: str | None = option(
        None, "For each", flag="--size HEADER", help="The column that the unit cost is multiplied by."
    )


def stock_in(records: Records, year: int, costs: Costs | None = None) -> Stock:
    """What stands at the end of this year, by all that the file records until then, even after the window."""
    current = as_known_in(records, year)
    stock = standing_stock(current, year)
    if costs is None:
        return stock
    header = costs.size_column if costs.unit_cost else current.columns.get(role.COST)
    if header is None:
        return replace(stock, cost=np.full(len(stock.rows), costs.unit_cost)) if costs.unit_cost else stock
    values, doubts = current.numbers(header)
    return priced(replace(stock, warnings=(*stock.warnings, *doubts)), header, values[stock.rows], costs.unit_cost or 1)
