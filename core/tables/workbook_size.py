"""Refuses a workbook that would fill the memory, before the library allocates it.

A few bytes can name a far corner, repeat a row a million times, or point every cell at one long text.
"""

import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from typing import IO
from xml.parsers import expat

from spanlife.core.common import InputError
from spanlife.core.tables import limits
from spanlife.core.tables.archives import open_zip

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_SHARED_TEXT = re.compile(rb' t="s"[^>]*>\s*<(?:\w+:)?v>(\d{1,9})<')
_TEXT = "The workbook's text, once unpacked,"


def check_workbook_size(data: bytes) -> None:
    """For xlsx and ods. An xls sheet is at most 65,536 by 256."""
    with open_zip(data, "The workbook") as archive:
        if "content.xml" in archive.namelist():
            with archive.open("content.xml") as stream:
                _OdsExtent().check(stream)
        else:
            _check_xlsx(archive)


def sheet_blocks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A sheet's XML in pieces; nothing for any other member."""
    if "worksheets/" in name:
        with archive.open(name) as stream:
            while block := stream.read(8 * limits.MEGABYTE):
                yield block


def _check_xlsx(archive: zipfile.ZipFile) -> None:
    uses: Counter[bytes] = Counter()
    for name in archive.namelist():
        rows = columns = 0
        for block in sheet_blocks(archive, name):
            if cells := _FILLED_CELL.findall(block):
                rows = max(rows, *(int(row[:9]) for row in {cell[1] for cell in cells}))
                columns = max(columns, *(_column_number(letters) for letters in {cell[0] for cell in cells}))
                limits.check_shape(rows, columns, limits.WORKBOOK_CELLS)
            uses.update(_SHARED_TEXT.findall(block))
    for name in archive.namelist():
        if name.lower().endswith("sharedstrings.xml"):
            texts = re.split(rb"<(?:\w+:)?si[ />]", archive.read(name))[1:]
            size = sum(count * len(texts[int(index)]) for index, count in uses.items() if int(index) < len(texts))
            limits.check_size(size, limits.UNPACKED_BYTES, _TEXT)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


class _OdsExtent:
    """Follows the repeats in an ods file. Empty cells cost nothing unless a filled one comes after them."""

    def __init__(self) -> None:
        self.row = self.column = self.width = self.text_bytes = 0
        self.row_repeats = self.cell_repeats = 1

    def check(self, stream: IO[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = self._element, lambda text: self._text(len(text))
        try:
            parser.ParseFile(stream)
        except expat.ExpatError:
            raise InputError("The workbook is damaged, locked with a password, or no spreadsheet at all.") from None

    def _element(self, name: str, attributes: dict[str, str]) -> None:
        if name == "table:table":
            self.row = self.width = 0
        elif name == "table:table-row":
            self.row_repeats = max(int(attributes.get("table:number-rows-repeated", 1)), 1)
            self.row, self.column = self.row + self.row_repeats, 0
        elif name in ("table:table-cell", "table:covered-table-cell"):
            self.cell_repeats = max(int(attributes.get("table:number-columns-repeated", 1)), 1)
            self.column += self.cell_repeats
            if any(key.startswith("office:") for key in attributes):
                self.width = max(self.width, self.column)
                limits.check_shape(self.row, self.width, limits.WORKBOOK_CELLS)
                self._text(len(attributes.get("office:string-value", "")))
        elif name == "text:s":
            self._text(max(int(attributes.get("text:c", 1)), 1))

    def _text(self, length: int) -> None:
        self.text_bytes += length * self.row_repeats * self.cell_repeats
        limits.check_size(self.text_bytes, limits.UNPACKED_BYTES, _TEXT)
