"""Builds the grid of a format that names its columns and types its values."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats.damage import check_text
from spanlife.core.reading.formats.grid import HEAD_ROWS, Grid, column_keys, first_rows, text_columns

_BATCH_BYTES = 4 * limits.MEGABYTE


def value_text(value: object) -> str:
    if isinstance(value, str):
        # JSON can spell half of a surrogate pair, which UTF-8 cannot.
        return value if value.isascii() else value.encode("utf-8", "replace").decode()
    if value is None or isinstance(value, bytes) or value != value:
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return json.dumps(value) if isinstance(value, list | dict) else str(value)


def row_batches(rows: Iterable[Sequence[object]], is_whole: bool) -> Iterator[list[pa.Array]]:
    """Columns of text. A row may be longer than those before it."""
    batch: list[list[str]] = []
    size = 0
    for row in rows if is_whole else islice(rows, HEAD_ROWS - 1):
        batch.append(text := list(map(value_text, row)))
        size += sum(map(len, text)) + 16 * len(text) + 16
        if size > _BATCH_BYTES:
            yield text_columns(batch, max(len(batch[-1]), 1))
            batch, size = [], 0
    if batch:
        yield text_columns(batch, max(len(batch[-1]), 1))


def typed_grid(names: list[str], batches: Iterable[list[pa.Array]], most_cells: int) -> Grid:
    """`names` may grow while the batches are read."""
    kept, height, size = [], 0, 0
    for batch in batches:
        kept.append(batch)
        height += len(batch[0])
        size += sum(pc.sum(pc.binary_length(column)).as_py() or 0 for column in batch)
        limits.check_shape(height, len(names), most_cells)
        check_text(size)
    if not names:
        raise InputError("The table is empty: it has no columns of text, numbers or dates.")
    columns = [
        pa.chunked_array(
            [[value_text(name)], *(batch[at] if at < len(batch) else pa.repeat("", len(batch[0])) for batch in kept)],
            pa.string(),
        )
        for at, name in enumerate(names)
    ]
    cells = pa.table(columns, names=column_keys(len(names)))
    cells.validate(full=True)
    return Grid(cells, np.arange(1, height + 2), first_rows(cells), is_typed=True)
