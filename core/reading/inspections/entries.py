"""Lists one table's grades and assets, whatever its layout."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Floats, InputError, Ints, plural
from spanlife.core.reading.inspections.dates import read_times
from spanlife.core.reading.inspections.layout import GradeLayout, find_layout, register_columns
from spanlife.core.reading.inspections.scales import OUTSIDE, ScaleSettings, find_scale, is_blank, recognise
from spanlife.core.reading.ledgers.checks import check_statuses, check_years_built
from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.ledgers.rows import id_keys
from spanlife.core.reading.ledgers.statuses import Status, read_statuses
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.numbers import read_counts, read_numbers
from spanlife.core.reading.tables.roles import Columns, missing_column
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import quoted
from spanlife.core.reading.tables.years import years_or_none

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


def _worst(table: Table, parts: Sequence[str], settings: ScaleSettings) -> pa.Array:
    """Each row's cell from its worst part. US ratings are known from any one part's name."""
    encoded = pa.concat_arrays([table.text(header) for header in parts]).dictionary_encode()
    words, codes = encoded.dictionary.to_pylist(), encoded.indices.to_numpy().reshape(len(parts), -1)
    counts = np.bincount(codes.ravel())
    is_stated = settings.known or settings.grades or settings.cuts
    header = "+".join(parts)
    if not is_stated and any(recognise(words, counts, each) == "us" for each in parts):
        settings = settings.model_copy(update={"known": "us"})
    scale = find_scale(words, counts, header, settings, table.meanings(header))
    # A cell that is off the scale counts only where no part has a grade.
    rank = np.select([scale.codes >= 0, scale.codes == OUTSIDE], [scale.codes + 1.0, 0.5])
    return encoded.dictionary.take(np.take_along_axis(codes, rank[codes].argmax(axis=0)[None], 0)[0])


def _row_grades(log: RowLog, layout: GradeLayout, settings: ScaleSettings) -> tuple[pa.Array, str]:
    table = log.table
    if layout.ticked:
        marks = ~np.array([table.mask(each, lambda cell: is_blank(cell) or cell == "0") for each in layout.ticked])
        log.reject(marks.sum(axis=0) > 1, "more than one grade is ticked")
        log.note(f"The grade is the one that is ticked among {quoted(layout.ticked)}.")
        grades = np.array(list(layout.ticked.values()))[marks.argmax(axis=0)]
        return pa.array(np.where(marks.any(axis=0), grades, "")), "+".join(layout.ticked)
    if layout.worst_of:
        log.note(f"The grade is the worst of {quoted(layout.worst_of)}.")
        return _worst(table, layout.worst_of, settings), "+".join(layout.worst_of)
    return table.text(layout.columns[role.GRADE]), layout.columns[role.GRADE]


def _counts(log: RowLog, header: str) -> Ints:
    counts = read_counts(log, header)
    log.reject(counts % 1 != 0, "the count is not a whole number", header)
    if counts[log.keep].sum() > _MOST_COUNTED:
        raise InputError(f"{header!r} counts more than {_MOST_COUNTED:,} assets.")
    return np.where(log.keep, counts, 1).astype(int)


def _from_ages(log: RowLog, header: str, ids: pa.Array, now: int) -> tuple[Floats, Floats]:
    """Times and years built, where inspections are dated by age. Each asset's last is taken as of this year."""
    ages = pd.Series(read_numbers(log, header))
    built = now - ages.groupby(ids.dictionary_encode().indices.to_numpy()).transform("max")
    log.note(f"{header!r} holds ages. Each asset's last inspection is taken to be from {now}.")
    return (built + ages).to_numpy(), built.to_numpy()


def _years_gone(log: RowLog, columns: Columns, times: Floats, now: int, graded_by: Collection[str]) -> Floats:
    """For each row whose asset has gone, the year: its own, or else the row's time, or else 0. NaN elsewhere."""
    table = log.table
    status = columns.get(role.STATUS)
    years = years_or_none(table, columns.get(role.REMOVED))
    says = read_statuses(table, status, years_or_none(table, ledger_columns(table).get(role.BUILT)), years, now).of_row
    if status not in graded_by:
        check_statuses(log, status, says, np.isnan(years))
    undated = np.isin(says, (Status.REMOVED, Status.NEVER_BUILT)) & np.isnan(years)
    return np.where(undated, np.nan_to_num(times), np.where(says == Status.STANDING, np.nan, years))


def read_entries(log: RowLog, year: int, now: int, settings: ScaleSettings, excluded: Sequence[int]) -> Entries:
    """`year` is the edition's, or 0."""
    table, layout = log.table, find_layout(log.table)
    if not layout.has_grades:
        raise missing_column(table, role.GRADE)
    columns, rows = layout.columns, np.arange(len(table))
    log.warnings += columns.remarks
    dated = role.INSPECTED in columns and not year
    if year or (dated and role.ID in columns):
        columns.require(table, role.ID)
        log.reject(np.asarray(pc.equal(table.text(columns[role.ID]), "")), "the id is missing")
    used = {key: header for key, header in columns.headers.items() if dated or key != "inspected"}
    ids = table.text(columns[role.ID]) if role.ID in columns else pa.array([f"row {row}" for row in table.rows])
    built = years_or_none(table, columns.get(role.BUILT))
    if layout.by_year:
        years = list(layout.by_year.values())
        used["grade"] = layout.headers()["grade"]
        log.note(f"The grades are in {len(years)} columns, one for each year from {min(years)} to {max(years)}.")
        texts = pa.concat_arrays([table.text(header) for header in layout.by_year])
        rows = np.tile(rows, len(years))
        times = np.repeat(years, len(table)).astype(float)
    else:
        texts, used["grade"] = _row_grades(log, layout, settings)
        times = read_times(table, columns[role.INSPECTED], now) if dated else np.full(len(rows), year or np.nan)
    listed_in = times.max() if layout.by_year else times
    if dated and table.options.units.get("inspected") == "age":
        times, built = _from_ages(log, columns[role.INSPECTED], ids, now)
    for grade, date in layout.earlier.items() if dated else ():
        rows, times = np.append(rows, np.arange(len(table))), np.append(times, read_times(table, date, now))
        texts = pa.concat_arrays([texts, table.text(grade)])
        log.note(f"{grade!r} holds earlier grades, dated by {date!r}.")
    distinct = ids.dictionary_encode()
    if role.BUILT in columns:
        is_first = ~pd.Series(distinct.indices.to_numpy()).duplicated().to_numpy()
        check_years_built(log, columns[role.BUILT], built, excluded, log.keep & is_first)
    if unknown := int(np.isin(built, excluded).sum()):
        log.note(f"The year built is taken as unknown in {plural(unknown, 'row')}, as you set.")
        built = np.where(np.isin(built, excluded), np.nan, built)
    more = register_columns(table)
    gone = _years_gone(log, more, listed_in, now, table.pieces(layout.headers()["grade"]))
    if np.isnan(gone).all():
        more[role.REMOVED] = more[role.STATUS] = None
    listing = {
        "key": id_keys(distinct.dictionary).take(distinct.indices).to_pandas(),
        "id": ids.to_pandas(),
        "built": built,
        "age": read_numbers(log, more[role.AGE]) if role.AGE in more else np.nan,
        "gone": gone,
        "count": _counts(log, more[role.COUNT]) if role.COUNT in more else 1,
    }
    return Entries(rows, times, texts, used["grade"], used | more.headers, pd.DataFrame(listing))
