"""Reads a table with one row an asset, and checks it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Bools, Floats, Ints, plural
from spanlife.core.ledgers.calendar import Ledger
from spanlife.core.ledgers.columns import EDITION_ROLES
from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.flags import names_a_reason, read_ended
from spanlife.core.tables.numbers import require_numbers
from spanlife.core.tables.roles import Columns
from spanlife.core.tables.table import Sieve, Skipped
from spanlife.core.tables.years import Cell, is_null_date, read_years

_FILLER_YEARS = (1800, 1899, 1900, 1901)


@dataclass(frozen=True)
class DataCheck:
    """What looks wrong but is kept until the user excludes it."""

    flagged: tuple[Skipped, ...] = ()
    duplicates: int = 0
    heaped_years: tuple[int, ...] = ()


def read_ledger(sieve: Sieve, columns: Columns, this_year: int) -> tuple[Ledger, list[Skipped]]:
    """The years of every row, with unusable rows set aside in the sieve, and the rows that are only flagged."""
    table = sieve.table
    built = read_years(table, columns[role.BUILT])
    for kinds, cause in (
        ((Cell.NONE, Cell.UNKNOWN), "the year built is unknown"),
        ((Cell.NO_CENTURY,), "the year built has no century or era"),
        ((Cell.UNREADABLE,), "the year built cannot be read"),
    ):
        sieve.reject(np.isin(built.kinds, kinds), cause, columns[role.BUILT])
    sieve.reject(built.values > this_year, "the year built is in the future", columns[role.BUILT])
    removed = _read_removals(sieve, columns)
    sieve.reject(removed < built.values, "removed before it was built", columns.get(role.REMOVED))

    planned = sieve.keep & (removed > this_year)
    flagged = [
        Skipped(row, "the removal year is in the future; counted as standing") for row in table.rows[planned].tolist()
    ]
    if flagged:
        mostly = " If the whole column is a plan, its past years are no removals either: set it to none."
        sieve.warnings.append(
            f"Removals dated after {this_year} ({len(flagged):,}) are plans, and count as standing."
            + mostly * int(planned.sum() > (removed <= this_year).sum())
        )
    removed = np.where(planned, np.nan, removed)
    by, start, end = (
        read_years(table, columns[extra]).values if extra in columns else np.full(len(table), np.nan)
        for extra in EDITION_ROLES
    )
    count = np.ones(len(table))
    if role.COUNT in columns:
        count = require_numbers(sieve, columns[role.COUNT], "the count", positive=True)
    return Ledger(built.values, removed, np.where(by > removed, by, removed), start, end, count), flagged


def _read_removals(sieve: Sieve, columns: Columns) -> Floats:
    table, header = sieve.table, columns.get(role.REMOVED)
    removed, ended, undated = np.full(len(table), np.nan), np.full(len(table), np.nan), 0
    if header:
        years = read_years(table, header)
        null = table.map(header, is_null_date, bool)
        removed, years.kinds[null] = np.where(null, np.nan, years.values), Cell.NONE
        undated += sieve.reject(years.kinds == Cell.UNKNOWN, "removed in an unknown year", header)
        undated += sieve.reject(years.kinds == Cell.NO_CENTURY, "the year removed has no century or era", header)
        says = read_ended(table, header, yes_means_ended=None)
        undated += sieve.reject(
            (years.kinds == Cell.UNREADABLE) & (says != 0), "the year removed cannot be read", header
        )
    if status := columns.get(role.STATUS):
        ended = read_ended(table, status, yes_means_ended=True if role.REMOVED.match(status) else None, blank=-1)
        undated += sieve.reject((ended == 1) & np.isnan(removed), "removed in an unknown year", status)
        if disputed := int((sieve.keep & (ended == 0) & ~np.isnan(removed)).sum()):
            sieve.warnings.append(
                f"In {plural(disputed, 'row')} the status says standing, yet there is a year removed. The year was "
                "used."
            )
        if (unclear := sieve.keep & np.isnan(ended) & np.isnan(removed)).any():
            words = pd.unique(table.text(status, table.positions[unclear]).to_numpy(zero_copy_only=False))
            sieve.warnings.append(
                f"The status of {plural(unclear.sum(), 'row')} is not understood ({', '.join(map(repr, words[:4]))}). "
                "With no year removed, they count as standing."
            )
    if header and (reason := columns.get(role.REASON)):
        undated += _reject_reasons_without_year(sieve, reason, np.isnan(removed) & (ended != 0))
    if undated:
        sieve.warnings.append(
            f"Removals with no usable year are set aside ({undated:,}). If they fell within the window, "
            "the true life is shorter than the estimate."
        )
    return removed


def _reject_reasons_without_year(sieve: Sieve, header: str, seems_standing: Bools) -> int:
    """A reason for removal betrays a removal, unless most standing assets have one and the column means something
    else."""
    explained = seems_standing & sieve.table.map(header, names_a_reason, bool)
    if 2 * explained.sum() > seems_standing.sum():
        return 0
    return sieve.reject(explained, "has a reason for removal but no year", header)


def id_keys(ids: pa.Array) -> pa.Array:
    """Ids without their padding: ` 1 -  032/` matches `1-32/`, and `17.0` matches `0017`."""
    keys = pc.utf8_upper(ids if pc.all(pc.string_is_ascii(ids)).as_py() else pc.utf8_normalize(ids, "NFKC"))
    for pattern, plain in ((r"\s+", ""), (r"^(\d+)\.0$", r"\1"), (r"(^|[^0-9.])0+([0-9])", r"\1\2")):
        keys = pc.replace_substring_regex(keys, pattern, plain)
    return keys


def find_duplicates(sieve: Sieve, columns: Columns, ledger: Ledger) -> Bools:
    """Later rows with an earlier row's id. A successor that reuses the id of a removed asset is not one."""
    if role.ID not in columns:
        return np.zeros(len(sieve.table), bool)
    ids = sieve.table.text(columns[role.ID])
    codes = pc.rank(ids, tiebreaker="dense").to_numpy().astype(np.intp)
    shared = np.flatnonzero(
        (np.bincount(codes)[codes] > 1) & sieve.keep & pc.not_equal(ids, "").to_numpy(zero_copy_only=False)
    )
    frame = pd.DataFrame({"id": codes[shared], "built": ledger.built[shared], "removed": ledger.removed[shared]})
    repeated = np.zeros(len(codes), bool)
    repeated[shared] = frame.duplicated(["id", "built"]) | frame.duplicated(["id", "removed"])
    return repeated


def find_heaps(built: Floats) -> dict[int, int]:
    """Years with far more assets than their neighbours, as when one stands in for "unknown"."""
    if not len(built):
        return {}
    years: Ints = built.astype(int)
    counts = np.bincount(years, minlength=years.max() + 6)
    heaps = {}
    for year in np.flatnonzero(counts >= 5).tolist():
        nearby = np.sort(np.delete(counts[year - 5 : year + 6], 5))
        if year in _FILLER_YEARS:
            heaped = counts[year] > 5 * (nearby[-3] + 1)
        else:
            heaped = counts[year] > max(4 * (nearby[-2] + 3), 0.02 * len(years)) and np.count_nonzero(counts) > 15
        if heaped:
            heaps[year] = int(counts[year])
    return heaps
