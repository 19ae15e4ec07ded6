"""Finds the columns that name the same asset in every edition of an inventory."""

from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.ledgers.rows import id_keys
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import DATED, MOSTLY, content
from spanlife.core.reading.tables.header_match import WEAK
from spanlife.core.reading.tables.roles import column_named, fit
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold
from spanlife.core.reading.tables.years import read_years
from spanlife.core.remarks import Choice, Guess, Note, together

_MOST_CANDIDATES = 12
Ids = tuple[str, ...]
"""A header for each edition."""
# Of the assets that the best id keeps.
_NEAR_TIE = 0.99
# An id that repeats less than this needs no second column.
_CLEAN_ID = 0.98


def with_ids(tables: Sequence[Table]) -> tuple[list[Table], list[str]]:
    """The editions with their id chosen: the one under which most assets keep their year built."""
    columns = [ledger_columns(table) for table in tables]
    is_chosen = all(table.options.columns.get("id") and not table.parts for table in tables)
    if is_chosen or tables[0].layout.is_nbi or not all(role.BUILT in found for found in columns):
        return list(tables), []
    built = [read_years(table, found[role.BUILT]).values for table, found in zip(tables, columns, strict=True)]
    single, pairs = _candidates(tables, [found.get(role.ID) for found in columns])
    kept = {ids: _kept(tables, ids, built) for ids in single}
    clean = [ids for ids in single if content(tables[0], ids[0]).unique > _CLEAN_ID]
    if max((kept[ids] for ids in clean if not _counts_rows(tables, ids)), default=0) < np.isfinite(built[0]).sum() / 2:
        kept |= {ids: _kept(tables, ids, built) for ids in pairs if content(tables[0], ids[0]).unique > _CLEAN_ID}
    if not (candidates := list(kept)):
        return list(tables), []

    def rank(ids: Ids) -> tuple[bool, bool, float, int]:
        is_named = bool(role.PART_OF_ID.search(fold(ids[0])))
        # A row number can keep as many by luck, but never more, so it loses a near tie.
        is_best = kept[ids] >= _NEAR_TIE * max(kept.values())
        return is_best, is_named and not _counts_rows(tables, ids), kept[ids], -candidates.index(ids)

    best, *others = sorted(candidates, key=rank, reverse=True)
    note = Note(f"The editions were matched on {best[0]!r}, which keeps {kept[best]:,} assets and their years.")
    chosen = [table.with_columns(table.options.columns | {"id": best[at]}) for at, table in enumerate(tables)]
    rivals = [ids for ids in others if rank(ids)[1] and kept[ids] >= MOSTLY * kept[best]]
    if not (rivals := [ids for ids in rivals if role.ID.match(ids[0]) > WEAK][:2]):
        return chosen, [note]
    text = f"{best[0]!r} was taken as the asset's id, but {rivals[0][0]!r} could be too."
    return chosen, [note, Guess(text, "id-column", *(_choice(tables, ids) for ids in rivals), slot=tables[0].slot)]


def _choice(tables: Sequence[Table], ids: Ids) -> Choice:
    each = [table.column_choice("", id=header) for table, header in zip(tables, ids, strict=True)]
    return together(f"Match on {ids[0]!r}", each)._replace(option=each[0].option)


def _candidates(tables: Sequence[Table], named: list[str | None]) -> tuple[list[Ids], list[Ids]]:
    """Columns that every edition has and that do not repeat; and pairs of columns, in case none of those will do."""
    first = tables[0]
    shared = [
        tuple(map(str, ids))
        for header in first.headers[:300]
        if content(first, header).years < DATED and all(ids := [column_named(table, header) for table in tables])
    ]
    own = [tuple(map(str, named))] if all(named) else []
    shared.sort(key=lambda ids: (-fit(first, role.ID, ids[0]), not role.PART_OF_ID.search(fold(ids[0]))))
    single = [ids for ids in dict.fromkeys([*own, *shared]) if content(first, ids[0]).unique > MOSTLY]
    del single[_MOST_CANDIDATES:]
    pieces = [ids for ids in shared if role.PART_OF_ID.search(fold(ids[0])) and ids not in single][:6]
    pieces.sort(key=lambda ids: first.headers.index(ids[0]))
    return single, [tuple(map("+".join, zip(*pair, strict=True))) for pair in combinations(pieces, 2)]


def _counts_rows(tables: Sequence[Table], ids: Ids) -> bool:
    """Whether the column runs 1, 2, 3 ... without a gap in every edition, or is named as a row's number."""
    if role.ID.match(ids[0]) == WEAK:
        return True
    numbers = (pd.to_numeric(table.text(ids[at]).to_pandas(), errors="coerce") for at, table in enumerate(tables))
    return all(each.min() <= 1 and each.max() - each.min() + 1 == len(each) for each in numbers)


def _kept(tables: Sequence[Table], ids: Ids, built: list[np.ndarray]) -> int:
    years = []
    for table, header, own in zip(tables, ids, built, strict=True):
        series = pd.Series(own, id_keys(table.text(header)).to_numpy(zero_copy_only=False))
        years.append(series[~series.index.duplicated() & (series.index != "")])
    return sum(int((newer.reindex(older.index) == older).sum()) for older, newer in pairwise(years))
