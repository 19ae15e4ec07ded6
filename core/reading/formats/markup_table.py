"""A table that is filled cell by cell as its markup is parsed."""

import re
from dataclasses import dataclass, field, replace
from functools import partial

from spanlife.core.reading import limits
from spanlife.core.reading.formats.cell_text import NUMBER
from spanlife.core.reading.formats.cells import Cell, Merge, gather, in_batches
from spanlife.core.reading.formats.damage import DAMAGED_WORKBOOK, guarded_sheet
from spanlife.core.reading.formats.grid import Grid, Sheet


@dataclass
class MarkupTable:
    name: str
    is_hidden: bool = False
    cells: list[Cell] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    row: int = -1
    column: int = 0
    pieces: list[str] | None = None
    """The text of the cell that is open."""
    span: tuple[int, int] = (1, 1)
    taken_until: dict[int, int] = field(default_factory=dict)
    """By column, the last row of a cell that reaches down from above."""

    def put(self, value: str | float) -> None:
        rows, columns = self.span
        if value != "":
            self.cells.append((self.row, self.column, value, NUMBER))
        if rows > 1:
            self.merges.append((self.row, self.row + rows - 1, self.column))
            self.taken_until |= dict.fromkeys(range(self.column, self.column + columns), self.row + rows - 1)
        self.column, self.pieces = self.column + columns, None


def as_sheets(tables: list[MarkupTable], encoding: str | None = None, warnings: tuple[str, ...] = ()) -> list[Sheet]:
    def read(table: MarkupTable, is_whole: bool) -> Grid:
        grid = gather(in_batches(table.cells, is_whole), table.name, is_whole, table.merges)
        return replace(grid, encoding=encoding, warnings=warnings)

    limits.check_tables(len(tables))
    return [
        guarded_sheet(table.name, partial(read, table), DAMAGED_WORKBOOK, len(table.cells), table.is_hidden)
        for table in tables
    ]


def stated_span(text: str | None, most: int) -> int:
    return min(int(found[0]), most) if (found := re.match(r"\d{1,9}", (text or "").strip())) else 0
