"""Reads the tables of an HTML page."""

import re
from contextlib import suppress
from html.parser import HTMLParser

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats.damage import damage_reported
from spanlife.core.reading.formats.encodings import detect_encoding
from spanlife.core.reading.formats.grid import Sheet, TextOptions
from spanlife.core.reading.formats.markup_table import MarkupTable, as_sheets, stated_span
from spanlife.core.reading.formats.refusals import COPY_TABLE, NotReadError

_UNSEEN = ("script", "style")
_BREAKS = ("br", "p", "div", "li")


class _Page(HTMLParser):
    """End tags may be left out, and tables may lie within the cells of others."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[MarkupTable] = []
        self.open: list[MarkupTable] = []
        self._is_unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_unseen = tag in _UNSEEN
        if tag == "table":
            self.tables.append(MarkupTable(f"Table {len(self.tables) + 1}"))
            self.open.append(self.tables[-1])
        elif self.open and tag in ("tr", "td", "th"):
            table, given = self._end_cell(), dict(attrs)
            if tag == "tr" or table.row < 0:
                table.row, table.column = table.row + 1, 0
            if tag != "tr":
                while table.taken_until.get(table.column, -1) >= table.row:
                    table.column += 1
                rows, columns = (
                    stated_span(given.get("rowspan"), limits.ROWS),
                    stated_span(given.get("colspan"), limits.COLUMNS),
                )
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

    def _end_cell(self) -> MarkupTable:
        if (table := self.open[-1]).pieces is not None:
            table.put(" ".join("".join(table.pieces).replace("^[", "[").split()))
        return table


def html_sheets(data: bytes, options: TextOptions) -> list[Sheet]:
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
    return as_sheets(tables, encoding, tuple(warnings))


def _declared(data: bytes) -> str | None:
    """Only an encoding that cannot be told from the bytes: pages often claim UTF-8 or Latin-1 wrongly."""
    found = re.search(rb"(?i)charset=[\"']?(windows-125[013-8]|iso-8859-[2-9]|koi8-r|gb2312|gbk|big5)\b", data[:4000])
    return found[1].decode() if found else None
