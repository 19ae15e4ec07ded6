"""Takes streams out of a compound file, the container of xls and of other old Office formats."""

import struct

import numpy as np

from spanlife.core.common import Ints

COMPOUND_MAGIC = b"\xd0\xcf\x11\xe0"
_SMALL_SECTOR = 64


class CompoundFile:
    def __init__(self, data: bytes) -> None:
        shift, count, directory, self._cutoff, self._small_table, more = struct.unpack_from("<30xH12xIi4xIi4xi", data)
        if shift not in (9, 12) or count << shift > len(data):
            raise ValueError("no compound file")
        self._size = size = 1 << shift
        self._body = memoryview(data)[size:]
        sectors = list(struct.unpack_from("<109i", data, 76))
        while len(sectors) < count:
            *listed, more = struct.unpack_from(f"<{size // 4}i", self._body, more * size)
            sectors += listed
        self._table = np.frombuffer(b"".join(self._body[at * size : (at + 1) * size] for at in sectors[:count]), "<i4")
        entries = _chain(self._body, self._table, directory, size)
        self._streams: dict[str, tuple[int, int]] = {}
        self._root = struct.unpack_from("<116xi", entries)[0]
        for name, length, kind, start, stream_size in struct.iter_unpack("<64sHB49xiI4x", entries):
            if kind == 2:
                title = name[: max(length - 2, 0)].decode("utf-16-le", "replace").lower()
                self._streams.setdefault(title, (start, stream_size))

    def __contains__(self, name: str) -> bool:
        return name in self._streams

    def read(self, name: str) -> bytes:
        start, size = self._streams[name]
        if size >= self._cutoff:
            return _chain(self._body, self._table, start, self._size)[:size]
        table = np.frombuffer(_chain(self._body, self._table, self._small_table, self._size), "<i4")
        body = memoryview(_chain(self._body, self._table, self._root, self._size))
        return _chain(body, table, start, _SMALL_SECTOR)[:size]


def _chain(body: memoryview, table: Ints, sector: int, size: int) -> bytes:
    parts: list[memoryview] = []
    while sector >= 0:
        if len(parts) * size > len(body):
            raise ValueError("the sectors form a loop")
        parts.append(body[sector * size : (sector + 1) * size])
        sector = int(table[sector])
    return b"".join(parts)
