"""Finds a table's body in a sheet: the rows under its header, less blank rows, totals and damaged ones."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Bools, InputError, Ints, plural
from spanlife.core.reading.formats.deferred import DeferredColumns
from spanlife.core.reading.formats.grid import Grid
from spanlife.core.reading.tables import nbi
from spanlife.core.reading.tables.headers import find_header
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.merged import Merged, merged_sources
from spanlife.core.reading.tables.table import Layout, Table, own_rows, trim
from spanlife.core.remarks import Note, Skipped

_TOTAL_WORD = (
    r"(?:(?:grand|sub)[ -]?)?totals?|sum|(?:gesamt|zwischen)?summe|(?:ins)?gesamt|(?:sous-)?total|total général|totaux"
    r"|somme|[合総小][ 　]*計|計|[합총소] *계|계"
)
_ONLY_TOTAL = rf"(?i)^(?:{_TOTAL_WORD}|average|mean|平均|평균|mittelwert|durchschnitt|moyenne)[ :：.]*$"
_WITH_TOTAL = rf"(?i)^(?:{_TOTAL_WORD})[ :：(（]|[ 　](?:{_TOTAL_WORD})[ :：]*$"
_DATED = r"^(?:\d\d?[-/.]){0,2}(?:1[89]|20)\d\d(?:$|[-/年]|\.0$)"
_UNDER = Note("a route under a bridge, not a bridge")


def table_of(grid: Grid, header_row: int | None, merged: Merged | None) -> Table:
    header = find_header(grid.head, grid.width, header_row, is_named=grid.is_typed)
    cells = grid.named(header.names)
    aliases = dict(zip(header.names, header.aliases, strict=True))
    positions = np.argsort(grid.rows, kind="stable")[header.last_row :]
    positions = positions[~_blank_or_total(cells, positions)]
    if (sources := merged_sources(cells, grid.merges, positions)) and merged != "blank":
        cells = {**cells, **{name: cells[name].take(source) for name, source in sources.items()}}
    is_old_nbi = nbi.is_nbi(list(cells))
    new_items = {} if is_old_nbi else nbi.new_items(aliases)
    is_nbi = is_old_nbi or bool(new_items)
    preamble = tuple(map(tuple, grid.head[: header.row - 1 if header.row else header.last_row]))
    layout = Layout(header.row, grid.encoding, grid.delimiter, is_nbi=is_nbi, is_typed=grid.is_typed, preamble=preamble)

    rows = grid.rows[positions]
    skipped, warnings = _irregular_rows(grid, rows, len(header.names), is_old_nbi)
    usable = ~np.isin(rows, [entry.row for entry in skipped])
    damaged = positions[~usable]
    if is_nbi:
        found = nbi.from_old_items(cells) if is_old_nbi else nbi.from_new_items(cells, new_items)
        added = {name: column for name, column in found.columns.items() if name not in cells}
        if nbi.DECK_AREA in added:
            warnings.append(Note(f"The column {nbi.DECK_AREA!r} is in m2. It is {found.on_deck_area}."))
        aliases |= {name: (plain, *aliases[name]) for name, plain in nbi.plain_names(new_items).items()}
        cells = {**cells, **added}
        aliases |= {name: (name,) for name in added}
        if nbi.RECORD_TYPE in cells:
            under = usable & pc.not_equal(trim(cells[nbi.RECORD_TYPE]), "1").to_numpy()[positions]
            skipped += [Skipped(row, _UNDER) for row in rows[under].tolist()]
            usable &= ~under
    if not usable.any():
        cause = f" that can be used (row {skipped[0].row}: {skipped[0].reason})" if skipped else " of data"
        raise InputError(f"The table has no rows{cause}.")
    table = Table(cells, positions[usable], rows[usable], aliases, layout, ReadOptions(), tuple(skipped), damaged)
    return replace(table, warnings=(*grid.warnings, *warnings), merged=sources)


def _blank_or_total(table: Mapping[str, pa.ChunkedArray], positions: Ints) -> Bools:
    """Each row is judged by its first filled cell, so later columns are read only for the few rows still open."""
    numbers = table.numbers(next(iter(table))) if isinstance(table, DeferredColumns) else None
    if numbers is not None and not own_rows(numbers, positions).null_count:
        return np.zeros(len(positions), bool)
    columns = table.values()
    drop = np.ones(len(positions), bool)
    unsettled = np.arange(len(positions))
    for column in columns:
        text = trim(own_rows(column, positions[unsettled]))
        filled = pc.not_equal(text, "").to_numpy()
        drop[unsettled[filled]] = False
        worded = np.flatnonzero(~_ends_are_digits(text))
        suspects = worded[pc.match_substring_regex(own_rows(text, worded), f"{_ONLY_TOTAL}|{_WITH_TOTAL}").to_numpy()]
        if len(suspects):
            # "Total Oil overpass" is a bridge: a longer label marks a total only in a mostly empty, undated row.
            cells = [trim(other.take(positions[unsettled[suspects]])) for other in columns]
            fill = sum(pc.not_equal(each, "").to_numpy() for each in cells)
            years = sum(pc.match_substring_regex(each, _DATED).to_numpy() for each in cells)
            bare = pc.match_substring_regex(text.take(suspects), _ONLY_TOTAL).to_numpy()
            drop[unsettled[suspects]] = bare | ((2 * fill <= len(columns)) & ((years == 0) | (fill < 3)))
        if not len(unsettled := unsettled[~filled]):
            break
    return drop


def _irregular_rows(grid: Grid, rows: Ints, width: int, strict: bool) -> tuple[list[Skipped], list[str]]:
    """Long rows are damaged. Short ones have usually lost only trailing blanks, unless the format is `strict`."""
    skipped, short = [], []
    for row in rows[np.isin(rows, list(grid.irregular))].tolist():
        if strict or grid.irregular[row] > width:
            skipped.append(Skipped(row, "damaged row", f"{grid.irregular[row]} cells where {width} are expected"))
        else:
            short.append(row)
    if not short:
        return skipped, []
    text = f"Shorter than the header: {plural(len(short), 'row')}, from row {short[0]}."
    return skipped, [Note(f"{text} The missing cells were read as blank.")]


def _ends_are_digits(text: pa.ChunkedArray) -> Bools:
    """A quick way past the numbers, dates and numeric ids that most rows start with."""
    raw = text.cast(pa.binary())
    ends = (pc.binary_slice(raw, *cut) for cut in ((0, 1), (-1, 2**31 - 1)))
    first, last = (pc.and_(pc.greater_equal(end, b"0"), pc.less_equal(end, b"9")).to_numpy() for end in ends)
    return np.asarray(first & last)
