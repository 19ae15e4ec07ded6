"""Reads the two kinds of markup that asset systems export under the name .xls: HTML tables, and Excel 2003's XML."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from html.parser import HTMLParser

from spanlife.core.common import InputError
from spanlife.core.tables import limits
from spanlife.core.tables.formats.cell_text import NUMBER
from spanlife.core.tables.formats.cells import NO_VALUE, UNKNOWN_ERROR, Cell, Merge, gather, in_batches
from spanlife.core.tables.formats.damage import DAMAGED_WORKBOOK, damage_reported, guarded_sheet
from spanlife.core.tables.formats.encodings import detect_encoding
from spanlife.core.tables.formats.grid import Grid, Sheet, TextOptions
from spanlife.core.tables.formats.package import strict_parser
from spanlife.core.tables.formats.refusals import COPY_TABLE, NotReadError, markup_opening

_UNSEEN = ("script", "style")
_BREAKS = ("br", "p", "div", "li")


@dataclass
class _Table:
    name: str
    is_hidden: bool = False
    cells: list[Cell] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    row: int = -1
    column: int = 0
    pieces: list[str] | None = None
    """The text of the cell that is open."""
    span: tuple[int, int] = (1, 1)
    taken_until: dict[int, int] = field(default_factory=dict)
    """By column, the last row of a cell that reaches down from above."""

    def put(self, value: str | float) -> None:
        rows, columns = self.span
        if value != "":
            self.cells.append((self.row, self.column, value, NUMBER))
        if rows > 1:
            self.merges.append((self.row, self.row + rows - 1, self.column))
            self.taken_until |= dict.fromkeys(range(self.column, self.column + columns), self.row + rows - 1)
        self.column, self.pieces = self.column + columns, None


def _sheets(tables: list[_Table], encoding: str | None = None, warnings: tuple[str, ...] = ()) -> list[Sheet]:
    def read(table: _Table, is_whole: bool) -> Grid:
        grid = gather(in_batches(table.cells, is_whole), table.name, is_whole, table.merges)
        return replace(grid, encoding=encoding, warnings=warnings)

    limits.check_tables(len(tables))
    return [
        guarded_sheet(table.name, partial(read, table), DAMAGED_WORKBOOK, len(table.cells), table.is_hidden)
        for table in tables
    ]


def _count(text: str | None, most: int) -> int:
    return min(int(found[0]), most) if (found := re.match(r"\d{1,9}", (text or "").strip())) else 0


class _Page(HTMLParser):
    """End tags may be left out, and tables may lie within the cells of others."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self.open: list[_Table] = []
        self._is_unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_unseen = tag in _UNSEEN
        if tag == "table":
            self.tables.append(_Table(f"Table {len(self.tables) + 1}"))
            self.open.append(self.tables[-1])
        elif self.open and tag in ("tr", "td", "th"):
            table, given = self._end_cell(), dict(attrs)
            if tag == "tr" or table.row < 0:
                table.row, table.column = table.row + 1, 0
            if tag != "tr":
                while table.taken_until.get(table.column, -1) >= table.row:
                    table.column += 1
                rows, columns = _count(given.get("rowspan"), limits.ROWS), _count(given.get("colspan"), limits.COLUMNS)
                table.pieces, table.span = [], (rows or 1, columns or 1)
                limits.check_shape(table.row, table.column)
        elif tag in _BREAKS:
            self.handle_data(" ")
        elif tag == "sup":  # 10<sup>6</sup> is not 106
            self.handle_data("^")

    def handle_endtag(self, tag: str) -> None:
        self._is_unseen = False
        if self.open and tag in ("table", "tr", "td", "th"):
            self._end_cell()
            if tag == "table":
                self.open.pop()

    def handle_data(self, data: str) -> None:
        if self.open and not self._is_unseen and (pieces := self.open[-1].pieces) is not None:
            pieces.append(data)

    def _end_cell(self) -> _Table:
        if (table := self.open[-1]).pieces is not None:
            table.put(" ".join("".join(table.pieces).replace("^[", "[").split()))
        return table


def markup_reader(start: bytes) -> Callable[[bytes, TextOptions], list[Sheet]] | None:
    """From a file's first bytes. None for other XML, whose descriptions may hold tables of their own."""
    text = markup_opening(start)
    if re.search(r"<(\w+:)?workbook\s[^>]*office:spreadsheet", text):
        return _xml_workbook_sheets
    is_html = re.search(r"(?s)<!doctype html|<html|^<(head|meta|style|body)\b|<table[\s>].*<t[rdh][\s>]", text)
    return _html_sheets if is_html and not re.search(r"<kml\b|opengis\.net", text) else None


def _html_sheets(data: bytes, options: TextOptions) -> list[Sheet]:
    limits.check_size(len(data), limits.MARKUP_BYTES, "The HTML file")
    encoding, warnings = detect_encoding(data, options.encoding or _declared(data))
    page = _Page()
    with damage_reported("The HTML is damaged."), suppress(AssertionError):  # the parser's way to give up
        page.feed(data.decode(encoding, "replace"))
        page.close()
    if page.open:
        raise InputError("The HTML ends within a table, so rows may be missing. Export it again.")
    if not (tables := [table for table in page.tables if table.cells]):
        raise NotReadError(f"The file is HTML with no table in it. {COPY_TABLE}")
    return _sheets(tables, encoding, tuple(warnings))


def _declared(data: bytes) -> str | None:
    """Only an encoding that cannot be told from the bytes: pages often claim UTF-8 or Latin-1 wrongly."""
    found = re.search(rb"(?i)charset=[\"']?(windows-125[013-8]|iso-8859-[2-9]|koi8-r|gb2312|gbk|big5)\b", data[:4000])
    return found[1].decode() if found else None


class _Workbook:
    def __init__(self) -> None:
        self.tables: list[_Table] = []
        self._path: list[str] = []
        self._text: list[str] = []
        self._value: str | float = ""
        self._kind, self._rows_left = "", 0

    def open(self, name: str, attributes: dict[str, str]) -> None:
        given = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        self._path.append(tag := name.rpartition(":")[2])
        place = self._path[-2:]
        if tag == "Worksheet":
            self.tables.append(_Table(given.get("Name") or f"Sheet {len(self.tables) + 1}"))
        elif place == ["Table", "Row"]:
            table = self.tables[-1]
            table.row, table.column = int(given.get("Index", table.row + self._rows_left + 2)) - 1, 0
            self._rows_left = int(given.get("Span", 0))
        elif place == ["Row", "Cell"]:
            table = self.tables[-1]
            table.column = int(given.get("Index", table.column + 1)) - 1
            down, across = _count(given.get("MergeDown"), limits.ROWS), _count(given.get("MergeAcross"), limits.COLUMNS)
            table.span, self._value = (down + 1, across + 1), NO_VALUE if "Formula" in given else ""
            limits.check_shape(table.row, table.column)
        elif place == ["Cell", "Data"] or tag == "Visible":
            self._text, self._kind = [], given.get("Type", "")

    def text(self, text: str) -> None:
        self._text.append(text)

    def close(self, name: str) -> None:
        place, text = self._path[-2:], "".join(self._text)
        self._path.pop()
        if place == ["Cell", "Data"]:
            self._value = _typed(text, self._kind)
        elif place == ["Row", "Cell"]:
            self.tables[-1].put(self._value)
        elif place == ["WorksheetOptions", "Visible"]:
            self.tables[-1].is_hidden = "Hidden" in text
        if "Data" not in self._path:
            self._text = []


def _typed(text: str, kind: str) -> str | float:
    if kind == "Number":
        with suppress(ValueError):
            return float(text)
    if kind == "DateTime":
        return re.sub(r"^1899-12-31T|(T00:00:00)?(\.0+)?$", "", text.strip())
    if kind == "Boolean":
        return str(text.strip() == "1")
    return text or (UNKNOWN_ERROR if kind == "Error" else "")


def _xml_workbook_sheets(data: bytes, options: TextOptions) -> list[Sheet]:
    limits.check_size(len(data), limits.MARKUP_BYTES, "The XML workbook")
    book, parser = _Workbook(), strict_parser()
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = book.open, book.close, book.text
    with damage_reported(DAMAGED_WORKBOOK):
        # As text, since the parser knows no Japanese or Korean encoding.
        text = data.decode(detect_encoding(data, options.encoding)[0], "replace")
        parser.Parse(text.lstrip("\ufeff \t\r\n"), True)
    if not book.tables:
        raise InputError(DAMAGED_WORKBOOK)
    return _sheets(book.tables)
