"""Leaves most columns of a large, wide text file unparsed until they are asked for.

An analysis uses a handful of an inventory's hundred columns, and filling the rest takes most of the time and memory.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import numpy as np
import pyarrow as pa
import pyarrow.csv

from spanlife.core.common import Ints
from spanlife.core.reading import limits

SMALLEST_BYTES, FEWEST_COLUMNS = 30 * limits.MEGABYTE, 20
_MOST_PASSES, _SLICE_BYTES = 3, 16 * limits.MEGABYTE


class ColumnSource(Protocol):
    """Gives a table's columns as text, when they are asked for."""

    @property
    def width(self) -> int: ...
    @property
    def has_cheap_columns(self) -> bool: ...
    def numbers(self, index: int) -> pa.ChunkedArray | None: ...
    def columns(self, indices: Sequence[int]) -> dict[int, pa.ChunkedArray]: ...
    def blocks(self, firsts: Iterable[int], size: int) -> pa.Table: ...


@dataclass(frozen=True, eq=False)
class Lines:
    """UTF-8 text in which every line is one row of `width` cells."""

    data: bytes
    starts: Ints
    """Of each line, and then the end of the last."""
    delimiter: str
    width: int
    has_cheap_columns = False

    def numbers(self, index: int) -> None:
        """Text has no types."""

    @classmethod
    def of(cls, data: bytes, delimiter: str, width: int) -> "Lines":
        whole, step = np.frombuffer(data, np.uint8), limits.MEGABYTE
        ends = [at + 1 + np.flatnonzero(whole[at : at + step] == 10) for at in range(0, len(data), step)]
        unended = [] if data.endswith(b"\n") else [len(data)]
        return cls(data, np.concatenate([[0], *ends, unended]).astype(int), delimiter, width)

    def _parse(self, data: bytes | memoryview, columns: Iterable[int]) -> pa.Table:
        names = [str(index) for index in range(self.width)]
        convert = pyarrow.csv.ConvertOptions(
            include_columns=list(map(str, columns)), column_types=dict.fromkeys(names, pa.string()), check_utf8=False
        )
        parse = pyarrow.csv.ParseOptions(delimiter=self.delimiter, ignore_empty_lines=False)
        return pyarrow.csv.read_csv(pa.BufferReader(data), pyarrow.csv.ReadOptions(column_names=names), parse, convert)

    def columns(self, indices: Sequence[int]) -> dict[int, pa.ChunkedArray]:
        """Raises `ArrowInvalid` unless every line is one whole row."""
        # Arrow holds every cell of what it is given until it has picked the columns, so it is given a slice at a time.
        ends = np.unique(
            self.starts[np.searchsorted(self.starts, [*range(0, len(self.data), _SLICE_BYTES), len(self.data)])]
        )
        whole = memoryview(self.data)
        table = pa.concat_tables(self._parse(whole[start:end], indices) for start, end in pairwise(ends))
        if table.num_rows != len(self.starts) - 1:
            raise pa.ArrowInvalid("a row spans several lines")
        return dict(zip(indices, table.columns, strict=True))

    def blocks(self, firsts: Iterable[int], size: int) -> pa.Table:
        last = len(self.starts) - 1
        pieces = (self.data[self.starts[first] : self.starts[min(first + size, last)]] for first in firsts)
        return self._parse(b"".join(pieces), range(self.width))


class DeferredColumns(Mapping[str, pa.ChunkedArray]):
    """In a text file each missing column costs a pass, so after a few the rest are parsed at once."""

    def __init__(self, names: Sequence[str], source: ColumnSource, parsed: Mapping[int, pa.ChunkedArray]) -> None:
        self._index = {name: index for index, name in enumerate(names)}
        self._source, self._parsed, self._passes = source, dict(parsed), 0

    def __getitem__(self, name: str) -> pa.ChunkedArray:
        if (index := self._index[name]) not in self._parsed:
            self._passes += 1
            rest = [other for other in self._index.values() if other not in self._parsed]
            takes_all = self._passes > _MOST_PASSES and not self._source.has_cheap_columns
            self._parsed |= self._source.columns(rest if takes_all else [index])
        return self._parsed[index]

    def numbers(self, name: str) -> pa.ChunkedArray | None:
        return self._source.numbers(self._index[name])

    def __contains__(self, name: object) -> bool:
        return name in self._index

    def __iter__(self) -> Iterator[str]:
        return iter(self._index)

    def __len__(self) -> int:
        return len(self._index)

    def blocks(self, firsts: Iterable[int], size: int) -> pa.Table:
        return self._source.blocks(firsts, size)
