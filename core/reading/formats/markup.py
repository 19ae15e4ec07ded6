"""Reads the two kinds of markup that asset systems export under the name .xls: HTML, and Excel 2003's XML."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from html.parser import HTMLParser

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats.cell_text import NUMBER, PERCENT, format_kind
from spanlife.core.reading.formats.cells import NO_VALUE, UNKNOWN_ERROR, Cell, Cells, Merge, in_batches, workbook_sheet
from spanlife.core.reading.formats.damage import DAMAGED_WORKBOOK, damage_reported
from spanlife.core.reading.formats.encodings import declared_encoding, detect_encoding
from spanlife.core.reading.formats.grid import Sheet, TextOptions
from spanlife.core.reading.formats.package import xml_parser
from spanlife.core.reading.formats.refusals import COPY_TABLE, NotReadError, markup_opening

_XML_WORKBOOK = re.compile(r"<([\w.-]+:)?workbook\s[^>]*office:spreadsheet")
_HTML = re.compile(r"(?s)<!doctype html|<html|^<(head|meta|style|body)\b|<table[\s>].*<t[rdh][\s>]")
_UNSEEN = ("script", "style")
_BREAKS = ("br", "p", "div", "li")
# The formats that go by a name, and whose letters would be misread as a code's.
_NAMED_FORMATS = dict.fromkeys(("General Number", "Fixed", "Scientific", "Yes/No", "True/False"), NUMBER)
_NAMED_FORMATS |= {"Percent": PERCENT}


def is_markup(start: bytes) -> bool:
    """Not for other XML, whose descriptions may hold tables of their own."""
    text = markup_opening(start)
    return bool(_XML_WORKBOOK.search(text) or (_HTML.search(text) and not re.search(r"<kml\b|opengis\.net", text)))


def markup_sheets(data: bytes, options: TextOptions) -> list[Sheet]:
    limits.check_size(len(data), limits.MARKUP_BYTES, "The HTML or XML file")
    encoding, warnings = detect_encoding(data, options.encoding, declared_encoding(data))
    parse = _xml_tables if _XML_WORKBOOK.search(markup_opening(data)) else _html_tables
    tables = parse(data.decode(encoding, "replace").lstrip("\ufeff \t\r\n"))
    limits.check_tables(len(tables))
    details = {"encoding": encoding, "warnings": tuple(warnings)}
    return [workbook_sheet(table.name, table.batches, len(table.cells), table.is_hidden, **details) for table in tables]


def _count(text: str | None) -> int:
    return int(found[0]) if (found := re.match(r"\d{1,9}", (text or "").strip())) else 0


@dataclass
class _Table:
    """Filled cell by cell as its markup is parsed."""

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

    def batches(self, is_whole: bool, merges: list[Merge]) -> Iterator[Cells]:
        merges += self.merges
        return in_batches(self.cells, is_whole)

    def open_cell(self, rows: int, columns: int) -> None:
        limits.check_shape(self.row, self.column)
        self.pieces, self.span = [], (min(max(rows, 1), limits.ROWS), min(max(columns, 1), limits.COLUMNS))

    def put(self, value: str | float, shows: int = NUMBER) -> None:
        rows, columns = self.span
        if value != "":
            self.cells.append((self.row, self.column, value, shows))
        if rows > 1:
            self.merges.append((self.row, self.row + rows - 1, self.column))
            self.taken_until |= dict.fromkeys(range(self.column, self.column + columns), self.row + rows - 1)
        self.column, self.pieces = self.column + columns, None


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
                table.open_cell(_count(given.get("rowspan")), _count(given.get("colspan")))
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


def _html_tables(text: str) -> list[_Table]:
    page = _Page()
    with damage_reported("The HTML is damaged."), suppress(AssertionError):  # the parser's way to give up
        page.feed(text)
        page.close()
    if page.open:
        raise InputError("The HTML ends within a table, so rows may be missing. Export it again.")
    if not (tables := [table for table in page.tables if table.cells]):
        raise NotReadError(f"The file is HTML with no table in it. {COPY_TABLE}")
    return tables


class _Workbook:
    def __init__(self) -> None:
        self.tables: list[_Table] = []
        self.pieces: list[str] = []
        self._value: str | float = ""
        self._kind, self._rows_left, self._last_column = "", 0, 0
        self._style = self._row_style = ""
        self._column_styles: dict[int, str] = {}
        self._shows: dict[str, int] = {}

    def open(self, path: list[str], given: dict[str, str]) -> None:
        tag, place = path[-1], path[-2:]
        if tag == "Style":
            self._style = given.get("ID", "")
            self._shows[self._style] = self._shows.get(given.get("Parent", ""), NUMBER)
        elif place == ["Style", "NumberFormat"]:
            code = given.get("Format", "")
            self._shows[self._style] = _NAMED_FORMATS.get(code, format_kind(code))
        elif tag == "Worksheet":
            self.tables.append(_Table(given.get("Name") or f"Sheet {len(self.tables) + 1}"))
            self._column_styles, self._last_column = {}, 0
        elif place == ["Table", "Column"]:
            first = _count(given.get("Index")) or self._last_column + 1
            self._last_column = min(first + _count(given.get("Span")), limits.COLUMNS)
            self._column_styles |= dict.fromkeys(range(first - 1, self._last_column), given.get("StyleID", ""))
        elif place == ["Table", "Row"]:
            table = self.tables[-1]
            table.row, table.column = int(given.get("Index", table.row + self._rows_left + 2)) - 1, 0
            self._rows_left, self._row_style = int(given.get("Span", 0)), given.get("StyleID", "")
        elif place == ["Row", "Cell"]:
            table = self.tables[-1]
            table.column = int(given.get("Index", table.column + 1)) - 1
            table.open_cell(_count(given.get("MergeDown")) + 1, _count(given.get("MergeAcross")) + 1)
            self._value = NO_VALUE if "Formula" in given else ""
            self._style = given.get("StyleID") or self._row_style or self._column_styles.get(table.column, "")
        elif place == ["Cell", "Data"] or tag == "Visible":
            self.pieces.clear()
            self._kind = given.get("Type", "")

    def close(self, path: list[str]) -> None:
        place, text = path[-2:], "".join(self.pieces)
        if place == ["Cell", "Data"]:
            self._value = _typed(text, self._kind)
        elif place == ["Row", "Cell"]:
            self.tables[-1].put(self._value, self._shows.get(self._style, NUMBER))
        elif place == ["WorksheetOptions", "Visible"]:
            self.tables[-1].is_hidden = "Hidden" in text
        if "Data" not in path[:-1]:
            self.pieces.clear()


def _typed(text: str, kind: str) -> str | float:
    if kind == "Number":
        with suppress(ValueError):
            return float(text)
    if kind == "DateTime":
        return re.sub(r"^1899-12-31T|(T00:00:00)?(\.0+)?$", "", text.strip())
    if kind == "Boolean":
        return str(text.strip() == "1")
    return text or (UNKNOWN_ERROR if kind == "Error" else "")


def _xml_tables(text: str) -> list[_Table]:
    book = _Workbook()
    with damage_reported(DAMAGED_WORKBOOK):
        xml_parser(book.open, book.close, book.pieces.append).Parse(text, True)
    if not book.tables:
        raise InputError(DAMAGED_WORKBOOK)
    return book.tables
