"""Reads the sheets of Excel's binary workbooks."""

import io
from collections.abc import Iterator
from functools import partial
from itertools import islice
from struct import unpack_from
from typing import NamedTuple, cast

from spanlife.core.reading import limits
from spanlife.core.reading.formats.cell_text import NUMBER, style_kinds
from spanlife.core.reading.formats.cells import Cell, Cells, Merge, in_batches, truth_or_error, workbook_sheet
from spanlife.core.reading.formats.grid import Sheet
from spanlife.core.reading.formats.package import Package, linked
from spanlife.core.reading.formats.parquet_footer import read_varint
from spanlife.core.reading.formats.xls import packed_number

# The records' numbers are those of Microsoft's specification.
_SHEET, _PROPERTIES, _FORMAT, _XF, _BEGIN_CELL_XFS, _END_CELL_XFS, _SHARED_STRING = 156, 153, 44, 47, 617, 618, 19
_ROW, _END_SHEET_DATA, _MERGE_CELL = 0, 146, 176
_RK, _ERROR, _BOOL, _REAL, _STRING, _SHARED, _RICH = 2, 3, 4, 5, 6, 7, 62
_FORMULAS = {8: _STRING, 9: _REAL, 10: _BOOL, 11: _ERROR}
# A short cell is one of the first seven kinds without its column: it follows the cell before it.
_SHORT = range(12, 19)
_LONGEST_RECORD = 16 * limits.MEGABYTE


class _Book(NamedTuple):
    package: Package
    strings: str | None
    styles: dict[int, int]
    from_1904: bool


def xlsb_sheets(package: Package, main: str) -> list[Sheet]:
    parts, from_1904, found = package.links(main), False, []
    for kind, body in _records(package, main):
        if kind == _PROPERTIES:
            from_1904 = bool(body[0] & 1)
        elif kind == _SHEET and body[8:12] != b"\xff" * 4:
            link = _text(body, 8)
            found.append((parts[link], _text(body, 12 + 2 * len(link)), body[0] != 0))
            limits.check_tables(len(found))
    book = _Book(package, linked(parts, "sharedStrings"), _styles(package, linked(parts, "styles")), from_1904)
    return [
        workbook_sheet(name, partial(_batches, book, part), package.parts[part].file_size, is_hidden)
        for (role, part), name, is_hidden in found
        if role == "worksheet"
    ]


def _records(package: Package, part: str | None, is_whole: bool = True) -> Iterator[tuple[int, bytes]]:
    if part is None:
        return
    # The buffer makes it cheap to read a byte at a time.
    stream = io.BufferedReader(cast(io.RawIOBase, package.open(part, is_whole)))
    while stream.peek(1):
        kind, size = read_varint(stream), read_varint(stream)
        if size > _LONGEST_RECORD or len(body := stream.read(size)) < size:
            raise ValueError("a record does not end")
        yield kind, body


def _text(body: bytes, at: int) -> str:
    return body[at + 4 : at + 4 + 2 * unpack_from("<I", body, at)[0]].decode("utf-16-le", "replace")


def _styles(package: Package, part: str | None) -> dict[int, int]:
    codes: dict[int, str] = {}
    formats: list[int] = []
    for kind, body in _records(package, part):
        if kind == _FORMAT:
            codes[unpack_from("<H", body)[0]] = _text(body, 2)
        elif kind == _BEGIN_CELL_XFS:
            formats = []
        elif kind == _XF:
            formats.append(unpack_from("<2xH", body)[0])
        if kind == _END_CELL_XFS or len(formats) > 1 << 17:
            break
    return dict(enumerate(style_kinds(formats, codes)))


def _batches(book: _Book, part: str, is_whole: bool, merges: list[Merge]) -> Iterator[Cells]:
    return in_batches(_cells(book, part, is_whole, merges), is_whole, book.from_1904)


def _cells(book: _Book, part: str, is_whole: bool, merges: list[Merge]) -> Iterator[Cell]:
    unread = (_text(body, 1) for kind, body in _records(book.package, book.strings) if kind == _SHARED_STRING)
    strings: list[str] = []
    row, column = 0, -1
    for kind, body in (records := _records(book.package, part, is_whole)):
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
