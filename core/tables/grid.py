"""A file's cells before anything is known about its header."""

from dataclasses import dataclass, field

import pyarrow as pa

from spanlife.core.common import Ints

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


def text_columns(rows: list[list[str]], width: int) -> pa.Table:
    """Rows padded or cut to one width."""
    columns = [
        pa.array([row[index] if index < len(row) else "" for row in rows], pa.string()) for index in range(width)
    ]
    return pa.table(columns, names=column_keys(width))


def column_keys(width: int) -> list[str]:
    return [str(index) for index in range(width)]
