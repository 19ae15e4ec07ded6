"""Lists one table's grades and assets, whatever its layout."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Floats, InputError, Ints
from spanlife.core.reading.inspections.dates import read_times
from spanlife.core.reading.inspections.identity import years_gone
from spanlife.core.reading.inspections.layout import GradeLayout, find_layout
from spanlife.core.reading.inspections.scales import is_blank
from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.ledgers.rows import id_keys
from spanlife.core.reading.ledgers.statuses import years_or_none
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.numbers import read_number, read_numbers, require_numbers
from spanlife.core.reading.tables.roles import assign_roles, list_headers
from spanlife.core.reading.tables.row_log import RowLog

_MOST_COUNTED = 5_000_000


class Entries(NamedTuple):
    rows: Ints
    times: Floats
    texts: pa.Array
    """With `rows` and `times`, one for each grade."""
    name: str
    used: dict[str, str]
    listing: pd.DataFrame
    """For each row of the table: key, id, built, age, gone and count."""


def _by_year(log: RowLog, by_year: dict[str, int]) -> tuple[Floats, pa.Array, dict[str, str]]:
    first, *_, last = sorted(by_year, key=by_year.__getitem__)
    log.note(f"The grades are in {len(by_year)} columns, one for each year from {by_year[first]} to {by_year[last]}.")
    texts = pa.concat_arrays([log.table.text(header) for header in by_year])
    return (
        np.repeat(list(by_year.values()), len(log.table)).astype(float),
        texts,
        {"first grade": first, "grade": last},
    )


def _row_grades(log: RowLog, layout: GradeLayout) -> tuple[pa.Array, str]:
    table = log.table
    if layout.ticked:
        marks = np.array(
            [table.map(header, lambda cell: not is_blank(cell) and cell != "0", bool) for header in layout.ticked]
        )
        log.reject(marks.sum(axis=0) > 1, "more than one grade is ticked")
        log.note(f"The grade is the one that is ticked among {', '.join(map(repr, layout.ticked))}.")
        grades = np.array(list(layout.ticked.values()))[marks.argmax(axis=0)]
        return pa.array(np.where(marks.any(axis=0), grades, "")), next(iter(layout.ticked))
    if layout.lowest_of:
        ratings = np.array(
            [table.map(header, lambda cell: read_number(cell.partition(" ")[0])) for header in layout.lowest_of]
        )
        lowest = np.where((ratings >= 0) & (ratings <= 9), ratings, 10).min(axis=0).astype(int)
        log.note(f"The grade is the lowest of {', '.join(map(repr, layout.lowest_of))}.")
        return pa.array(np.array([*"0123456789", ""])[lowest]), table.combine(layout.lowest_of)
    return table.text(layout.columns[role.GRADE]), layout.columns[role.GRADE]


def _counts(log: RowLog, header: str) -> Ints:
    counts = require_numbers(log, header, "the count", positive=True)
    log.reject(counts % 1 != 0, "the count is not a whole number", header)
    if counts[log.keep].sum() > _MOST_COUNTED:
        raise InputError(f"{header!r} counts more than {_MOST_COUNTED:,} assets.")
    log.note(f"Each row counts as the number of assets in {header!r}.")
    return np.where(log.keep, counts, 1).astype(int)


def read_entries(log: RowLog, year: int, now: int) -> Entries:
    """`year` is the edition's, or 0."""
    table, layout = log.table, find_layout(log.table)
    if not layout.has_grades:
        raise InputError(
            "No column was recognised as a condition grade (role 'grade'). Choose it from: "
            f"{list_headers(table, role.GRADE)}."
        )
    columns, rows = layout.columns, np.arange(len(table))
    log.warnings += layout.guesses
    dated = role.INSPECTED in columns and not year
    if year or (dated and role.ID in columns):
        columns.require(table, role.ID)
        log.reject(np.asarray(pc.equal(table.text(columns[role.ID]), "")), "the id is missing")
    used = {key: header for key, header in columns.headers.items() if dated or key != "inspected"}
    if layout.by_year:
        times, texts, graded = _by_year(log, layout.by_year)
        rows, used, listed_in = np.tile(rows, len(layout.by_year)), used | graded, np.full(len(table), times.max())
    else:
        texts, used["grade"] = _row_grades(log, layout)
        times = listed_in = (
            read_times(table, columns[role.INSPECTED], now) if dated else np.full(len(rows), year or np.nan)
        )
    for grade, date in layout.earlier.items() if dated else ():
        rows, times = np.append(rows, np.arange(len(table))), np.append(times, read_times(table, date, now))
        texts = pa.concat_arrays([texts, table.text(grade)])
        log.note(f"{grade!r} holds earlier grades, dated by {date!r}.")
    ids = table.text(columns[role.ID]) if role.ID in columns else pa.array([f"row {row}" for row in table.rows])
    distinct = ids.dictionary_encode()
    if count := role.ID not in columns and ledger_columns(table)[0].get(role.COUNT):
        used["count"] = count
    if age := role.BUILT not in columns and assign_roles(table, [role.AGE]).get(role.AGE):
        used["age"] = age
    if np.isfinite(gone := years_gone(table, listed_in, now)).any():
        used |= {name: each for name, each in ledger_columns(table)[0].headers.items() if name in ("removed", "status")}
    listing = {
        "key": id_keys(distinct.dictionary).take(distinct.indices).to_pandas(),
        "id": ids.to_pandas(),
        "built": years_or_none(table, columns.get(role.BUILT)),
        "age": read_numbers(log, age) if age else np.nan,
        "gone": gone,
        "count": _counts(log, count) if count else 1,
    }
    return Entries(rows, times, texts, used["grade"], used, pd.DataFrame(listing))
