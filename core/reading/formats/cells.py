"""Gathers a sheet's scattered cells into a grid, within the limits.

A few bytes can name a far corner, or point every cell at one long text. So sizes are checked before room is taken.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import InputError, Ints
from spanlife.core.reading import limits
from spanlife.core.reading.formats.cell_text import cell_numbers
from spanlife.core.reading.formats.damage import DAMAGED_WORKBOOK, check_text, guarded_sheet
from spanlife.core.reading.formats.grid import HEAD_ROWS, Grid, Sheet, column_keys, first_rows

NO_VALUE = "#FORMULA!"
"""What a cell reads as where its formula was never worked out."""
UNKNOWN_ERROR = "#ERROR!"
# The codes of the binary formats.
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}

Cell = tuple[int, int, str | float, int]
"""Row and column from zero, the value, and what its number format shows."""
Merge = tuple[int, int, int]
"""A merged cell's first row, last row and first column, from zero."""


class Cells(NamedTuple):
    rows: Ints
    columns: Ints
    text: pa.Array


Batches = Callable[[bool, list[Merge]], Iterable[Cells]]
"""Is told whether the whole sheet is wanted, and given a list to fill with the merged cells as it goes."""


def truth_or_error(code: int, is_error: bool) -> str:
    return _ERRORS.get(code, UNKNOWN_ERROR) if is_error else str(bool(code))


def workbook_sheet(name: str, batches: Batches, size: int, is_hidden: bool, **details: Any) -> Sheet:
    """`details` are further fields of its grid."""
    return guarded_sheet(name, partial(_gather, name, batches, details), DAMAGED_WORKBOOK, size, is_hidden)


def in_batches(cells: Iterable[Cell], is_whole: bool, from_1904: bool = False) -> Iterator[Cells]:
    stream, size = iter(cells), 0
    while batch := list(islice(stream, 50_000 if is_whole else 1_000)):
        rows, columns, values, shows = zip(*batch, strict=True)
        words = [value if isinstance(value, str) else None for value in values]
        size += sum(len(word.encode()) for word in words if word) if is_whole else 0
        check_text(size)
        numbers = np.array([0.0 if isinstance(value, str) else value for value in values])
        text = pc.coalesce(pa.array(words, pa.string()), cell_numbers(numbers, np.array(shows), from_1904))
        yield Cells(np.array(rows), np.array(columns), text)


def _gather(name: str, batches: Batches, details: dict[str, Any], is_whole: bool) -> Grid:
    merges: list[Merge] = []
    pieces: defaultdict[int, list[tuple[Ints, pa.Array]]] = defaultdict(list)
    height = width = size = count = 0
    for rows, columns, text in batches(is_whole, merges):
        lengths = pc.binary_length(text).to_numpy()
        wanted = True if is_whole else (rows < HEAD_ROWS) & (columns < limits.COLUMNS)
        kept = np.flatnonzero((lengths > 0) & wanted)
        if len(kept):
            if min(rows[kept].min(), columns[kept].min()) < 0:
                raise ValueError("a cell lies before A1")
            height, width = max(height, int(rows[kept].max()) + 1), max(width, int(columns[kept].max()) + 1)
            size, count = size + int(lengths[kept].sum()), count + len(kept)
            limits.check_shape(height, width, limits.WORKBOOK_CELLS)
            check_text(size)
            if count > 2 * limits.WORKBOOK_CELLS:
                raise ValueError("the same cells are written over and over")
            kept = kept[np.argsort(columns[kept].astype(np.int16), kind="stable")]
            for part in np.split(kept, np.flatnonzero(np.diff(columns[kept])) + 1):
                pieces[int(columns[part[0]])].append((rows[part].astype(np.int32), text.take(part)))
        if not is_whole and len(rows) and rows[-1] >= HEAD_ROWS:
            break
    if not height:
        raise InputError(f"The sheet {name!r} is empty: it has no rows.")
    cells = pa.table([_column(pieces.pop(index, []), height) for index in range(width)], names=column_keys(width))
    cells.validate(full=True)
    downwards = np.array([merge for merge in merges if 0 <= merge[0] < merge[1]], int).reshape(-1, 3)
    return Grid(cells, np.arange(1, height + 1), first_rows(cells), merges=downwards, **details)


def _column(pieces: list[tuple[Ints, pa.Array]], height: int) -> pa.Array:
    places, start = np.zeros(height, np.int32), 1
    for rows, _ in pieces:
        places[rows] = np.arange(start, start + len(rows))
        start += len(rows)
    return pa.concat_arrays([pa.array([""]), *(text for _, text in pieces)]).take(places)
