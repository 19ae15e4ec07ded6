"""Reads the plain columns of a Parquet file, a batch of rows at a time."""

from collections.abc import Iterator
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.reading import limits
from spanlife.core.reading.formats.cell_text import typed_text
from spanlife.core.reading.formats.damage import guarded_sheet
from spanlife.core.reading.formats.grid import HEAD_ROWS, Grid, Sheet
from spanlife.core.reading.formats.parquet_footer import row_groups
from spanlife.core.reading.formats.records import check_text, typed_grid

PARQUET_MAGIC = b"PAR1\x15"
_DAMAGED = "The Parquet file is damaged, cut short or encrypted."
_BATCH_ROWS = 65_536
_DELTA_LENGTHS, _DELTA_PREFIXES = 6, 7


def parquet_sheets(data: bytes) -> list[Sheet]:
    return [guarded_sheet(None, partial(_read, data), _DAMAGED, len(data))]


def _read(data: bytes, is_whole: bool) -> Grid:
    import pyarrow.parquet as pq  # slow to import, and most files do not need it

    file = pq.ParquetFile(pa.BufferReader(data))
    names = [field.name for field in file.schema_arrow if _is_plain(field.type)]
    limits.check_shape(file.metadata.num_rows if is_whole else 0, len(names), limits.PARQUET_CELLS)
    groups = row_groups(data)[: None if is_whole else 1]
    chunks = [chunk for group in groups for chunk in group if chunk.name in names]
    check_text(sum(chunk.size for chunk in chunks))
    # Text stays in its dictionary until its full length is known. Arrow cannot do so for the delta encodings.
    delta = {chunk.name for chunk in chunks if {_DELTA_LENGTHS, _DELTA_PREFIXES} & set(chunk.encodings)}
    file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=[name for name in names if name not in delta])
    rows = _BATCH_ROWS if is_whole else HEAD_ROWS - 1
    for chunk in chunks:
        if _DELTA_PREFIXES in chunk.encodings:  # each value can repeat nearly the whole chunk
            rows = min(rows, max(limits.UNPACKED_BYTES // max(chunk.size * len(delta), 1), 1))
    batches = file.iter_batches(rows, columns=names, use_threads=False) if names else iter(())
    return typed_grid(names, _texts(batches, is_whole), limits.PARQUET_CELLS)


def _is_plain(kind: pa.DataType) -> bool:
    if pa.types.is_dictionary(kind):
        return _is_plain(kind.value_type)
    texts = (pa.string(), pa.large_string(), pa.string_view())
    return bool(kind in texts or pa.types.is_decimal(kind) or pa.types.is_primitive(kind) or pa.types.is_null(kind))


def _texts(batches: Iterator[pa.RecordBatch], is_whole: bool) -> Iterator[list[pa.Array]]:
    size = height = 0
    for batch in batches:
        batch.validate(full=True)
        for column in batch.columns:
            if pa.types.is_dictionary(column.type):
                size += pc.sum(pc.binary_length(typed_text(column.dictionary)).take(column.indices)).as_py() or 0
        check_text(size)
        yield [typed_text(column).fill_null("") for column in batch.columns]
        height += len(batch)
        if not is_whole and height >= HEAD_ROWS - 1:
            return
