"""How large a file may be. The whole US bridge inventory is about 620,000 rows by 130 columns, near 300 MB."""

from spanlife.core.common import InputError

MEGABYTE = 1024 * 1024
FILE_BYTES = 500 * MEGABYTE
UNPACKED_BYTES = 1000 * MEGABYTE
ROWS = 10_000_000
COLUMNS = 1_000
CELLS = 200_000_000
# A workbook is read into Python objects, which take about ten times the room of text cells.
WORKBOOK_CELLS = 20_000_000


def check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(f"{what} is larger than the limit of {limit // MEGABYTE:,} MB.")


def check_shape(rows: int, columns: int, cells: int = CELLS) -> None:
    for count, limit, what in ((rows, ROWS, "rows"), (columns, COLUMNS, "columns"), (rows * columns, cells, "cells")):
        if count > limit:
            raise InputError(f"The table has {count:,} {what}; the limit is {limit:,}. Split it or leave columns out.")
