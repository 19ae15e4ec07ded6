"""Reads the plain columns of a Parquet file, a batch of rows at a time."""

import json
import re
from collections.abc import Iterator
from functools import partial

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.reading import limits
from spanlife.core.reading.formats.cell_text import typed_text
from spanlife.core.reading.formats.damage import check_text, guarded_sheet
from spanlife.core.reading.formats.grid import HEAD_ROWS, Grid, Sheet
from spanlife.core.reading.formats.parquet_footer import row_groups
from spanlife.core.reading.formats.records import typed_grid

PARQUET_MAGIC = b"PAR1\x15"
_DAMAGED = "The Parquet file is damaged, cut short or encrypted."
_BATCH_ROWS, _BYTES_A_VALUE = 65_536, 4
_DELTA_LENGTHS, _DELTA_PREFIXES = 6, 7
# pandas renamed these frequencies in version 2.2.
_RENAMED = {"A": "Y", "H": "h", "T": "min", "S": "s", "L": "ms", "U": "us", "N": "ns"}


def parquet_sheets(data: bytes) -> list[Sheet]:
    return [guarded_sheet(None, partial(_read, data), _DAMAGED, len(data))]


def _read(data: bytes, is_whole: bool) -> Grid:
    import pyarrow.parquet as pq  # slow to import, and most files do not need it

    file = pq.ParquetFile(pa.BufferReader(data))
    names = [field.name for field in file.schema_arrow if _is_plain(field.type) or _frequency(field)]
    limits.check_shape(file.metadata.num_rows if is_whole else 0, len(names), limits.PARQUET_CELLS)
    # Its numbers become text, which takes far more room than they do.
    check_text(_BYTES_A_VALUE * file.metadata.num_rows * len(names) if is_whole else 0)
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
        yield [_text(column, field).fill_null("") for column, field in zip(batch.columns, batch.schema, strict=True)]
        height += len(batch)
        if not is_whole and height >= HEAD_ROWS - 1:
            return


def _frequency(field: pa.Field) -> str | None:
    """Of a column of pandas' periods. Arrow knows their type only once pandas has told it."""
    if getattr(field.type, "extension_name", None) == "pandas.period":
        return str(field.type.freq)
    if field.metadata and field.metadata.get(b"ARROW:extension:name") == b"pandas.period":
        return str(json.loads(field.metadata[b"ARROW:extension:metadata"])["freq"])
    return None


def _text(column: pa.Array, field: pa.Field) -> pa.Array:
    if not (frequency := _frequency(field)):
        return typed_text(column)
    frequency = re.sub(r"[A-Z]+", lambda unit: _RENAMED.get(unit[0], unit[0]), frequency, count=1)
    # A period is stored as a count from 1970.
    counts = column.cast(pa.int64()).dictionary_encode()
    periods = pd.PeriodIndex.from_ordinals(counts.dictionary.to_numpy(), freq=frequency)
    if re.match(r"\d*[QMW]", frequency):  # as their first day, since 1975Q1 is not read as a date
        periods = periods.asfreq("D", "start")
    return pa.array(map(str, periods), pa.string()).take(counts.indices)
