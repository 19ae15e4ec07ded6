"""How large a file may be. The whole US bridge inventory is about 620,000 rows by 130 columns, near 300 MB."""

from spanlife.core import memory
from spanlife.core.common import InputError

MEGABYTE = 1024 * 1024
FILE_BYTES = 1000 * MEGABYTE
UNPACKED_BYTES = 1000 * MEGABYTE
# A study may hold twelve editions of that inventory.
STUDY_BYTES = 4000 * MEGABYTE
ROWS = 10_000_000
COLUMNS = 1_000
CELLS = 200_000_000
# For one sheet, counted from A1 to its farthest filled cell.
WORKBOOK_CELLS = 20_000_000
# For one table of a GeoPackage, dBASE, Parquet or JSON file. Its text is held to UNPACKED_BYTES as well.
RECORD_CELLS = 20_000_000
PARQUET_CELLS = 100_000_000
JSON_BYTES = 200 * MEGABYTE
# A record is parsed whole, geometry and all, into objects some thirty times its size.
JSON_RECORD_BYTES = 20 * MEGABYTE
# HTML and Excel 2003's XML are parsed whole, in Python, at little more than a megabyte a second.
MARKUP_BYTES = 25 * MEGABYTE
TABLES = 1_000
# The bytes of memory that a table takes from its file to an answer, as tests/benchmarks/memory.py measures them.
_A_BYTE, _A_ROW, _A_CELL = 2.2, 270, 8


def check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(f"{what} is larger than the limit of {limit // MEGABYTE:,} MB.")


def check_unpacked(size: int, what: str = "The file, once unpacked,") -> None:
    check_size(size, UNPACKED_BYTES, what)
    memory.claim("text", _A_BYTE * size)


def check_shape(rows: int, columns: int, cells: int = CELLS) -> None:
    for count, limit, what in ((rows, ROWS, "rows"), (columns, COLUMNS, "columns"), (rows * columns, cells, "cells")):
        if count > limit:
            raise InputError(f"The table has {count:,} {what}; the limit is {limit:,}. Split it or leave columns out.")
    memory.claim("cells", rows * (_A_ROW + _A_CELL * columns))


def check_tables(count: int) -> None:
    if count > TABLES:
        raise InputError(f"The file holds more than {TABLES:,} tables. Save the one to read by itself.")
