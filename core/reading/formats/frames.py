"""A DataFrame as a grid. Its columns keep their types, and one becomes text only where its text is asked for."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats.cell_text import typed_text
from spanlife.core.reading.formats.grid import HEAD_ROWS, Grid, Sheet, column_keys, first_rows


class FrameColumns:
    """Row 0 is the header, as in a file."""

    has_cheap_columns = True

    def __init__(self, frame: pd.DataFrame) -> None:
        self._names = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns]
        self._values = [_as_arrow(column) for _, column in frame.items()]
        self.width, self.height = len(self._names), len(frame) + 1

    def numbers(self, index: int) -> pa.ChunkedArray | None:
        """None for a column that is not of numbers. The header's row holds a null."""
        values = self._values[index]
        if not (pa.types.is_integer(values.type) or pa.types.is_float64(values.type)):
            return None
        return pa.chunked_array([pa.nulls(1, values.type), values])

    def columns(self, indices: Sequence[int]) -> dict[int, pa.ChunkedArray]:
        return {index: pa.chunked_array([[self._names[index]], frame_text(self._values[index])]) for index in indices}

    def blocks(self, firsts: Iterable[int], size: int) -> pa.Table:
        rows = np.concatenate([np.arange(first, min(first + size, self.height)) for first in firsts])
        picked = pa.array(rows - 1, mask=rows == 0)
        cells = [
            pc.if_else(rows == 0, name, frame_text(values.take(picked)))
            for name, values in zip(self._names, self._values, strict=True)
        ]
        return pa.table(cells, names=column_keys(self.width))


def _as_arrow(column: pd.Series) -> pa.Array:
    kind = column.dtype
    if not (kind.kind in "iufbM" or isinstance(kind, pd.StringDtype)):
        column = column.astype(str).where(column.notna())
    values = pa.array(column, from_pandas=True)
    return values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values


def frame_text(values: pa.Array) -> pa.Array:
    """As pandas shows them, so that a group or a code is called what the user sees: a float keeps its .0."""
    text = typed_text(values)
    if pa.types.is_floating(values.type):
        is_whole = pc.utf8_is_digit(pc.utf8_ltrim(text, "-"))
        text = pc.if_else(is_whole, pc.binary_join_element_wise(text, ".0", ""), text)
    return text.fill_null("")


def frame_sheets(frame: pd.DataFrame) -> list[Sheet]:
    """An index is a column too where it has a name or holds times."""
    if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex):
        names = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    if frame.empty:
        raise InputError("The table is empty.")
    limits.check_shape(*frame.shape)
    columns = FrameColumns(frame)
    head = first_rows(columns.blocks([0], HEAD_ROWS))
    grid = Grid(pa.table({}), np.arange(1, columns.height + 1), head, delimiter=",", deferred=columns)
    return [Sheet(None, lambda: grid, lambda: head)]
