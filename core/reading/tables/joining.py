"""One table from several sheets or files, with their columns matched by role."""

import shlex
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
import pyarrow as pa

from spanlife.core.common import InputError
from spanlife.core.reading.tables.header_match import Role
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.reader import NoRowMatchesError, unread_sheet
from spanlife.core.reading.tables.roles import Columns, column_named, name_fit
from spanlife.core.reading.tables.table import Layout, Part, Table
from spanlife.core.reading.tables.vocabulary import LABELS
from spanlife.core.reading.tables.words import fold, quoted
from spanlife.core.remarks import Choice, Guess, Note, prefixed

ORIGIN = "Listed in"


def chosen_tables(tables: Sequence[Table]) -> list[Table]:
    """Each file's table, or each of the sheets that the user named."""
    found = []
    for table in tables:
        found.append(table)
        if table.source:
            found += [other for name in table.source.options.chosen_sheets[1:] if (other := _sheet(table, name))]
    return with_own_columns(found)


def _sheet(table: Table, name: str) -> Table | None:
    assert table.source is not None
    try:
        return table.source.read(table.source.options, name)
    except NoRowMatchesError:
        return None


def with_own_columns(tables: Sequence[Table]) -> list[Table]:
    """A column that the user names applies to the tables that have it, provided that one has."""

    def applies(table: Table, name: str) -> bool:
        return not name or bool(column_named(table, name)) or not any(column_named(other, name) for other in tables)

    return [
        table.with_columns({role: name for role, name in table.options.columns.items() if applies(table, name)})
        for table in tables
    ]


def other_sheets(table: Table, fits: Callable[[Sequence[str]], bool]) -> tuple[list[Table], list[str]]:
    """Where the user chose no sheet: the other visible ones whose headers fit, and remarks on the rest."""
    source = table.source
    if source is None or source.options.chosen_sheets:
        return [], []
    found, remarks, unlike = [], list[str](), []
    for name, headers in source.visible.items():
        if name == table.layout.sheet or not headers:
            continue
        if not fits(headers):
            unlike.append(name)
            continue
        try:
            found += [other] if (other := _sheet(table, name)) else []
        except InputError as error:
            remarks.append(unread_sheet(name, error, table.slot))
    if unlike:
        remarks.append(Note(f"Not read, since their columns are of another kind: {quoted(unlike)}."))
    return found, remarks


def sheet_guess(read: Sequence[Table], others: Sequence[Table]) -> Guess:
    def choice(label: str, *sheets: Table) -> Choice:
        names = [str(sheet.layout.sheet) for sheet in sheets]
        return read[0].choice(label, ("sheets",), names, " ".join(f"--sheet {shlex.quote(name)}" for name in names))

    instead = (choice(f"Read {other.title!r} instead", other) for other in others[:2])
    taken = quoted((each.title for each in read), joint=" and ")
    unread = quoted(each.title for each in others)
    text = f"Only {taken} was read, though the file has more such tables: {unread}."
    return Guess(text, "sheets", choice("Read them all as one", *read, *others), *instead, slot=read[0].slot)


def one_table(tables: Sequence[Table], find: Callable[[Table], Columns], *needed: Role) -> Table:
    """What an analysis should read of these files. Other sheets with the `needed` roles are a guess."""
    parts, remarks = chosen_tables(tables), list[str]()
    for index, table in enumerate(parts):
        others, notes = other_sheets(table, partial(_is_like, table, needed))
        table, *others = with_own_columns([table, *others])
        if others and not all(role in find(table) for role in needed):
            table, *others = others
        parts[index] = table
        remarks += [*notes, *([sheet_guess([table], others)] if others else [])]
    whole = join([Part(table, find(table).headers) for table in parts]) if len(parts) > 1 else parts[0]
    return whole.with_remarks(*remarks)


def _is_like(table: Table, needed: Sequence[Role], headers: Sequence[str]) -> bool:
    return all(name_fit(role, headers) for role in needed) if needed else len(headers) == len(table.headers)


def join(parts: Sequence[Part], rewritten: Sequence[Mapping[str, pa.ChunkedArray]] = ()) -> Table:
    """Columns with a role are matched by it, and the others by name. `rewritten` replaces a part's columns, by role."""
    tables = [part.table for part in parts]
    first = parts[0].table
    by_role: dict[str, str] = {}
    for role, header in (pair for part in parts for pair in part.headers.items()):
        by_role.setdefault(role, f"{header} ({role})" if header in by_role.values() else header)
    names = {fold(header) or header: header for header in by_role.values()}
    # Several columns of one role, such as a truck's axles, go on as columns where every part has them.
    shared = set.intersection(*({*part.headers.values()} for part in parts))
    apart = set() if rewritten else shared - {*first.cells}
    pieces = []
    for index, (table, headers) in enumerate(parts):
        own = {by_role[role]: table.column(header) for role, header in headers.items() if header not in apart}
        for role, column in (rewritten[index] if rewritten else {}).items():
            own[by_role.setdefault(role, role)] = column
        for header in table.headers:
            if header not in headers.values():
                name = names.setdefault(fold(header) or header, header)
                own.setdefault(f"{name} (other)" if name in by_role.values() else name, table.cells[header])
        pieces.append(own | {ORIGIN: filled_with(table, table.title)})

    def stacked(name: str) -> pa.ChunkedArray:
        columns = [own[name] if name in own else filled_with(tables[at], "") for at, own in enumerate(pieces)]
        return pa.chunked_array([chunk for column in columns for chunk in column.chunks], pa.string())

    def shifted(field: str) -> np.ndarray:
        starts = np.cumsum([0, *map(_height, tables[:-1])])
        return np.concatenate([getattr(table, field) + start for table, start in zip(tables, starts, strict=True)])

    cells = {name: stacked(name) for name in dict.fromkeys(name for own in pieces for name in own)}
    return Table(
        cells,
        shifted("positions"),
        np.concatenate([table.rows for table in tables]),
        {name: first.aliases.get(name, (name,)) for name in cells},
        Layout(1, delimiter=first.layout.delimiter, is_nbi=first.layout.is_nbi, is_typed=first.layout.is_typed),
        _joint_mapping(parts, by_role),
        tuple(entry._replace(place=table.title) for table in tables for entry in table.skipped),
        shifted("damaged"),
        tuple(remark for table in tables for remark in prefixed(table.title, table.warnings)),
        shifted("filtered"),
        parts=tuple(parts),
    )


def _joint_mapping(parts: Sequence[Part], by_role: dict[str, str]) -> ReadOptions:
    stated = [part.table.options for part in parts]
    meanings = dict[str, dict[str, str]]()
    columns = (pair for own in stated for pair in own.columns.items())
    for table, headers in parts:
        for role, header in headers.items():
            meanings.setdefault(by_role[role], {}).update(table.options.column_means.get(header, {}))
    return ReadOptions(
        decimal=stated[0].decimal,
        two_digit_from=stated[0].two_digit_from,
        columns={role: name if role in LABELS else "" for role, name in columns} | by_role,
        means={code: meaning for own in stated for code, meaning in own.means.items()},
        units={role: unit for own in stated for role, unit in own.units.items()},
        column_means=meanings,
    )


def _height(table: Table) -> int:
    return len(next(iter(table.cells.values())))


def filled_with(table: Table, text: str) -> pa.ChunkedArray:
    return pa.chunked_array([pa.repeat(text, _height(table))])
