"""Reads dBASE tables, in which a shapefile keeps its attributes."""

import re
from dataclasses import replace
from functools import partial
from struct import unpack_from
from typing import NamedTuple

import numpy as np
import numpy.typing as npt
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats.cell_text import time_text, typed_text
from spanlife.core.reading.formats.damage import guarded_sheet
from spanlife.core.reading.formats.encodings import detect_encoding, stated_codec
from spanlife.core.reading.formats.grid import HEAD_ROWS, Grid, Sheet, TextOptions
from spanlife.core.reading.formats.records import typed_grid, value_text

_DAMAGED = "The dBASE (.dbf) file is damaged or cut short."
_VERSIONS = b"\x03\x04\x05\x30\x31\x32\x43\x63\x83\x8b\xcb\xf5\xfb"
# 0x57, "ANSI", is absent: programs write it whatever the text is in.
_LANGUAGES = {
    437: b"\x01\x09\x0b\x0d\x0f\x11\x15\x18\x19\x1b",
    850: b"\x02\x0a\x0e\x10\x12\x14\x16\x1a\x1d\x25\x37",
    852: b"\x1f\x22\x23\x40\x64\x87",
    857: b"\x6b\x88",
    860: b"\x24",
    861: b"\x67",
    863: b"\x1c\x6c",
    865: b"\x08\x17\x66",
    866: b"\x26\x65",
    737: b"\x6a\x86",
    874: b"\x50\x7c",
    932: b"\x13\x7b",
    936: b"\x4d\x7a",
    949: b"\x4e\x79",
    950: b"\x4f\x78",
    1250: b"\xc8",
    1251: b"\xc9",
    1252: b"\x03\x58\x59",
    1253: b"\xcb",
    1254: b"\xca",
    1255: b"\x7d",
    1256: b"\x7e",
    1257: b"\xcc",
}
_BINARY_NUMBERS = {("I", 4): "<i4", ("B", 8): "<f8", ("Y", 8): "<i8", ("T", 8): "<i4"}
_JULIAN_1970 = 2_440_588
_EXPONENT = re.compile(r"-?\d\.?\d*[eE][-+]?\d+")
# GIS programs fill a number that has no value with stars.
_NUMBER = [(r"^\*+$", ""), (",", "."), (r"^(-?\d*\.\d*[1-9])0+$", r"\1"), (r"^(-?\d+)\.0*$", r"\1")]
_REWRITES = {
    "N": _NUMBER,
    "F": _NUMBER,
    "D": [(r"^0+$", ""), (r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3")],
    "L": [(r"^\?$", ""), ("^[TtYy]$", "True"), ("^[FfNn]$", "False")],
}


class _Field(NamedTuple):
    name: bytes
    kind: str
    start: int
    size: int


def is_dbase(start: bytes) -> bool:
    """There is no signature: a version, a date, a count of records, and then the first field's type."""
    if len(start) <= 64 or start[0] not in _VERSIONS:
        return False
    return start[2] <= 12 and start[3] <= 31 and start[7] == 0 and start[43] in b"CNFDLMIBYTGPVQW"


def dbase_sheets(data: bytes, options: TextOptions, code_page: bytes = b"") -> list[Sheet]:
    """`code_page` is the content of the .cpg file beside it."""
    name = re.sub(r"(?i)^(ansi|oem)\s*", "", code_page.decode("ascii", "ignore").strip())
    name = re.sub(r"^8859-?", "iso8859-", name)
    encoding = options.encoding or stated_codec(f"cp{name}" if name.isdigit() else name)
    return [guarded_sheet(None, partial(_read, data, encoding), _DAMAGED, len(data))]


def _fields(data: bytes, header_size: int, has_long_text: bool) -> list[_Field]:
    fields, start = [], 1
    for at in range(32, header_size - 31, 32):
        if data[at] == 0x0D:
            break
        kind, size, decimals = chr(data[at + 11]), data[at + 16], data[at + 17]
        if has_long_text and kind == "C":
            size += 256 * decimals
        fields.append(_Field(data[at : at + 11].partition(b"\0")[0], kind, start, size))
        start += size
    return fields


def _read(data: bytes, chosen: str | None, is_whole: bool) -> Grid:
    count, header_size, record_size = unpack_from("<4xIHH", data)
    fields = _fields(data, header_size, has_long_text=False)
    # Some writers keep the rest of a long text's size in the count of decimals. Others leave junk there.
    if record_size - sum(f.size for f in fields) > 256:
        fields = _fields(data, header_size, has_long_text=True)
    count = count if is_whole else min(count, HEAD_ROWS - 1)
    if header_size + count * record_size > len(data) or not 0 <= record_size - 1 - sum(f.size for f in fields) <= 1:
        raise InputError(_DAMAGED)
    # Memo fields only point into another file.
    fields = [f for f in fields if f.size and (f.kind in "CVNFDL" or (f.kind, f.size) in _BINARY_NUMBERS)]
    limits.check_shape(count, len(fields), limits.RECORD_CELLS)
    records = np.frombuffer(data, np.uint8, count * record_size, header_size).reshape(count, record_size)
    live = np.flatnonzero(records[:, 0] != ord("*"))
    declared = next((f"cp{page}" for page, codes in _LANGUAGES.items() if data[29] in codes), None)
    encoding, warnings = detect_encoding(b"" if chosen or declared else _sample(records, fields), chosen or declared)
    columns = [_column(records[live, f.start : f.start + f.size], f.kind, encoding) for f in fields]
    names = [field.name.decode(encoding, "replace").strip() for field in fields]
    grid = typed_grid(names, [columns] if columns else [], limits.RECORD_CELLS)
    return replace(grid, encoding=encoding, warnings=tuple(warnings))


def _sample(records: npt.NDArray[np.uint8], fields: list[_Field]) -> bytes:
    """Text that can tell the encoding, a value a line."""
    lines = [field.name for field in fields]
    for field in fields:
        if field.kind in "CV":
            values = records[:, field.start : field.start + field.size]
            lines += [row.tobytes().strip(b" \0") for row in values[np.flatnonzero(values.max(axis=1) > 127)[:200]]]
    return b"\n".join(lines).replace(b"\0", b" ")


def _column(raw: npt.NDArray[np.uint8], kind: str, encoding: str) -> pa.Array:
    if layout := _BINARY_NUMBERS.get((kind, raw.shape[1])):
        numbers = np.ascontiguousarray(raw).view(layout)
        if kind == "T":
            days, milliseconds = numbers.astype(np.int64).T
            moments = pa.array((days - _JULIAN_1970) * 86_400_000 + milliseconds, pa.timestamp("ms"), mask=days == 0)
            return time_text(moments).fill_null("")
        return typed_text(pa.array(numbers[:, 0] / 10_000 if kind == "Y" else numbers[:, 0])).fill_null("")
    if kind == "V":
        # A varchar that does not fill its field has blanks after it, and then its length in the last byte.
        is_past_end = np.arange(raw.shape[1] - 1) >= raw[:, -1:]
        is_short = (raw[:, -1] < raw.shape[1]) & ~(is_past_end & (raw[:, :-1] > ord(" "))).any(axis=1)
        raw[is_short, -1] = ord(" ")
    # Each distinct value is decoded once.
    coded = pa.array(np.ascontiguousarray(raw).view(f"S{raw.shape[1]}")[:, 0], pa.binary()).dictionary_encode()
    words = [value.decode(encoding, "replace").strip() for value in coded.dictionary.to_pylist()]
    if kind in "NF":  # Esri writes 1970 as 1.97000000000e+003
        words = [value_text(float(word)) if _EXPONENT.fullmatch(word) else word for word in words]
    text = pa.array(words, pa.string())
    for pattern, replacement in _REWRITES.get(kind, ()):
        text = pc.replace_substring_regex(text, pattern, replacement)
    return text.take(coded.indices)
