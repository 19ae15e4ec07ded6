"""Reads the sheets of Excel 2003's XML workbooks."""

import re
from contextlib import suppress

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats.cells import NO_VALUE, UNKNOWN_ERROR
from spanlife.core.reading.formats.damage import DAMAGED_WORKBOOK, damage_reported
from spanlife.core.reading.formats.encodings import detect_encoding
from spanlife.core.reading.formats.grid import Sheet, TextOptions
from spanlife.core.reading.formats.markup_table import MarkupTable, as_sheets, stated_span
from spanlife.core.reading.formats.package import strict_parser


class _Workbook:
    def __init__(self) -> None:
        self.tables: list[MarkupTable] = []
        self._path: list[str] = []
        self._text: list[str] = []
        self._value: str | float = ""
        self._kind, self._rows_left = "", 0

    def open(self, name: str, attributes: dict[str, str]) -> None:
        given = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        self._path.append(tag := name.rpartition(":")[2])
        place = self._path[-2:]
        if tag == "Worksheet":
            self.tables.append(MarkupTable(given.get("Name") or f"Sheet {len(self.tables) + 1}"))
        elif place == ["Table", "Row"]:
            table = self.tables[-1]
            table.row, table.column = int(given.get("Index", table.row + self._rows_left + 2)) - 1, 0
            self._rows_left = int(given.get("Span", 0))
        elif place == ["Row", "Cell"]:
            table = self.tables[-1]
            table.column = int(given.get("Index", table.column + 1)) - 1
            down, across = (
                stated_span(given.get("MergeDown"), limits.ROWS),
                stated_span(given.get("MergeAcross"), limits.COLUMNS),
            )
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


def xml_workbook_sheets(data: bytes, options: TextOptions) -> list[Sheet]:
    limits.check_size(len(data), limits.MARKUP_BYTES, "The XML workbook")
    book, parser = _Workbook(), strict_parser()
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = book.open, book.close, book.text
    with damage_reported(DAMAGED_WORKBOOK):
        # As text, since the parser knows no Japanese or Korean encoding.
        text = data.decode(detect_encoding(data, options.encoding)[0], "replace")
        parser.Parse(text.lstrip("\ufeff \t\r\n"), True)
    if not book.tables:
        raise InputError(DAMAGED_WORKBOOK)
    return as_sheets(book.tables)
