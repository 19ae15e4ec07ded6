"""What each column holds: how full it is, its range and its values."""

from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from spanlife.core.reading.tables.content import holds_dates, holds_numbers
from spanlife.core.reading.tables.numbers import numbers_in
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.years import read_years

MOST_VALUES = 60


class Profile(NamedTuple):
    filled: int
    distinct: int
    span: tuple[float, float] | None
    """The least and the greatest year or number."""
    counts: dict[str, int]
    """Of the commonest values, the commonest first. A blank is one."""


def profile(table: Table, header: str) -> Profile:
    def work_out() -> Profile:
        tally = pc.value_counts(table.text(header))
        values, counts = tally.field("values"), tally.field("counts").to_numpy()
        commonest = np.argsort(-counts, kind="stable")[:MOST_VALUES]
        blanks = int(counts[np.asarray(pc.equal(values, ""))].sum())
        numbers = np.zeros(0)
        if holds_dates(table, header):
            numbers = read_years(table, header).values
        elif holds_numbers(table, header):
            numbers = numbers_in(table, header)
        span = (float(np.nanmin(numbers)), float(np.nanmax(numbers))) if np.isfinite(numbers).any() else None
        listed = dict(zip(values.take(commonest).to_pylist(), counts[commonest].tolist(), strict=True))
        return Profile(len(table) - blanks, len(values) - (blanks > 0), span, listed)

    return table.cached(("profile", header, table.options.decimal, table.options.two_digit_from), work_out)
