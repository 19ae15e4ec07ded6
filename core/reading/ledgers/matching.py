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
from spanlife.core.remarks import Choice, Guess, Note

_MOST_CANDIDATES = 12
Ids = tuple[str, ...]
"""A header for each edition."""
# Of the assets that the best id keeps.
_NEAR_TIE = 0.99
# An id that repeats less than this needs no second column.
_CLEAN_ID = 0.98


def with_ids(tables: Sequence[Table]) -> tuple[list[Table], list[str]]:
    """The editions with their id chosen: the one under which most assets keep their year built."""
    columns = [ledger_columns(table)[0] for table in tables]
    is_chosen = all(table.options.columns.get("id") and not table.parts for table in tables)
    if is_chosen or tables[0].layout.is_nbi or not all(role.BUILT in found for found in columns):
        return list(tables), []
    built = [read_years(table, found[role.BUILT]).values for table, found in zip(tables, columns, strict=True)]
    single, pairs = _candidates(tables, [found.get(role.ID) for found in columns])
    kept = {ids: _kept(tables, ids, built) for ids in single}
    true_ids = [
        ids for ids in single if not _counts_rows(tables, ids) and content(tables[0], ids[0]).unique > _CLEAN_ID
    ]
    if max((kept[ids] for ids in true_ids), default=0) < np.isfinite(built[0]).sum() / 2:
        kept |= {ids: _kept(tables, ids, built) for ids in pairs if content(tables[0], ids[0]).unique > _CLEAN_ID}
    if not (candidates := list(kept)):
        return list(tables), []

    def rank(ids: Ids) -> tuple[bool, bool, float, int]:
        is_named = bool(role.PART_OF_ID.search(fold(ids[0])))
        # A row number can keep as many by luck, but never more, so it loses a near tie.
        is_best = kept[ids] >= _NEAR_TIE * max(kept.values())
        return is_best, is_named and not _counts_rows(tables, ids), kept[ids], -candidates.index(ids)

    best, *others = sorted(candidates, key=rank, reverse=True)
    remarks: list[str] = [
        Note(f"The editions were matched on {best[0]!r}, which keeps {kept[best]:,} assets and their years.")
    ]
    rivals = [
        ids for ids in others if rank(ids)[1] and kept[ids] >= MOSTLY * kept[best] and role.ID.match(ids[0]) > WEAK
    ][:2]
    if rivals:
        text = f"{best[0]!r} was taken as the asset's id, but {rivals[0][0]!r} could be too."
        remarks.append(Guess(text, "id-column", *(_choice(tables, ids) for ids in rivals), slot=tables[0].slot))
    chosen = [
        table.with_columns(table.options.columns | {"id": header}) for table, header in zip(tables, best, strict=True)
    ]
    return chosen, remarks


def _choice(tables: Sequence[Table], ids: Ids) -> Choice:
    each = [table.column_choice(f"Match on {ids[0]!r}", id=header) for table, header in zip(tables, ids, strict=True)]
    return each[0]._replace(changes=tuple(change for choice in each for change in choice.changes))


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
    single = [ids for ids in dict.fromkeys([*own, *shared]) if content(first, ids[0]).unique > MOSTLY][
        :_MOST_CANDIDATES
    ]
    pieces = [ids for ids in shared if role.PART_OF_ID.search(fold(ids[0])) and ids not in single][:6]
    pairs = [
        tuple(table.combine(headers) for table, *headers in zip(tables, one, other, strict=True))
        for one, other in combinations(sorted(pieces, key=lambda ids: first.headers.index(ids[0])), 2)
    ]
    return single, pairs


def _counts_rows(tables: Sequence[Table], ids: Ids) -> bool:
    """Whether the column runs 1, 2, 3 ... without a gap in every edition, or is named as a row's number."""
    if role.ID.match(ids[0]) == WEAK:
        return True
    numbers = [
        pd.to_numeric(table.text(header).to_pandas(), errors="coerce")
        for table, header in zip(tables, ids, strict=True)
    ]
    return all(each.min() <= 1 and each.max() - each.min() + 1 == len(each) for each in numbers)


def _kept(tables: Sequence[Table], ids: Ids, built: list[np.ndarray]) -> int:
    years = []
    for table, header, own in zip(tables, ids, built, strict=True):
        series = pd.Series(own, id_keys(table.text(header)).to_numpy(zero_copy_only=False))
        years.append(series[~series.index.duplicated() & (series.index != "")])
    return sum(int((newer.reindex(older.index) == older).sum()) for older, newer in pairwise(years))
