"""Tells which rows of a table of grades are one asset's."""

import numpy as np

from spanlife.core.common import Ints, plural
from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import DATED, content, holds_dates
from spanlife.core.reading.tables.roles import Columns, fit, rival_guess
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold
from spanlife.core.reading.tables.years import years_or_none
from spanlife.core.remarks import Doubt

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


def _different(one: Ints, other: Ints) -> int:
    """The number of different pairs."""
    return len(np.unique(one.astype(np.int64) * (other.max() + 1) + other))


def log_columns(table: Table, columns: Columns) -> dict[str, str]:
    """The column of dates that tells a repeated id's rows apart, whatever it is called; and that id, if unnamed."""
    spare = [header for header in table.headers[:300] if header not in columns.headers.values()]
    dated = [header for header in spare if holds_dates(table, header)][:_MOST_CANDIDATES]
    if role.ID in columns and (ids := table.ranks(columns[role.ID])).max() <= _REPEATING * len(table):
        apart = (header for header in dated if _different(ids, table.ranks(header)) > _TELLS_APART * len(table))
        return {"inspected": header} if (header := next(apart, None)) else {}
    if table.states(role.ID):
        return {}
    varied = [each for each in spare[:_MOST_CANDIDATES] if content(table, each).distinct > _FEW_VALUES]
    pairs = ({"id": each, "inspected": header} for each in varied if each not in dated for header in dated)
    return next((pair for pair in pairs if _is_a_log(table, *pair.values())), {})


def _is_a_log(table: Table, id_header: str, date_header: str) -> bool:
    """By chance, a repeated value often falls twice in one year. An asset is seldom inspected twice in one."""
    ids = table.ranks(id_header)
    years = np.nan_to_num(years_or_none(table, date_header)).astype(int)
    if ids.max() > _REPEATING * len(table):
        return False
    by_chance = len(table) - _different(ids, np.random.default_rng(0).permutation(years))
    return by_chance >= _FEWEST_CLASHES and len(table) - _different(ids, years) < _FAR_FEWER * by_chance


def _possible_ids(table: Table, columns: Columns) -> tuple[list[str], list[str], list[str]]:
    """The columns that are named as an id, the first of them paired with a second part, and any others."""
    taken = {*columns.headers.values()} - {columns.get(role.ID)}
    spare = [header for header in table.headers[:300] if header not in taken and content(table, header).years < DATED]
    fits = {header: score for header in spare if (score := fit(table, role.ID, header)) > 1}
    named = sorted(fits, key=lambda header: -fits[header])
    parts = [header for header in spare if role.PART_OF_ID.search(fold(header)) and header not in named][:2]
    varied = [header for header in spare if content(table, header).distinct > _FEW_VALUES]
    varied.sort(key=lambda header: -content(table, header).distinct)
    others = [header for header in dict.fromkeys([*parts, *spare[:2], *varied]) if header not in named]
    # Beside a column that is plainly called the asset's id, no name or code is a rival.
    most = 0 if any(score < 3 for score in fits.values()) else 2 * _MOST_CANDIDATES
    return named, [f"{first}+{part}" for first in named[:1] for part in parts], others[:most]


def asset_id(table: Table, columns: Columns) -> str | None:
    """In a list of assets the id is unique. In a log it repeats, though never on one date, and keeps its year built."""
    listed = ledger_columns(table).get(role.ID)
    dated = columns.get(role.INSPECTED)
    listed = None if listed == dated else listed
    if dated is None:
        return listed
    named, pairs, others = _possible_ids(table, columns)
    dates = table.ranks(dated)
    years = np.nan_to_num(years_or_none(table, dated)).astype(int)
    for header in named:
        if (ids := table.ranks(header)).max() < len(table) and _different(ids, dates) > _TELLS_APART * len(table):
            return header
    for header in [*pairs, *others]:
        ids = table.ranks(header)
        built = columns.get(role.BUILT)
        occasions = years if years.any() else dates
        if ids.max() >= _REPEATING * len(table) or _different(ids, occasions) <= _TELLS_APART * len(table):
            continue
        if built and _different(ids, table.ranks(built)) >= _YEARS_AN_ASSET * ids.max():
            continue
        if listed and not built and header not in pairs:
            columns.remarks.extend(rival_guess(table, role.ID, header, [listed]))
        elif (repeats := len(table) - _different(ids, dates)) > _FEW_REPEATS * len(table):
            text = f"No column is named as the id, so {header!r} was taken for it. But {plural(repeats, 'row')} repeat"
            text += " one of its values on the same date, so it may join different assets."
            advice = "Choose the id, or two columns that make it."
            columns.remarks.append(Doubt(f"{text} {advice}", "id-column", slot=table.slot))
        return header
    return listed
