"""Reads the sheets of ods files. All are in one XML part, which is searched once for where each starts."""

import re
from collections.abc import Iterator
from functools import partial
from typing import IO
from xml.parsers.expat import ExpatError

from spanlife.core.reading import limits
from spanlife.core.reading.formats.cell_text import NUMBER, PERCENT
from spanlife.core.reading.formats.cells import NO_VALUE, UNKNOWN_ERROR, Cell, Cells, Merge, in_batches, workbook_sheet
from spanlife.core.reading.formats.damage import check_text
from spanlife.core.reading.formats.grid import HEAD_ROWS, Sheet
from spanlife.core.reading.formats.package import Package, xml_parser

CONTENT = "content.xml"
_LANDMARK = re.compile(rb"""<(?:[^\s<>:/]++:)?(table|style|table-properties)\s(?:[^<>"']|"[^<"]*"|'[^<']*')*+>""")
_CELL_TAGS = ("table-cell", "covered-table-cell")
# Comments and drawings hold text of their own. So does whatever stands in a cell beside its paragraphs.
_ASIDES, _CELL_TEXT = ("annotation", "frame", "shapes"), ("p", "list")

_Run = tuple[range, str | float, int]
"""The columns that repeat one value, the value, and what its format shows."""


def ods_sheets(package: Package) -> list[Sheet]:
    tables, hidden, style = [], set(), None
    for start, tag, attributes in _landmarks(package.open_xml(CONTENT)):
        if tag == b"style":
            style = attributes.get("name")
        elif tag == b"table" and "name" in attributes:
            tables.append((start, attributes["name"], attributes.get("style-name", "") in hidden))
            limits.check_tables(len(tables))
        elif attributes.get("display") == "false":
            hidden.add(style)
    ends = [start for start, *_ in tables[1:]] + [package.parts[CONTENT].file_size]
    return [
        workbook_sheet(name, partial(_batches, package, start), max(end - start, 0), is_hidden)
        for (start, name, is_hidden), end in zip(tables, ends, strict=False)
    ]


def _landmarks(stream: IO[bytes]) -> Iterator[tuple[int, bytes, dict[str, str]]]:
    pending, offset = b"", 0
    while block := stream.read(limits.MEGABYTE):
        pending += block
        cut = max(pending.rfind(b"<"), len(pending) - limits.MEGABYTE, 0)
        for found in _LANDMARK.finditer(pending, 0, cut):
            yield offset + found.start(), found[1], _attributes(found[0])
        pending, offset = pending[cut:], offset + cut


def _attributes(tag: bytes) -> dict[str, str]:
    found: dict[str, str] = {}
    xml_parser(lambda path, attributes: found.update(attributes)).Parse(tag)
    return found


def _batches(package: Package, start: int, is_whole: bool, merges: list[Merge]) -> Iterator[Cells]:
    stream = package.open_xml(CONTENT)
    for at in range(0, start, limits.MEGABYTE):  # a stream that is being decoded cannot seek
        stream.read(min(start - at, limits.MEGABYTE))
    return in_batches(_Table(is_whole, merges).cells(stream), is_whole)


class _Table:
    """Follows the repeats in a sheet. Empty cells cost nothing unless a filled one comes after them."""

    def __init__(self, is_whole: bool, merges: list[Merge]) -> None:
        self._is_whole, self._merges, self._has_ended = is_whole, merges, False
        self._aside = self._row = self._column = self._width = self._size = self._paragraphs = 0
        self._row_repeats = self._repeats = 1
        self._in_paragraph = False
        self._cell: dict[str, str] = {}
        self._pieces: list[str] = []
        self._filled: list[_Run] = []
        self._rows: list[tuple[range, list[_Run]]] = []

    def cells(self, stream: IO[bytes]) -> Iterator[Cell]:
        parser = xml_parser(self._open, self._close, self._text)
        while not self._has_ended and (self._is_whole or self._row < HEAD_ROWS):
            block = stream.read(1 << 16)
            try:
                parser.Parse(block, not block)
            except ExpatError:
                if not self._has_ended:  # to the parser, whatever follows the sheet is junk
                    raise
            for rows, filled in self._rows:
                for row in rows:
                    yield from ((row, at, value, shows) for columns, value, shows in filled for at in columns)
            self._rows = []

    def _open(self, path: list[str], attributes: dict[str, str]) -> None:
        name, is_in_cell = path[-1], len(path) > 1 and path[-2] in _CELL_TAGS
        if self._aside or name in _ASIDES or (is_in_cell and name not in _CELL_TEXT):
            self._aside += 1
        elif name in _CELL_TAGS:
            self._cell, self._pieces, self._paragraphs = attributes, [], 0
            self._repeats = max(int(attributes.get("number-columns-repeated", 1)), 1)
        elif name == "p":
            self._in_paragraph = True
            self._text("\n" if self._paragraphs else "")
            self._paragraphs += 1
        elif name == "table-row":
            self._column, self._filled = 0, []
            self._row_repeats = max(int(attributes.get("number-rows-repeated", 1)), 1)
        elif name == "s":
            self._count(spaces := max(int(attributes.get("c", 1)), 1))
            self._pieces.append(" " * spaces)
        elif name in ("tab", "line-break"):
            self._text("\t" if name == "tab" else "\n")

    def _text(self, text: str) -> None:
        if self._in_paragraph and not self._aside:
            self._count(len(text))
            self._pieces.append(text)

    def _count(self, length: int) -> None:
        rows = self._row_repeats if self._is_whole else min(self._row_repeats, HEAD_ROWS)
        self._size += length * self._repeats * rows
        check_text(self._size)

    def _close(self, path: list[str]) -> None:
        name, self._has_ended = path[-1], len(path) == 1
        if self._aside:
            self._aside -= 1
        elif name == "p":
            self._in_paragraph = False
        elif name in _CELL_TAGS:
            start, self._column = self._column, self._column + self._repeats
            if (value := self._value()) != "":
                self._width = max(self._width, self._column)
                if 1 < (rows := int(self._cell.get("number-rows-spanned", 1))) < limits.ROWS:
                    self._merges.append((self._row, self._row + rows - 1, start))
                if start < limits.COLUMNS:
                    shows = PERCENT if self._cell.get("value-type") == "percentage" else NUMBER
                    self._filled.append((range(start, min(self._column, limits.COLUMNS)), value, shows))
        elif name == "table-row":
            start, self._row = self._row, self._row + self._row_repeats
            if self._is_whole:
                limits.check_shape(self._row if self._filled else 0, self._width, limits.WORKBOOK_CELLS)
            if self._filled:
                end = self._row if self._is_whole else min(self._row, HEAD_ROWS)
                self._rows.append((range(start, end), self._filled))

    def _value(self) -> str | float:
        cell, shown = self._cell, "".join(self._pieces)
        kind = cell.get("value-type")
        is_formula = "formula" in cell
        # An error is stored as an empty string or a zero, with its name only in what is shown.
        if kind == "error" or (is_formula and re.match(r"#[A-Z]|Err:", shown)):
            return shown or UNKNOWN_ERROR
        if kind in ("float", "percentage", "currency") and cell.get("value"):
            return float(cell["value"])
        if "date-value" in cell:
            return cell["date-value"].removesuffix("T00:00:00")
        if "boolean-value" in cell:
            return str(cell["boolean-value"].lower() == "true")
        if clock := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get("time-value", "")):
            return ":".join(clock.groups())
        has_result = self._paragraphs or "string-value" in cell or kind == "string"
        return cell.get("string-value") or shown or (NO_VALUE if is_formula and not has_result else "")
