"""The one reader: the bytes of any supported file to a `Table`."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Bools, InputError, Ints, plural
from spanlife.core.tables import nbi
from spanlife.core.tables.archives import is_workbook, unpack
from spanlife.core.tables.delimited import read_delimited
from spanlife.core.tables.encodings import detect_encoding
from spanlife.core.tables.grid import Grid
from spanlife.core.tables.headers import find_header
from spanlife.core.tables.table import Layout, ReadOptions, Skipped, Table, trim
from spanlife.core.tables.workbooks import read_workbook

_TOTAL_WORD = (
    r"(?:(?:grand|sub)[ -]?)?totals?|sum|(?:gesamt|zwischen)?summe|(?:ins)?gesamt|(?:sous-)?total|total général|totaux"
    r"|somme|[合総小][ 　]*計|計|[합총소] *계|계"
)
_ONLY_TOTAL = rf"(?i)^(?:{_TOTAL_WORD}|average|mean|平均|평균|mittelwert|durchschnitt|moyenne)[ :：.]*$"
_WITH_TOTAL = rf"(?i)^(?:{_TOTAL_WORD})[ :：(（]|[ 　](?:{_TOTAL_WORD})[ :：]*$"


def read_table(data: bytes, options: ReadOptions | None = None) -> Table:
    """Read CSV, TSV, text, xlsx, xls or ods, also inside gzip or zip. Raises `InputError` for anything else."""
    options = options or ReadOptions()
    grid, layout = _open(data, options)
    header = find_header(grid.head, grid.cells.num_columns, options.header_row)
    cells = dict(zip(header.names, grid.cells.columns, strict=True))
    aliases = dict(zip(header.names, header.aliases, strict=True))
    layout = replace(layout, header_row=header.row, is_nbi=nbi.is_nbi(list(cells)))

    positions = np.argsort(grid.rows, kind="stable")[header.last_row :]
    positions = positions[~_blank_or_total(list(cells.values()), positions)]
    rows = grid.rows[positions]
    skipped, warnings = _irregular_rows(grid, rows, header.names, layout.is_nbi)
    usable = ~np.isin(rows, [entry.row for entry in skipped])
    damaged = positions[~usable]
    if layout.is_nbi:
        added = {name: column for name, column in nbi.named_columns(cells).items() if name not in cells}
        cells |= added
        aliases |= {name: (name,) for name in added}
        if nbi.RECORD_TYPE in cells:
            under = usable & pc.not_equal(trim(cells[nbi.RECORD_TYPE]), "1").to_numpy()[positions]
            skipped += [Skipped(row, "a route under a bridge, not a bridge") for row in rows[under].tolist()]
            usable &= ~under
    if not usable.any():
        cause = f" that can be used (row {skipped[0].row}: {skipped[0].reason})" if skipped else " of data"
        raise InputError(f"The table has no rows{cause}.")
    notes = (*grid.warnings, *warnings)
    return Table(cells, positions[usable], rows[usable], aliases, layout, options, tuple(skipped), damaged, notes)


def _open(data: bytes, options: ReadOptions) -> tuple[Grid, Layout]:
    data, members = unpack(data, options.sheet)
    if not data:
        raise InputError("The file is empty: it has no rows.")
    warnings = []
    if members and options.sheet not in members:
        warnings = [f"The zip file holds several tables; the largest, {members[0]!r}, was read."]
    if is_workbook(data):
        grid, sheet, sheets = read_workbook(data, None if options.sheet in members else options.sheet)
        layout = Layout(0, sheet=sheet, sheets=sheets + members)
    else:
        if options.sheet and members and options.sheet not in members:
            raise InputError(f"The zip file has no table named {options.sheet!r}. It holds: {', '.join(members)}.")
        encoding, doubts = detect_encoding(data, options.encoding)
        warnings += doubts
        grid = read_delimited(data, encoding, options.decimal)
        layout = Layout(0, encoding, grid.delimiter, members[0] if members else None, members)
    return replace(grid, warnings=(*warnings, *grid.warnings)), layout


def _blank_or_total(columns: list[pa.ChunkedArray], positions: Ints) -> Bools:
    """Each row is judged by its first filled cell, so later columns are read only for the few rows still open."""
    drop = np.ones(len(positions), bool)
    unsettled = np.arange(len(positions))
    for column in columns:
        if not len(unsettled):
            break
        text = trim(column.take(positions[unsettled]))
        filled = pc.not_equal(text, "").to_numpy()
        drop[unsettled[filled]] = False
        suspects = np.flatnonzero(pc.match_substring_regex(text, f"{_ONLY_TOTAL}|{_WITH_TOTAL}").to_numpy())
        if len(suspects):
            # "Total Oil overpass" is a bridge: a longer label marks a total only in a row that is mostly empty.
            fill = sum(
                pc.not_equal(trim(other.take(positions[unsettled[suspects]])), "").to_numpy() for other in columns
            )
            bare = pc.match_substring_regex(text.take(suspects), _ONLY_TOTAL).to_numpy()
            drop[unsettled[suspects]] = bare | (2 * fill <= len(columns))
        unsettled = unsettled[~filled]
    return drop


def _irregular_rows(grid: Grid, rows: Ints, names: tuple[str, ...], strict: bool) -> tuple[list[Skipped], list[str]]:
    """Long rows are damaged. Short ones have usually lost only trailing blanks, unless the format is `strict`."""
    width = len(names)
    irregular = rows[np.isin(rows, list(grid.irregular))].tolist()
    damaged = [row for row in irregular if strict or grid.irregular[row] > width]
    skipped = [
        Skipped(row, "damaged row", f"{grid.irregular[row]} cells where {width} are expected") for row in damaged
    ]
    short = [] if strict else [row for row in irregular if grid.irregular[row] < width]
    if not short:
        return skipped, []
    return skipped, [
        f"Shorter than the header: {plural(len(short), 'row')}, from row {short[0]}. The missing cells were read as "
        "blank."
    ]
