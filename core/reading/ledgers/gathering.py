"""Gathers one ledger from the sheets and files that hold it."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import PurePath

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.ledgers.events import lists_events_of, names_a_removal, with_events
from spanlife.core.reading.ledgers.statuses import Status, read_statuses, status_in_words
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.joining import (
    chosen_tables,
    filled_with,
    join,
    other_sheets,
    sheet_guess,
    with_own_columns,
)
from spanlife.core.reading.tables.roles import missing_column
from spanlife.core.reading.tables.table import Part, Table
from spanlife.core.reading.tables.words import fold
from spanlife.core.reading.tables.years import NULL_YEAR, Cell, read_years, years_or_none
from spanlife.core.remarks import Change, Doubt, Note, prefixed

# A sheet in which fewer assets have been built lists plans.
_FEW_BUILT = 0.2
# By the share that has gone, a sheet lists the standing, both, or the removed.
_SOME_GONE = 0.3
_ALL_GONE = 0.9
_NONE_GONE = 0.02
# Sheets of one register share this much of their headers.
_LIKE_HEADERS = 0.6


def gather_ledger(tables: Sequence[Table]) -> Table:
    """Where the user chose no sheet, one of the standing and one of the removed are joined unasked."""
    parts, remarks = list[Table](), list[str]()
    for table in _with_listed_removals(chosen := chosen_tables(tables)):
        # A list of removals that is part of the table already is neither another sheet nor unread.
        others, notes = other_sheets(table, partial(_could_belong, table) if table in chosen else _has_a_start)
        notes, offered = notes if table in chosen else [], with_own_columns([table, *others])
        sheets = [each for each in offered if not others or _lists_assets(each)] or [table]
        named = [each for each in sheets if _has_a_start(each.headers) or names_a_removal(each.headers)]
        read, said = _choose(named if len(sheets) > 1 and named else sheets)
        parts += read
        remarks += [*notes, *said, *_left_over(offered, named or sheets, read[0])]
    whole = _joined(parts) if len(parts) > 1 else parts[0]
    return whole.with_remarks(*remarks)


def _with_listed_removals(tables: list[Table]) -> list[Table]:
    """A lone register takes its removals from lists of events, in other files or sheets."""

    def is_list(headers: Sequence[str]) -> bool:
        return names_a_removal(headers) and not _has_a_start(headers)

    def lists_events(table: Table) -> bool:
        others = (other for other in tables if other is not table and role.REMOVED not in ledger_columns(other))
        return is_list(table.headers) or any(_lists_assets(other) and lists_events_of(other, table) for other in others)

    lists = list(filter(lists_events, tables))
    registers = [table for table in tables if table not in lists]
    if len(tables) == 1:
        # The user's filter is on the register's columns, which a list lacks.
        clear = [Change(f"file:{tables[0].slot}", ("where",), None)] if tables[0].options.where else []
        lists = lists + other_sheets(tables[0].changed(clear), is_list)[0]
        registers = registers or other_sheets(tables[0], _has_a_start)[0]
    whole = with_events(registers[0], lists) if lists and len(registers) == 1 else None
    return [whole] if whole else tables


def _has_a_start(headers: Sequence[str]) -> bool:
    return any(role.BUILT.match(header) or role.BUILT.hints_at(header) for header in headers)


def _could_belong(table: Table, headers: Sequence[str]) -> bool:
    """In any language, a sheet that has this table's year built is of its kind."""
    return _has_a_start(headers) or names_a_removal(headers) or ledger_columns(table).get(role.BUILT) in headers


def _left_over(offered: list[Table], weighed: list[Table], read: Table) -> list[str]:
    """A sheet of removals that cannot be used is a doubt, unless the ledger has removals of its own."""
    remarks = list[str]()
    for sheet in offered if len(offered) > 1 else ():
        if sheet in weighed or sheet.title == read.title:
            continue
        if names_a_removal(sheet.headers) and role.REMOVED not in ledger_columns(read):
            text = f"{sheet.title!r} is not read: it lists removals, but no years built, nor ids of {read.title!r}."
            remarks.append(Doubt(text, "unread-removals", slot=read.slot))
        else:
            remarks.append(Note(f"Not read, since no year built was found in it: {sheet.title!r}."))
    return remarks


def _lists_assets(table: Table) -> bool:
    columns = ledger_columns(table)
    return role.BUILT in columns and bool(np.isfinite(read_years(table.thinned(), columns[role.BUILT]).values).any())


def _lists(table: Table) -> Status:
    """Whether a table lists the standing, the removed or plans; UNCLEAR where it lists some of each."""
    columns = ledger_columns(table)
    sample = table.thinned()
    year = datetime.date.today().year
    built = read_years(sample, columns[role.BUILT]).values
    removed = years_or_none(sample, columns.get(role.REMOVED))
    says = read_statuses(sample, columns.get(role.STATUS), built, removed, year).of_row
    stood = (built <= year) & (says != Status.NEVER_BUILT)
    has_gone = (removed <= year) & (says != Status.STANDING)
    dated = (stood & has_gone).sum() / max(stood.sum(), 1)
    gone = (stood & (has_gone | (says == Status.REMOVED))).sum() / max(stood.sum(), 1)
    named = status_in_words(PurePath(table.title).stem if table.title != table.layout.sheet else table.title)
    if stood.sum() < _FEW_BUILT * np.isfinite(built).sum() or (named == Status.NEVER_BUILT and gone < _SOME_GONE):
        return Status.NEVER_BUILT
    is_named_gone = named in (Status.REMOVED, Status.NEVER_BUILT)
    if gone >= _ALL_GONE or (is_named_gone and (gone >= _SOME_GONE or role.REMOVED not in columns)):
        return Status.REMOVED
    return Status.STANDING if dated <= _NONE_GONE and gone < _SOME_GONE else Status.UNCLEAR


def _choose(sheets: list[Table]) -> tuple[list[Table], list[str]]:
    if len(sheets) == 1:
        return sheets, []
    by_kind: dict[Status, list[Table]] = defaultdict(list)
    for sheet in (sheets := sorted(sheets, key=len, reverse=True)):
        by_kind[_lists(sheet)].append(sheet)
    standing, removed, mixed = by_kind[Status.STANDING], by_kind[Status.REMOVED], by_kind[Status.UNCLEAR]
    read = [*mixed, *standing, *removed, *sheets][:1]
    remarks = list[str]()
    if standing and removed and not (mixed and len(mixed[0]) >= len(standing[0])):
        read = [standing[0], removed[0]]
        remarks.append(Note(f"Joined: the standing in {read[0].title!r}, and the removed in {read[1].title!r}."))
    # Beside a ledger that is whole in itself, a list of standing things under other headers is of other things.
    is_whole = len(read) > 1 or (read[0] in mixed and role.STATUS in ledger_columns(read[0]))
    rivals = []
    for sheet in [sheet for sheet in sheets if sheet not in read]:
        if sheet in by_kind[Status.NEVER_BUILT]:
            remarks.append(Note(f"Not read, since it lists plans: {sheet.title!r}."))
        elif is_whole and sheet in standing and not _has_like_columns(sheet, read[0]):
            remarks.append(Note(f"Not read, since it lists other things: {sheet.title!r}."))
        elif _repeats(sheet, read[0]):
            remarks.append(Note(f"Not read, since its rows are all in {read[0].title!r}: {sheet.title!r}."))
        else:
            rivals.append(sheet)
    return read, [*remarks, sheet_guess(read, rivals)] if rivals else remarks


def _repeats(part: Table, whole: Table) -> bool:
    """Whether a sheet only shows some of another's assets again."""
    roles, keys = (role.ID, role.BUILT, role.REMOVED), []
    for table in (part, whole):
        columns = ledger_columns(table)
        if not all(each in columns for each in roles):
            return False
        keys.append(pc.binary_join_element_wise(*(table.text(columns[each]) for each in roles), "|"))
    return bool(pc.all(pc.is_in(*keys)).as_py())


def _has_like_columns(one: Table, other: Table) -> bool:
    names, others = ({fold(header) for header in table.headers} for table in (one, other))
    return len(names & others) >= _LIKE_HEADERS * min(len(names), len(others))


def _joined(tables: list[Table]) -> Table:
    parts, remarks = [], []
    for table in tables:
        columns = ledger_columns(table)
        if role.BUILT not in columns:
            raise missing_column(table, role.BUILT, nor=f" in {table.title!r}")
        parts.append(Part(table, columns.headers))
        remarks += prefixed(table.title, columns.remarks)
    kinds = [_lists(table) for table in tables]
    rewritten = []
    for (table, headers), kind in zip(parts, kinds, strict=True):
        listed = "removed" if kind == Status.REMOVED and Status.STANDING in kinds else ""
        years = {name: _plain_years(table, headers[name]) for name in ("built", "removed") if name in headers}
        rewritten.append(years | {role.LISTED_AS.name: filled_with(table, listed)})
    whole = join(parts, rewritten)
    # Each part's columns are settled, so the joined table must not be searched again.
    settled = dict.fromkeys(("removed", "status", "count", "id"), "") | whole.options.columns
    return whole.with_columns(settled).with_remarks(*remarks)


def _plain_years(table: Table, header: str) -> pa.ChunkedArray:
    """Each part may write its dates in its own way. Early ones stay as written, since they may be null dates."""
    years, cells = read_years(table, header), table.column(header)
    plain = np.zeros(len(cells), int)
    plain[table.positions] = np.where((years.kinds == Cell.YEAR) & (years.values > NULL_YEAR), years.values, 0)
    return pc.if_else(plain > 0, pa.array(plain).cast(pa.string()), cells)
