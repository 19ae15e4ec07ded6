"""Reads a ledger, with one row an asset, as lifetimes."""

import datetime
from dataclasses import replace

import numpy as np

from spanlife.core.common import Bools, InputError, plural
from spanlife.core.life.calendar import Ledger
from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.ledgers.full_dates import with_full_dates
from spanlife.core.reading.ledgers.records import SECTION, Records, RecordSettings
from spanlife.core.reading.ledgers.rows import DataCheck, find_duplicates, find_heaps, read_ledger
from spanlife.core.reading.ledgers.window import ask_about_date, ask_about_end, find_window
from spanlife.core.reading.ledgers.world import hold_against_the_world
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.roles import Columns, list_headers
from spanlife.core.reading.tables.sieve import Lacking, Sieve
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import Note, Skipped, setting


def read_register(table: Table, settings: RecordSettings) -> Records:
    columns, guesses = ledger_columns(table)
    if role.BUILT not in columns:
        raise InputError(
            "No column was recognised as the year built (role 'built'), nor is this an age table (age, remaining, "
            "demolished) or a table of lifetimes (time and event, or lower and upper). Choose the columns from: "
            f"{list_headers(table, role.BUILT)}."
        )
    sieve, header = Sieve(table), columns.get(role.REMOVED)
    sieve.warnings += guesses
    now = settings.as_of or settings.this_year or datetime.date.today().year
    ledger, removals = read_ledger(sieve, columns, now)
    ledger = with_full_dates(sieve, columns, ledger, settings)
    check = _check(sieve, columns, ledger, removals.planned, settings)
    undated = removals.undated & sieve.keep
    newest = int(ledger.built[sieve.keep].max(initial=0))
    if not settings.undated_in_window or not np.isfinite(ledger.removed[sieve.keep]).any():
        _set_aside_undated(sieve, columns, undated, int(np.isfinite(ledger.removed[sieve.keep]).sum()))
    sieve.refuse_if_empty()
    usable = ledger.select(sieve.keep)
    if not settings.as_of and not settings.last_year and role.STATUS not in columns:
        ask_about_date(sieve, usable, bool(removals.unconfirmed_plans))
    window = find_window(usable, settings, sieve, newest)
    if not settings.last_year and header and role.OBSERVED_TO not in columns and not table.layout.is_nbi:
        ask_about_end(sieve, columns, usable, window, now)
    if (undated := undated & sieve.keep).any():
        ledger = replace(
            ledger,
            removed=np.where(undated, np.fmax(ledger.built, window.first), ledger.removed),
            removed_by=np.where(undated, window.last, ledger.removed_by),
        )
        sieve.note(f"Removals with no year ({undated.sum():,}) count as falling somewhere within {window}.")
    sieve.reject(ledger.removed_by < window.first, Note("removed before the window"), header)
    sieve.reject(ledger.built > window.last, Note("built after the window"), columns[role.BUILT])
    sieve.refuse_if_empty()
    used, origin = ledger.select(sieve.keep), np.flatnonzero(sieve.keep)
    lifetimes = used.lifetimes(window)
    hold_against_the_world(sieve, lifetimes, removals.said_to_stand, is_calendar=True)
    skipped, remarks = sieve.finish(columns.headers)
    return Records(
        kind="ledger",
        table=table,
        columns=columns,
        lifetimes=lifetimes,
        origin=origin,
        ledger=used,
        window=window,
        skipped=skipped,
        remarks=remarks,
        check=check,
        settings=settings,
    )


def _set_aside_undated(sieve: Sieve, columns: Columns, undated: Bools, dated: int) -> None:
    quoted = columns.get(role.STATUS) or columns.get(role.REMOVED)
    if not (count := sieve.reject(undated, Lacking("removed in an unknown year"), quoted)):
        return
    if dated:
        # Spread over the window, many would hardly move the fit, though each real date could.
        (sieve.doubt if count > 0.15 * dated else sieve.guess)(
            f"Removals in an unknown year are set aside ({count:,}). If they fell within the window, the true life is "
            "shorter than the estimate.",
            "undated-removals",
            setting("They fell within the window", SECTION, "undated_in_window", True, "--undated-in-window"),
        )
    else:
        sieve.doubt(
            f"The file marks {plural(count, 'asset')} as removed, but gives no year for any, so they are set aside. If "
            "a column holds those years, choose it as the year removed.",
            "undated-removals",
        )


def _check(
    sieve: Sieve, columns: Columns, ledger: Ledger, flagged: list[Skipped], settings: RecordSettings
) -> DataCheck:
    repeated = find_duplicates(sieve, columns, ledger)
    if settings.exclude_duplicates:
        sieve.reject(repeated, Note("repeats an earlier row's id"), columns.get(role.ID))
    elif repeated.any():
        flagged = flagged + sieve.listed(repeated, "repeats an earlier row's id; kept", columns[role.ID])
        sieve.guess(
            f"Duplicate ids in {columns[role.ID]!r}: {plural(repeated.sum(), 'row')}. They count until you exclude "
            "them.",
            "duplicates",
            setting("Exclude them", SECTION, "exclude_duplicates", True, "--exclude-duplicates"),
        )
    heaps, table = find_heaps(ledger.built[sieve.keep]), sieve.table
    # A real batch has many different dates; a stand-in for "unknown" has few, or turns a century.
    dates = (table.text(columns[role.BUILT], table.positions[ledger.built == year]) for year in heaps)
    heaps = {
        year: count
        for (year, count), own in zip(heaps.items(), dates, strict=True)
        if len(own.unique()) <= 12 or year % 100 in (99, 0, 1)
    }
    for year, count in heaps.items():
        if year not in settings.exclude_built:
            excluded = [*settings.exclude_built, year]
            sieve.guess(
                f"{count:,} assets were built in {year}, far more than in the years around it. That year may stand "
                "for “unknown”.",
                f"heap-{year}",
                setting(f"Exclude {year}", SECTION, "exclude_built", excluded, f"--exclude-built {year}"),
            )
    sieve.reject(np.isin(ledger.built, settings.exclude_built), Note("the year built is excluded"), columns[role.BUILT])
    return DataCheck(tuple(sorted(flagged)), int(repeated.sum()), tuple(heaps))


def as_known_in(records: Records, year: int) -> Records:
    """With what the file records between the end of the window and this year."""
    if not (records.window and records.settings.last_year and year > records.window.last):
        return records
    whole = read_register(records.table, records.settings.model_copy(update={"last_year": None}))
    return whole if whole.window and whole.window.last > records.window.last else records
