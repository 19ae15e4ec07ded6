"""Reads the sheets of Excel's binary workbooks."""

import zipfile
from collections.abc import Iterator
from functools import partial
from itertools import islice
from struct import unpack_from
from typing import NamedTuple

from spanlife.core.reading import limits
from spanlife.core.reading.formats.archives import browse_zip, open_member
from spanlife.core.reading.formats.cell_text import NUMBER, style_kinds
from spanlife.core.reading.formats.cells import Cell, Merge, gather, in_batches
from spanlife.core.reading.formats.damage import DAMAGED_WORKBOOK, guarded_sheet
from spanlife.core.reading.formats.grid import Grid, Sheet
from spanlife.core.reading.formats.package import linked, links
from spanlife.core.reading.formats.xls import packed_number, truth_or_error

# The records' numbers are those of Microsoft's specification.
_SHEET, _PROPERTIES, _FORMAT, _XF, _BEGIN_CELL_XFS, _END_CELL_XFS, _SHARED_STRING = 156, 153, 44, 47, 617, 618, 19
_ROW, _END_SHEET_DATA, _MERGE_CELL = 0, 146, 176
_RK, _ERROR, _BOOL, _REAL, _STRING, _SHARED, _RICH = 2, 3, 4, 5, 6, 7, 62
_FORMULAS = {8: _STRING, 9: _REAL, 10: _BOOL, 11: _ERROR}
# A short cell is one of the first seven kinds without its column: it follows the cell before it.
_SHORT = range(12, 19)
_LONGEST_RECORD = 16 * limits.MEGABYTE


class _Book(NamedTuple):
    data: bytes
    strings: str | None
    styles: dict[int, int]
    from_1904: bool


def xlsb_sheets(data: bytes, archive: zipfile.ZipFile, main: str) -> list[Sheet]:
    parts, from_1904, found = links(archive, main), False, []
    for kind, body in _records(archive, main):
        if kind == _PROPERTIES:
            from_1904 = bool(body[0] & 1)
        elif kind == _SHEET and body[8:12] != b"\xff" * 4:
            link = _text(body, 8)
            found.append((parts[link], _text(body, 12 + 2 * len(link)), body[0] != 0))
            limits.check_tables(len(found))
    book = _Book(data, linked(parts, "sharedStrings"), _styles(archive, linked(parts, "styles")), from_1904)
    return [
        guarded_sheet(
            name, partial(_read, book, part, name), DAMAGED_WORKBOOK, archive.getinfo(part).file_size, is_hidden
        )
        for (role, part), name, is_hidden in found
        if role == "worksheet"
    ]


def _records(archive: zipfile.ZipFile, part: str | None, is_whole: bool = True) -> Iterator[tuple[int, bytes]]:
    if part is None:
        return
    with open_member(archive, part, is_whole) as stream:
        block, at = b"", 0
        while True:
            if len(block) - at < 6:
                block, at = block[at:] + stream.read(1 << 16), 0
                if not block:
                    return
            kind, at = _number(block, at)
            size, at = _number(block, at)
            if size > len(block) - at:
                block, at = block[at:] + stream.read(min(size, _LONGEST_RECORD)), 0
                if size > len(block):
                    raise ValueError("a record does not end")
            yield kind, block[at : at + size]
            at += size


def _number(block: bytes, at: int) -> tuple[int, int]:
    """Seven bits a byte, and the place after them."""
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (block[at] & 127) << shift
        at += 1
        if block[at - 1] < 128:
            break
    return number, at


def _text(body: bytes, at: int) -> str:
    return body[at + 4 : at + 4 + 2 * unpack_from("<I", body, at)[0]].decode("utf-16-le", "replace")


def _styles(archive: zipfile.ZipFile, part: str | None) -> dict[int, int]:
    codes: dict[int, str] = {}
    formats: list[int] = []
    for kind, body in _records(archive, part):
        if kind == _FORMAT:
            codes[unpack_from("<H", body)[0]] = _text(body, 2)
        elif kind == _BEGIN_CELL_XFS:
            formats = []
        elif kind == _XF:
            formats.append(unpack_from("<2xH", body)[0])
        if kind == _END_CELL_XFS or len(formats) > 1 << 17:
            break
    return dict(enumerate(style_kinds(formats, codes)))


def _read(book: _Book, part: str, name: str, is_whole: bool) -> Grid:
    with browse_zip(book.data, "The workbook") as archive:
        merges: list[Merge] = []
        cells = _cells(book, archive, part, is_whole, merges)
        return gather(in_batches(cells, is_whole, book.from_1904), name, is_whole, merges)


def _cells(book: _Book, archive: zipfile.ZipFile, part: str, is_whole: bool, merges: list[Merge]) -> Iterator[Cell]:
    unread = (_text(body, 1) for kind, body in _records(archive, book.strings) if kind == _SHARED_STRING)
    strings: list[str] = []
    row, column = 0, -1
    for kind, body in (records := _records(archive, part, is_whole)):
        if kind == _END_SHEET_DATA:
            ranges = (unpack_from("<3I", body) for kind, body in records if kind == _MERGE_CELL)
            merges += islice(ranges, limits.WORKBOOK_CELLS if is_whole else 0)
            return
        if kind == _ROW:
            row, column = unpack_from("<I", body)[0], -1
            continue
        if kind in _SHORT:
            kind, column = kind - 11, column + 1
        elif kind < _SHORT.start or kind == _RICH:
            kind, column, body = _FORMULAS.get(kind, kind), unpack_from("<I", body)[0], body[4:]
        else:
            continue
        if kind in (_RK, _REAL):
            value = packed_number(unpack_from("<4xi", body)[0]) if kind == _RK else unpack_from("<4xd", body)[0]
            yield row, column, value, book.styles.get(int.from_bytes(body[:3], "little"), NUMBER)
        elif kind in (_ERROR, _BOOL):
            yield row, column, truth_or_error(body[4], kind == _ERROR), NUMBER
        elif kind in (_STRING, _RICH):
            yield row, column, _text(body, 4 + (kind == _RICH)), NUMBER
        elif kind == _SHARED:
            number = unpack_from("<4xI", body)[0]
            while len(strings) <= min(number, limits.WORKBOOK_CELLS) and (text := next(unread, None)) is not None:
                strings.append(text)
            yield row, column, strings[number], NUMBER
    raise ValueError("the sheet does not end")
