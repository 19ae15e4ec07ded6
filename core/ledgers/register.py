"""Reads a ledger, with one row an asset, as lifetimes."""

import datetime

import numpy as np

from spanlife.core.common import InputError, plural
from spanlife.core.ledgers.calendar import Ledger
from spanlife.core.ledgers.columns import ledger_columns, no_removal_column
from spanlife.core.ledgers.records import Records, RecordSettings
from spanlife.core.ledgers.rows import DataCheck, find_duplicates, find_heaps, read_ledger
from spanlife.core.ledgers.window import find_window
from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.roles import Columns, list_headers
from spanlife.core.tables.table import Sieve, Skipped, Table


def read_register(table: Table, settings: RecordSettings) -> Records:
    columns, doubts = ledger_columns(table)
    if role.BUILT not in columns:
        raise InputError(
            "No column was recognised as the year built (role 'built'), nor is this an age table (age, remaining, "
            f"demolished) or a table of lifetimes (time, event). Choose the columns from: {list_headers(table)}."
        )
    sieve = Sieve(table)
    sieve.warnings += doubts
    if role.REMOVED not in columns and "removed" not in table.options.columns and not table.layout.is_nbi:
        sieve.warnings.append(no_removal_column(table, columns))
    ledger, flagged = read_ledger(sieve, columns, settings.this_year or datetime.date.today().year)
    check = _check(sieve, columns, ledger, flagged, settings)
    if not sieve.keep.any():
        sieve.finish()
    window = find_window(ledger.select(sieve.keep), settings, sieve.warnings)
    sieve.reject(ledger.removed_by < window.first, "removed before the window", columns.get(role.REMOVED))
    sieve.reject(ledger.built > window.last, "built after the window", columns[role.BUILT])
    skipped, warnings = sieve.finish()
    used = ledger.select(sieve.keep)
    origin = np.flatnonzero(sieve.keep)
    return Records(
        "ledger", table, columns, used.lifetimes(window), origin, skipped, warnings, used, window, check, settings
    )


def _check(
    sieve: Sieve, columns: Columns, ledger: Ledger, flagged: list[Skipped], settings: RecordSettings
) -> DataCheck:
    repeated = find_duplicates(sieve, columns, ledger)
    if settings.exclude_duplicates:
        sieve.reject(repeated, "repeats an earlier row's id", columns.get(role.ID))
    elif repeated.any():
        flagged = flagged + [
            Skipped(row, "repeats an earlier row's id; kept") for row in sieve.table.rows[repeated].tolist()
        ]
        sieve.warnings.append(f"Duplicate ids: {plural(repeated.sum(), 'row')}. They count until you exclude them.")
    heaps = find_heaps(ledger.built[sieve.keep])
    sieve.warnings[:0] = [
        f"{count:,} assets were built in {year}, far more than in the years around it. If that year stands for "
        "“unknown”, exclude it."
        for year, count in heaps.items()
        if year not in settings.exclude_built
    ]
    sieve.reject(np.isin(ledger.built, settings.exclude_built), "the year built is excluded", columns[role.BUILT])
    return DataCheck(tuple(sorted(flagged)), int(repeated.sum()), tuple(heaps))


def as_known_in(records: Records, year: int) -> Records:
    """With what the file records between the end of the window and this year."""
    if not (records.window and records.settings.last_year and year > records.window.last):
        return records
    whole = read_register(records.table, records.settings.model_copy(update={"last_year": None}))
    return whole if whole.window and whole.window.last > records.window.last else records
