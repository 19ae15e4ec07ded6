"""Tells which rows of a table of grades are one asset's, and which assets have gone."""

from collections.abc import Collection

import numpy as np
import pyarrow.compute as pc

from spanlife.core.common import Floats, Ints, plural
from spanlife.core.reading.ledgers.checks import check_statuses
from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.ledgers.statuses import Status, read_statuses, years_or_none
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import DATED, content
from spanlife.core.reading.tables.header_match import WEAK
from spanlife.core.reading.tables.roles import Columns, fit
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold
from spanlife.core.remarks import Doubt, Guess

_MOST_CANDIDATES = 6
# An id of a log has fewer different values than this share of the rows.
_REPEATING = 0.8
# With its date, it tells this share of the rows apart.
_TELLS_APART = 0.9
# A column with no more values than this is a category, and no id.
_FEW_VALUES = 8
# Chance must give this many repeats within a year, and the file far fewer, to show a log.
_FEWEST_CLASHES = 8
_FAR_FEWER = 0.15
# A few assets are rebuilt, and so have two years built.
_YEARS_AN_ASSET = 1.2
# Any log has a row typed twice here and there.
_FEW_REPEATS = 0.01


def _codes(table: Table, header: str) -> Ints:
    return np.asarray(pc.rank(table.text(header), tiebreaker="dense").to_numpy(), np.int64)


def _different(one: Ints, other: Ints) -> int:
    """The number of different pairs."""
    return len(np.unique(one * (other.max() + 1) + other))


def log_columns(table: Table, columns: Columns) -> dict[str, str]:
    """The column of dates that tells a repeated id's rows apart, whatever it is called; and that id, if unnamed."""
    spare = [header for header in table.headers[:300] if header not in columns.headers.values()]
    dated = [header for header in spare if content(table, header).years > DATED][:_MOST_CANDIDATES]
    if role.ID in columns and (ids := _codes(table, columns[role.ID])).max() <= _REPEATING * len(table):
        apart = (header for header in dated if _different(ids, _codes(table, header)) > _TELLS_APART * len(table))
        return {"inspected": header} if (header := next(apart, None)) else {}
    if "id" in table.options.columns:
        return {}
    repeating = [
        each for each in spare[:_MOST_CANDIDATES] if each not in dated and content(table, each).distinct > _FEW_VALUES
    ]
    pairs = ({"id": each, "inspected": header} for each in repeating for header in dated)
    return next((pair for pair in pairs if _is_a_log(table, *pair.values())), {})


def _is_a_log(table: Table, id_header: str, date_header: str) -> bool:
    """By chance, a repeated value often falls twice in one year. An asset is seldom inspected twice in one."""
    ids, years = _codes(table, id_header), np.nan_to_num(years_or_none(table, date_header)).astype(int)
    if ids.max() > _REPEATING * len(table):
        return False
    seen, by_chance = (
        len(table) - _different(ids, each) for each in (years, np.random.default_rng(0).permutation(years))
    )
    return by_chance >= _FEWEST_CLASHES and seen < _FAR_FEWER * by_chance


def asset_id(table: Table, columns: Columns) -> tuple[str | None, list[str]]:
    """In a list of assets the id is unique. In a log it repeats, though never on one date, and keeps its year built."""
    listed = ledger_columns(table)[0].get(role.ID)
    if listed == columns.get(role.INSPECTED):
        listed = None
    if role.INSPECTED not in columns:
        return listed, []
    spare = [
        header
        for header in table.headers[:300]
        if (header == columns.get(role.ID) or header not in columns.headers.values())
        and content(table, header).years < DATED
    ]
    named = sorted(
        (header for header in spare if fit(table, role.ID, header) > 1), key=lambda header: -fit(table, role.ID, header)
    )
    parts = [header for header in spare if role.PART_OF_ID.search(fold(header)) and header not in named]
    pairs = [table.combine([first, part]) for first in named[:1] for part in parts[:2]]
    # Beside a column that is plainly called the asset's id, no name or code is a rival.
    is_plain = any(fit(table, role.ID, header) < 3 for header in named)
    varied = [header for header in spare if content(table, header).distinct > _FEW_VALUES]
    varied.sort(key=lambda header: -content(table, header).distinct)
    others = (
        []
        if is_plain
        else [header for header in dict.fromkeys([*parts[:2], *spare[:2], *varied]) if header not in named]
    )
    dates = _codes(table, columns[role.INSPECTED])
    years = np.nan_to_num(years_or_none(table, columns[role.INSPECTED])).astype(int)
    built = _codes(table, columns[role.BUILT]) if role.BUILT in columns else None
    for header in [*named, *pairs, *others[: 2 * _MOST_CANDIDATES]]:
        codes = _codes(table, header)
        assets = int(codes.max())
        if header in named:
            if assets < len(table) and _different(codes, dates) > _TELLS_APART * len(table):
                return header, []
        elif (
            assets < _REPEATING * len(table)
            and _different(codes, years if years.any() else dates) > _TELLS_APART * len(table)
            and (built is None or _different(codes, built) < _YEARS_AN_ASSET * assets)
        ):
            if listed and built is None and header not in pairs:
                text = (
                    f"{header!r} was taken as the asset's id, since it repeats over the years, but {listed!r} could "
                    "be too."
                )
                return header, [
                    Guess(text, "id-column", table.column_choice(f"Use {listed!r}", id=listed), slot=table.slot)
                ]
            return header, _on_shared_dates(table, header, len(table) - _different(codes, dates))
    return listed, []


def _on_shared_dates(table: Table, header: str, repeats: int) -> list[str]:
    """Two assets with one name or size would pass for one that is inspected twice on a date."""
    if repeats <= _FEW_REPEATS * len(table):
        return []
    text = (
        f"No column is named as the id, so {header!r} was taken for it. But {plural(repeats, 'row')} repeat one of its "
        "values on the same date, so it may join different assets. Choose the id, or two columns that make it."
    )
    return [Doubt(text, "id-column", slot=table.slot)]


def years_gone(log: RowLog, times: Floats, now: int, graded_by: Collection[str]) -> Floats:
    """For each row whose asset has gone, the year: its own, or else the row's time, or else 0. NaN elsewhere."""
    table, columns = log.table, ledger_columns(log.table)[0]
    header = columns.get(role.REMOVED)
    # A year of replacement is no end here: the asset goes on under its id.
    is_an_end = header and ("removed" in table.options.columns or fit(table, role.REMOVED, header) > WEAK)
    years = years_or_none(table, header if is_an_end else None)
    if role.STATUS not in columns:
        return years
    statuses = read_statuses(table, columns[role.STATUS], years_or_none(table, columns.get(role.BUILT)), years, now)
    if columns[role.STATUS] not in graded_by:
        check_statuses(log, columns[role.STATUS], statuses, np.isnan(years))
    says = statuses.of_row
    undated = np.isin(says, (Status.REMOVED, Status.NEVER_BUILT)) & np.isnan(years)
    return np.where(undated, np.nan_to_num(times), np.where(says == Status.STANDING, np.nan, years))
