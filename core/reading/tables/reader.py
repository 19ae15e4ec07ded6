"""The one reader: the bytes of any supported file to a `Table`."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from spanlife.core import memory
from spanlife.core.common import InputError, plural
from spanlife.core.reading.formats.frames import frame_sheets
from spanlife.core.reading.formats.grid import Sheet, TextOptions
from spanlife.core.reading.formats.sheets import list_sheets
from spanlife.core.reading.tables.body import table_of
from spanlife.core.reading.tables.headers import find_header
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.merged import Merged
from spanlife.core.reading.tables.roles import find_column, list_headers
from spanlife.core.reading.tables.table import Source, Table, label_key
from spanlife.core.reading.tables.vocabulary import role_names
from spanlife.core.reading.tables.words import quoted
from spanlife.core.remarks import Doubt, Note

_MOST_SHEETS = 60


def read_table(data: bytes, options: ReadOptions | None = None, *, name: str = "", slot: str = "") -> Table:
    """Read any format that docs/inputs.md lists. Raises `InputError` for anything else."""
    return File(data, name, slot).read(options or ReadOptions())


class File:
    """An opened file. Each sheet is parsed once, whatever is then chosen among its columns and rows."""

    def __init__(self, data: bytes | pd.DataFrame, name: str = "", slot: str = "") -> None:
        self._data, self._name, self._slot = data, name, slot
        self._parsed_as: tuple[TextOptions, int | None] | None = None
        self._sheets: dict[str | None, Sheet] = {}
        self._visible: dict[str, tuple[str, ...]] = {}
        self._tables: dict[tuple[str | None, Merged | None], Table] = {}

    @memory.reading()
    def read(self, options: ReadOptions, sheet: str | None = None) -> Table:
        """That sheet; or else the first one that the options name; or else the one most like a table."""
        self._open(options)
        named = [self._resolve(name) for name in ([sheet] if sheet else options.chosen_sheets)]
        table = self._table(named[0], options.merged) if named else self._likeliest(options.merged)
        source = Source(self._name, self._slot, options, self.read, self._visible)
        own = options.columns | options.sheet_columns.get(table.layout.sheet or "", {})
        return replace(_filtered(table, options.where), options=options, source=source).with_columns(own)

    def _open(self, options: ReadOptions) -> None:
        text = TextOptions(options.encoding, options.decimal, options.separator)
        if self._parsed_as != (text, options.header_row):
            sheets = list_sheets(self._data, text) if isinstance(self._data, bytes) else frame_sheets(self._data)
            self._sheets = {sheet.name: sheet for sheet in sheets}
            self._parsed_as, self._tables, self._visible = (text, options.header_row), {}, {}
            if len(self._sheets) > 1:
                shown = [sheet for sheet in self._sheets.values() if not sheet.is_hidden]
                largest = sorted(shown, key=lambda sheet: -sheet.size)[:_MOST_SHEETS]
                self._visible = {str(sheet.name): _headers(sheet) for sheet in shown if sheet in largest}

    def _resolve(self, name: str) -> str | None:
        if name in self._sheets or None in self._sheets:
            return name if name in self._sheets else None
        # In a zip of workbooks, a sheet goes by "member/sheet", and either half names it.
        for each in filter(None, self._ranked()):
            if each.startswith(f"{name}/") or each.endswith(f"/{name}"):
                return each
        raise InputError(f"The file has no sheet named {name!r}. Its sheets: {', '.join(map(str, self._sheets))}.")

    def _ranked(self) -> list[str | None]:
        def rank(name: str | None) -> tuple[bool, bool, int, int]:
            headers = self._visible.get(name or "", ())
            return not self._sheets[name].is_hidden, bool(headers), role_names(list(headers)), self._sheets[name].size

        return sorted(self._sheets, key=rank, reverse=True)

    def _likeliest(self, merged: Merged | None) -> Table:
        """A sheet that cannot be read does not block another."""
        faults: dict[str | None, InputError] = {}
        ranked = self._ranked()
        for name in [name for name in ranked if not self._sheets[name].is_hidden][:5] or ranked[:1]:
            try:
                table = self._table(name, merged)
            except InputError as error:
                faults[name] = error
                continue
            if faults and not role_names(table.headers):
                break
            return table.with_remarks(*(unread_sheet(str(name), error, self._slot) for name, error in faults.items()))
        raise next(iter(faults.values()))

    def _table(self, name: str | None, merged: Merged | None) -> Table:
        if (name, merged) not in self._tables:
            assert self._parsed_as is not None
            table = table_of(self._sheets[name].load(), self._parsed_as[1], merged)
            names = tuple(filter(None, self._sheets))
            if hidden := [each for each in names if self._sheets[each].is_hidden and each != name]:
                table = table.with_remarks(Note(f"Hidden sheets are read only if chosen: {quoted(hidden)}."))
            self._tables[name, merged] = replace(table, layout=replace(table.layout, sheet=name, sheets=names))
        return self._tables[name, merged]


def unread_sheet(name: str, error: InputError, slot: str) -> Doubt:
    return Doubt(f"The sheet {name!r} may belong here, but could not be read. {error}", f"unread-{name}", slot=slot)


def _headers(sheet: Sheet) -> tuple[str, ...]:
    """None at all for a sheet with no rows of data."""
    try:
        head = sheet.head()
    except InputError:
        return ()
    if not head or not (width := max(map(len, head))):
        return ()
    header = find_header(head, width, None)
    return header.names if any(map(any, head[header.last_row :])) else ()


def _filtered(table: Table, stated: Mapping[str, tuple[str, ...]]) -> Table:
    where = tuple((header, values) for header, values in stated.items() if values)
    if not where:
        return table
    # One filter is kept, so that trying many does not fill the memory.
    latest: dict[object, Table] = table.cached("filtered", dict)
    if where in latest:
        return latest[where]
    latest.clear()
    keep = np.ones(len(table), bool)
    for name, values in where:
        header = find_column(table, name)
        texts, codes = table.distinct(header)
        keep &= pd.Index(map(label_key, texts)).isin(map(label_key, values))[codes]
        if not keep.any():
            held = list_headers(replace(table, cells={header: table.column(header)}))
            raise NoRowMatchesError(f"No row is left once {header!r} must be {' or '.join(values)}. It holds: {held}.")
    said = "; ".join(f"{name!r} is {' or '.join(values)}" for name, values in where)
    note = Note(f"Only rows where {said}: {keep.sum():,} of {plural(len(table), 'row')}.")
    positions, left_out = table.positions[keep], table.positions[~keep]
    cut = replace(table, positions=positions, rows=table.rows[keep], filtered=left_out, _cache={})
    latest[where] = cut.with_remarks(note)
    return latest[where]


class NoRowMatchesError(InputError):
    """The filter leaves nothing of one sheet. Other sheets may still have such rows."""
