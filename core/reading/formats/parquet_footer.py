"""Reads the sizes and encodings in a Parquet file's footer.

Arrow offers the same, but aborts the whole process when asked about a damaged column.
"""

import io
from typing import IO, Any, NamedTuple

from spanlife.core.reading import limits

# The types of Thrift's compact protocol.
_TRUE, _FALSE, _BYTE, _I16, _I32, _I64, _DOUBLE, _BINARY, _LIST, _SET, _, _STRUCT = range(1, 13)
_MOST_BYTES = 20 * limits.MEGABYTE


class Chunk(NamedTuple):
    """One column of one row group."""

    name: str
    size: int
    """Once unpacked."""
    encodings: list[int]


def row_groups(data: bytes) -> list[list[Chunk]]:
    size = int.from_bytes(data[-8:-4], "little")
    limits.check_size(size, _MOST_BYTES, "The Parquet file's index")
    groups = []
    for group in _value(io.BytesIO(data[-8 - size : -8]), _STRUCT)[4, _LIST, _STRUCT]:
        columns = [column[3, _STRUCT] for column in group[1, _LIST, _STRUCT]]
        names = [b".".join(column[3, _LIST, _BINARY]).decode() for column in columns]
        if group[3, _I64]:
            pairs = zip(names, columns, strict=True)
            groups.append([Chunk(name, abs(each[6, _I64]), each.get((2, _LIST, _I32), [])) for name, each in pairs])
    return groups


def read_varint(stream: IO[bytes]) -> int:
    """A whole number stored seven bits a byte, the lowest first."""
    number = 0
    for shift in range(0, 70, 7):
        byte = stream.read(1)[0]
        number |= (byte & 127) << shift
        if byte < 128:
            break
    return number


def _value(stream: io.BytesIO, kind: int) -> Any:
    if kind in (_I16, _I32, _I64):
        number = read_varint(stream)
        return (number >> 1) ^ -(number & 1)
    if kind == _BINARY:
        return stream.read(read_varint(stream))
    if kind in (_TRUE, _FALSE, _BYTE, _DOUBLE):
        return stream.read(8 if kind == _DOUBLE else 1)[0]
    if kind != _STRUCT:
        raise ValueError("the footer holds an unknown type")
    # A field's key holds its types, so that one of the wrong type is simply missing.
    fields: dict[tuple[int, ...], Any] = {}
    number = 0
    while header := stream.read(1)[0]:
        number, kind = number + (header >> 4) if header >> 4 else _value(stream, _I16), header & 15
        if kind in (_LIST, _SET):
            count, inner = divmod(stream.read(1)[0], 16)
            count = read_varint(stream) if count == 15 else count
            fields[number, kind, inner if count else _STRUCT] = [_value(stream, inner) for _ in range(count)]
        elif kind not in (_TRUE, _FALSE):
            fields[number, kind] = _value(stream, kind)
    return fields
