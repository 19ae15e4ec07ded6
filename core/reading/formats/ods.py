"""Reads the sheets of ods files. All are in one XML part, which is searched once for where each starts."""

import re
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import IO
from xml.parsers.expat import ExpatError

from spanlife.core.reading import limits
from spanlife.core.reading.formats.archives import browse_zip, open_member
from spanlife.core.reading.formats.cell_text import NUMBER
from spanlife.core.reading.formats.cells import NO_VALUE, UNKNOWN_ERROR, Cell, Merge, check_text, gather, in_batches
from spanlife.core.reading.formats.damage import DAMAGED_WORKBOOK, guarded_sheet
from spanlife.core.reading.formats.grid import HEAD_ROWS, Grid, Sheet
from spanlife.core.reading.formats.package import strict_parser

CONTENT = "content.xml"
_LANDMARK = re.compile(rb"""<(table:table|style:style|style:table-properties)\s(?:[^<>"']|"[^<"]*"|'[^<']*')*+>""")
_CELL_TAGS = ("table:table-cell", "table:covered-table-cell")
_ASIDES = ("office:annotation", "draw:")
# No spreadsheet nests its elements so far.
_DEEPEST = 1000


def ods_sheets(data: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    tables, hidden, style = [], set(), None
    with open_member(archive, CONTENT) as stream:
        for start, tag, attributes in _landmarks(stream):
            if tag == b"style:style":
                style = attributes.get("style:name")
            elif tag == b"table:table" and "table:name" in attributes:
                tables.append((start, attributes["table:name"], attributes.get("table:style-name", "") in hidden))
                limits.check_tables(len(tables))
            elif attributes.get("table:display") == "false":
                hidden.add(style)
    ends = [start for start, *_ in tables[1:]] + [archive.getinfo(CONTENT).file_size]
    return [
        guarded_sheet(name, partial(_read, data, start, name), DAMAGED_WORKBOOK, end - start, is_hidden)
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
    parser = strict_parser()
    parser.StartElementHandler = lambda name, attributes: found.update(attributes)
    parser.Parse(tag.removesuffix(b">").removesuffix(b"/") + b"/>", True)
    return found


def _read(data: bytes, start: int, name: str, is_whole: bool) -> Grid:
    with browse_zip(data, "The workbook") as archive, open_member(archive, CONTENT) as stream:
        stream.seek(start)
        table = _Table(is_whole)
        return gather(in_batches(table.cells(stream), is_whole), name, is_whole, table.merges)


class _Table:
    """Follows the repeats in a sheet. Empty cells cost nothing unless a filled one comes after them."""

    def __init__(self, is_whole: bool) -> None:
        self._is_whole, self._has_ended = is_whole, False
        self._depth = self._aside = self._row = self._column = self._width = self._size = self._paragraphs = 0
        self._row_repeats = self._repeats = 1
        self._in_paragraph = False
        self.merges: list[Merge] = []
        self._cell: dict[str, str] = {}
        self._pieces: list[str] = []
        self._filled: list[tuple[range, str | float]] = []
        self._rows: list[tuple[range, list[tuple[range, str | float]]]] = []

    def cells(self, stream: IO[bytes]) -> Iterator[Cell]:
        parser = strict_parser()
        parser.StartElementHandler, parser.EndElementHandler = self._open, self._close
        parser.CharacterDataHandler = self._text
        while not self._has_ended and (self._is_whole or self._row < HEAD_ROWS):
            block = stream.read(1 << 16)
            try:
                parser.Parse(block, not block)
            except ExpatError:
                if not self._has_ended:  # to the parser, whatever follows the sheet is junk
                    raise
            for rows, filled in self._rows:
                yield from ((row, at, value, NUMBER) for row in rows for columns, value in filled for at in columns)
            self._rows = []

    def _open(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise ValueError("the elements nest too deeply")
        if self._aside or name.startswith(_ASIDES):
            self._aside += 1
        elif name in _CELL_TAGS:
            self._cell, self._pieces, self._paragraphs = attributes, [], 0
            self._repeats = max(int(attributes.get("table:number-columns-repeated", 1)), 1)
        elif name == "text:p":
            self._in_paragraph = True
            self._text("\n" if self._paragraphs else "")
            self._paragraphs += 1
        elif name == "table:table-row":
            self._column, self._filled = 0, []
            self._row_repeats = max(int(attributes.get("table:number-rows-repeated", 1)), 1)
        elif name == "text:s":
            self._count(spaces := max(int(attributes.get("text:c", 1)), 1))
            self._pieces.append(" " * spaces)
        elif name in ("text:tab", "text:line-break"):
            self._text("\t" if name == "text:tab" else "\n")

    def _text(self, text: str) -> None:
        if self._in_paragraph and not self._aside:
            self._count(len(text))
            self._pieces.append(text)

    def _count(self, length: int) -> None:
        rows = self._row_repeats if self._is_whole else min(self._row_repeats, HEAD_ROWS)
        self._size += length * self._repeats * rows
        check_text(self._size)

    def _close(self, name: str) -> None:
        self._depth -= 1
        self._has_ended = not self._depth
        if self._aside:
            self._aside -= 1
        elif name == "text:p":
            self._in_paragraph = False
        elif name in _CELL_TAGS:
            start, self._column = self._column, self._column + self._repeats
            if (value := self._value()) != "":
                self._width = max(self._width, self._column)
                if 1 < (rows := int(self._cell.get("table:number-rows-spanned", 1))) < limits.ROWS:
                    self.merges.append((self._row, self._row + rows - 1, start))
                if start < limits.COLUMNS:
                    self._filled.append((range(start, min(self._column, limits.COLUMNS)), value))
        elif name == "table:table-row":
            start, self._row = self._row, self._row + self._row_repeats
            if self._is_whole:
                limits.check_shape(self._row if self._filled else 0, self._width, limits.WORKBOOK_CELLS)
            if self._filled:
                self._rows.append(
                    (range(start, self._row if self._is_whole else min(self._row, HEAD_ROWS)), self._filled)
                )

    def _value(self) -> str | float:
        cell, shown = self._cell, "".join(self._pieces)
        kind = cell.get("office:value-type")
        is_formula = "table:formula" in cell
        # An error is stored as an empty string or a zero, with its name only in what is shown.
        if (
            cell.get("calcext:value-type") == "error"
            or kind == "error"
            or (is_formula and re.match(r"#[A-Z]|Err:", shown))
        ):
            return shown or UNKNOWN_ERROR
        if kind in ("float", "percentage", "currency") and cell.get("office:value"):
            return float(cell["office:value"])
        if "office:date-value" in cell:
            return cell["office:date-value"].removesuffix("T00:00:00")
        if "office:boolean-value" in cell:
            return str(cell["office:boolean-value"].lower() == "true")
        if clock := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get("office:time-value", "")):
            return ":".join(clock.groups())
        has_result = self._paragraphs or "office:string-value" in cell or kind == "string"
        return cell.get("office:string-value") or shown or (NO_VALUE if is_formula and not has_result else "")
