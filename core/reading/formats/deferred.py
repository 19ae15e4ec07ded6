"""Leaves most columns of a large, wide text file unparsed until they are asked for.

An analysis uses a handful of an inventory's hundred columns, and filling the rest takes most of the time and memory.
A logger's columns are wanted as numbers, and their text hardly ever.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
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
    measured: Mapping[int, pa.ChunkedArray] = field(default_factory=dict)
    """Columns that were read as numbers when the lines were split. The header's row holds a null."""
    has_cheap_columns = False

    def numbers(self, index: int) -> pa.ChunkedArray | None:
        return self.measured.get(index)

    @classmethod
    def of(cls, data: bytes, delimiter: str, width: int) -> "Lines":
        whole, step = np.frombuffer(data, np.uint8), limits.MEGABYTE
        ends = [at + 1 + np.flatnonzero(whole[at : at + step] == 10) for at in range(0, len(data), step)]
        unended = [] if data.endswith(b"\n") else [len(data)]
        return cls(data, np.concatenate([[0], *ends, unended]).astype(int), delimiter, width)

    def _parse(self, data: bytes | memoryview, texts: Iterable[int], numbers: Iterable[int] = ()) -> pa.Table:
        names = [str(index) for index in range(self.width)]
        types = dict.fromkeys(map(str, texts), pa.string()) | dict.fromkeys(map(str, numbers), pa.float64())
        convert = pyarrow.csv.ConvertOptions(include_columns=list(types), column_types=types, check_utf8=False)
        parse = pyarrow.csv.ParseOptions(delimiter=self.delimiter, ignore_empty_lines=False)
        return pyarrow.csv.read_csv(pa.BufferReader(data), pyarrow.csv.ReadOptions(column_names=names), parse, convert)

    def _from_line(self, first: int, texts: Sequence[int], numbers: Sequence[int] = ()) -> pa.Table:
        """Raises `ArrowInvalid` unless every line is one whole row."""
        # Arrow holds every cell of what it is given until it has picked the columns, so it is given a slice at a time.
        cuts = [*range(self.starts[first], len(self.data), _SLICE_BYTES), len(self.data)]
        ends = np.unique(self.starts[np.searchsorted(self.starts, cuts)])
        whole = memoryview(self.data)
        table = pa.concat_tables(self._parse(whole[start:end], texts, numbers) for start, end in pairwise(ends))
        if table.num_rows != len(self.starts) - 1 - first:
            raise pa.ArrowInvalid("a row spans several lines")
        return table

    def columns(self, indices: Sequence[int]) -> dict[int, pa.ChunkedArray]:
        return dict(zip(indices, self._from_line(0, indices).columns, strict=True))

    def split(self, texts: Sequence[int], numbers: Sequence[int]) -> tuple["Lines", pa.Table]:
        """In one pass: these lines with some columns as numbers, and the text of some others under their indices."""
        header = self._parse(self.data[: self.starts[1]], range(self.width))
        body = self._from_line(1, texts, numbers)
        blank = pa.nulls(1, pa.float64())
        measured = {index: pa.chunked_array([blank, *body[str(index)].chunks]) for index in numbers}
        keys = list(map(str, texts))
        cells = {key: pa.chunked_array([*header[key].chunks, *body[key].chunks]) for key in keys}
        return replace(self, measured=measured), pa.table(cells)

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
        """The column's numbers, where they are at hand without its text."""
        return self._source.numbers(self._index[name])

    @property
    def is_typed(self) -> bool:
        """Whether the numbers came first, and the text is made from them."""
        return self._source.has_cheap_columns

    def __contains__(self, name: object) -> bool:
        return name in self._index

    def __iter__(self) -> Iterator[str]:
        return iter(self._index)

    def __len__(self) -> int:
        return len(self._index)

    def blocks(self, firsts: Iterable[int], size: int) -> pa.Table:
        return self._source.blocks(firsts, size)
