"""Reads the sheets of xls files, from Excel 5 to Excel 2003."""

from collections.abc import Iterator
from functools import partial
from itertools import chain, pairwise
from struct import iter_unpack, pack, unpack, unpack_from

from spanlife.core.common import InputError
from spanlife.core.reading.formats.cell_text import NUMBER, style_kinds
from spanlife.core.reading.formats.cells import NO_VALUE, Cell, Cells, Merge, in_batches, truth_or_error, workbook_sheet
from spanlife.core.reading.formats.damage import LOCKED_WORKBOOK
from spanlife.core.reading.formats.grid import Sheet

# The records' names and numbers are those of Microsoft's specification.
_BOF, _EOF, _FILE_PASS, _CODE_PAGE, _DATE_1904, _RECALC_ID = 0x809, 0x0A, 0x2F, 0x42, 0x22, 0x1C1
_BOUND_SHEET, _FORMAT, _XF, _SST, _STRING = 0x85, 0x41E, 0xE0, 0xFC, 0x207
_LABEL_SST, _NUMBER, _RK, _MUL_RK, _LABEL, _RICH_LABEL = 0xFD, 0x203, 0x27E, 0xBD, 0x204, 0xD6
_BOOL_ERR, _FORMULA, _MERGE_CELLS = 0x205, 0x06, 0xE5
_CONTINUE = b"\x3c\0"
_SHEET_RECORDS = {_LABEL_SST, _NUMBER, _RK, _MUL_RK, _LABEL, _RICH_LABEL, _BOOL_ERR, _FORMULA, _STRING, _MERGE_CELLS}
_CODE_PAGES = {367: "cp1252", 1200: "cp1252", 10000: "mac_roman", 32768: "mac_roman", 32769: "cp1252"}


def xls_sheets(stream: bytes) -> list[Sheet]:
    book = _Book(stream)
    starts = sorted([start for start, *_ in book.sheets] + [len(stream)])
    ends = dict(pairwise(starts))
    return [
        workbook_sheet(name, partial(book.batches, start), ends[start] - start, is_hidden)
        for start, name, is_hidden in book.sheets
    ]


def packed_number(code: int) -> float:
    """Thirty bits of an integer or of a double, perhaps in hundredths."""
    value: float = code >> 2 if code & 2 else unpack("<d", pack("<4xi", code & ~3))[0]
    return value / 100 if code & 1 else float(value)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, list[bytes]]]:
    """Each record of one sheet with its continuations, but not those of the charts within it."""
    depth = 0
    while True:
        kind, size = unpack_from("<HH", stream, at)
        parts = [stream[at + 4 : at + 4 + size]]
        at += 4 + size
        while kind != _EOF and stream[at : at + 2] == _CONTINUE:
            size = unpack_from("<H", stream, at + 2)[0]
            parts.append(stream[at + 4 : at + 4 + size])
            at += 4 + size
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            if kind != _EOF:
                raise ValueError("no sheet starts here")
            return
        if depth == 1:
            yield kind, parts


class _Strings:
    """Reads across continuations, where a string may change between one and two bytes a character."""

    def __init__(self, parts: list[bytes], at: int) -> None:
        self._parts, self._part, self._at = parts, 0, at

    def take(self, count: int) -> bytes:
        taken = self._parts[self._part][self._at : self._at + count]
        self._at += len(taken)
        while len(taken) < count:
            self._part, self._at = self._part + 1, min(count - len(taken), len(self._parts[self._part + 1]))
            taken += self._parts[self._part][: self._at]
        return taken

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def text(self, length_size: int = 2) -> str:
        left, flags = self.number(length_size), self.number(1)
        trailer = (4 * self.number(2) if flags & 8 else 0) + (self.number(4) if flags & 4 else 0)
        wide = b""
        while True:
            count = min(left, (len(self._parts[self._part]) - self._at) >> (flags & 1))
            piece = self.take(count << (flags & 1))
            wide += piece if flags & 1 else piece.decode("latin-1").encode("utf-16-le")
            if not (left := left - count):
                break
            flags = self.number(1)
        self.take(trailer)
        return wide.decode("utf-16-le", "replace")


class _Book:
    def __init__(self, stream: bytes) -> None:
        self._stream, self._is_unicode = stream, unpack_from("<4xH", stream)[0] != 0x500
        self._encoding, self._from_1904, self._was_calculated = "cp1252", False, False
        self._table = [b""]
        self.sheets: list[tuple[int, str, bool]] = []
        codes, formats = {}, []
        for kind, parts in _records(stream, 0):
            body = parts[0]
            if kind == _FILE_PASS:
                raise InputError(LOCKED_WORKBOOK)
            if kind == _CODE_PAGE:
                page = unpack_from("<H", body)[0]
                self._encoding = _CODE_PAGES.get(page, f"cp{page}")
            elif kind == _DATE_1904:
                self._from_1904 = body[0] == 1
            elif kind == _RECALC_ID:
                self._was_calculated = True
            elif kind == _BOUND_SHEET and body[5] == 0:
                self.sheets.append((unpack_from("<I", body)[0], self._text(parts, 6, 1), bool(body[4] & 3)))
            elif kind == _FORMAT:
                codes[unpack_from("<H", body)[0]] = self._text(parts, 2, 1 + self._is_unicode)
            elif kind == _XF:
                formats.append(unpack_from("<2xH", body)[0])
            elif kind == _SST:
                self._table = parts
        self._styles = dict(enumerate(style_kinds(formats, codes)))

    def batches(self, start: int, is_whole: bool, merges: list[Merge]) -> Iterator[Cells]:
        return in_batches(self._cells(start, merges), is_whole, self._from_1904)

    def _text(self, parts: list[bytes], at: int, length_size: int = 2) -> str:
        reader = _Strings(parts, at)
        if self._is_unicode:
            return reader.text(length_size)
        return reader.take(reader.number(length_size)).decode(self._encoding, "replace")

    def _has_results(self, start: int) -> bool:
        """A library that cannot calculate stores an empty string for every formula, and names no engine."""
        formulas = (parts[0] for kind, parts in _records(self._stream, start) if kind == _FORMULA)
        return self._was_calculated or any(body[6] != 3 or body[12:14] != b"\xff\xff" for body in formulas)

    def _cells(self, start: int, merges: list[Merge]) -> Iterator[Cell]:
        strings: list[str] = []
        unread = _Strings(self._table, 8)
        has_results: bool | None = None
        wanted = (record for record in _records(self._stream, start) if record[0] in _SHEET_RECORDS)
        for (kind, parts), (next_kind, next_parts) in pairwise(chain(wanted, [(_EOF, [])])):
            if kind == _MERGE_CELLS:
                merges += iter_unpack("<3H2x", parts[0][2:])
            if kind in (_MERGE_CELLS, _STRING):
                continue
            body = parts[0]
            row, column, style = unpack_from("<3H", body)
            shows = self._styles.get(style, NUMBER)
            if kind == _LABEL_SST:
                number = unpack_from("<I", body, 6)[0]
                while len(strings) <= number:
                    strings.append(unread.text())
                yield row, column, strings[number], NUMBER
            elif kind in (_RK, _MUL_RK):
                for step in range((len(body) - 4) // 6):
                    style, code = unpack_from("<Hi", body, 4 + 6 * step)
                    yield row, column + step, packed_number(code), self._styles.get(style, NUMBER)
            elif kind in (_LABEL, _RICH_LABEL):
                yield row, column, self._text(parts, 6), NUMBER
            elif kind == _BOOL_ERR:
                yield row, column, truth_or_error(body[6], bool(body[7])), NUMBER
            elif kind == _NUMBER or body[12:14] != b"\xff\xff":
                yield row, column, unpack_from("<d", body, 6)[0], shows
            elif body[6] == 0:  # a formula's text is in the record after it
                yield row, column, self._text(next_parts, 0) if next_kind == _STRING else NO_VALUE, NUMBER
            elif body[6] in (1, 2):
                yield row, column, truth_or_error(body[8], body[6] == 2), NUMBER
            else:
                has_results = self._has_results(start) if has_results is None else has_results
                yield row, column, "" if has_results else NO_VALUE, NUMBER
