"""A file's cells before anything is known about its header."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from spanlife.core.common import Ints
from spanlife.core.reading.formats.deferred import ColumnSource, DeferredColumns

HEAD_ROWS = 100


@dataclass(frozen=True)
class Grid:
    """Text cells. `rows` numbers them as a spreadsheet would; irregular rows may come last, out of order."""

    cells: pa.Table
    rows: Ints
    head: list[list[str]]
    """The first rows of the file, in order, blank ones included."""
    irregular: dict[int, int] = field(default_factory=dict)
    """How many cells a row really has, where that differs from the rest."""
    delimiter: str | None = None
    warnings: tuple[str, ...] = ()
    encoding: str | None = None
    """Of a text file, where the user could choose another."""
    is_typed: bool = False
    """The format names its columns, in the first row, and its numbers have a decimal point."""
    deferred: ColumnSource | None = None
    """If set, `cells` holds only some columns, under their indices, and this gives the others."""
    merges: Ints = field(default_factory=lambda: np.zeros((0, 3), int))
    """For each cell that is merged downwards, its first row, last row and column, from zero."""

    @property
    def width(self) -> int:
        return self.deferred.width if self.deferred else int(self.cells.num_columns)

    def named(self, names: Sequence[str]) -> Mapping[str, pa.ChunkedArray]:
        if self.deferred is None:
            return dict(zip(names, self.cells.columns, strict=True))
        return DeferredColumns(names, self.deferred, {int(key): self.cells[key] for key in self.cells.column_names})


@dataclass(frozen=True)
class Sheet:
    """One table of a file: a workbook's sheet, a zip's member, or a layer. Neither function keeps its result."""

    name: str | None
    """None where the format holds one table only."""
    load: Callable[[], Grid]
    head: Callable[[], list[list[str]]]
    """The first rows, at little cost however large the sheet is. None of them, if it cannot be read."""
    size: int = 0
    """Comparable among the sheets of one file."""
    is_hidden: bool = False


class TextOptions(NamedTuple):
    """What the user has said of a text file. None is left to the reader."""

    encoding: str | None = None
    decimal: str | None = None
    separator: str | None = None


def text_columns(rows: list[list[str]], width: int) -> list[pa.Array]:
    """Rows padded or cut to one width."""
    return [pa.array([row[index] if index < len(row) else "" for row in rows], pa.string()) for index in range(width)]


def column_keys(width: int) -> list[str]:
    return [str(index) for index in range(width)]


def first_rows(cells: pa.Table) -> list[list[str]]:
    return [list(row) for row in zip(*(column[:HEAD_ROWS].to_pylist() for column in cells.columns), strict=True)]
