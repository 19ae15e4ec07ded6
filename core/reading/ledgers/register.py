"""Reads a ledger, with one row an asset, as lifetimes."""

import datetime
from dataclasses import replace

import numpy as np

from spanlife.core.common import Bools, Floats, plural
from spanlife.core.life.calendar import Ledger
from spanlife.core.reading.ledgers import SECTION
from spanlife.core.reading.ledgers.checks import check_years_built
from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.ledgers.full_dates import with_full_dates
from spanlife.core.reading.ledgers.plausibility import check_plausibility
from spanlife.core.reading.ledgers.records import Records, RecordSettings
from spanlife.core.reading.ledgers.removals import MANY_REMOVALS
from spanlife.core.reading.ledgers.rows import find_duplicates, read_ledger
from spanlife.core.reading.ledgers.window import ask_about_date, ask_about_end, find_window
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import MOSTLY
from spanlife.core.reading.tables.roles import missing_column
from spanlife.core.reading.tables.row_log import Lacking, RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import Note, Skipped, setting


def read_register(table: Table, settings: RecordSettings) -> Records:
    columns = ledger_columns(table)
    if role.BUILT not in columns:
        nor = ", nor is this an age table (age, remaining, demolished) or a table of lifetimes (time and event)"
        raise missing_column(table, role.BUILT, nor=nor)
    log, header = RowLog(table), columns.get(role.REMOVED)
    log.warnings += columns.remarks
    now = settings.as_of or settings.this_year or datetime.date.today().year
    ledger, removals = read_ledger(log, columns, now)
    ledger = with_full_dates(log, columns, ledger, settings)
    flagged = tuple(sorted(removals.planned + _duplicates(log, columns.get(role.ID), ledger, settings)))
    check_years_built(log, columns[role.BUILT], ledger.built, settings.exclude_built, log.keep)
    log.reject(np.isin(ledger.built, settings.exclude_built), Note("the year built is excluded"), columns[role.BUILT])
    undated = removals.undated & log.keep
    newest = int(ledger.built[log.keep].max(initial=0))
    if not (dated := int(np.isfinite(ledger.removed[log.keep]).sum())) or not settings.undated_in_window:
        _set_aside_undated(log, columns.get(role.STATUS, role.REMOVED), undated, dated)
    log.refuse_if_empty()
    usable = ledger.select(log.keep)
    if not (settings.as_of or settings.last_year or columns.get(role.STATUS, role.OBSERVED_TO)):
        ask_about_date(log, usable, removals.has_unconfirmed_plans)
    window = find_window(usable, settings, log, newest)
    if not settings.last_year and header and role.OBSERVED_TO not in columns and not table.layout.is_nbi:
        ask_about_end(log, columns, usable, window, now)
    if (undated := undated & log.keep).any():
        earliest = np.where(undated, np.fmax(ledger.built, window.first), ledger.removed)
        ledger = replace(ledger, removed=earliest, removed_by=np.where(undated, window.last, ledger.removed_by))
        log.note(f"Removals with no year ({undated.sum():,}) count as falling somewhere within {window}.")
    log.reject(ledger.removed_by < window.first, Note("removed before the window"), header)
    log.reject(ledger.built > window.last, Note("built after the window"), columns[role.BUILT])
    log.refuse_if_empty()
    used, origin = ledger.select(log.keep), np.flatnonzero(log.keep)
    lifetimes = used.lifetimes(window)
    check_plausibility(log, lifetimes, removals.marks_survivors, is_calendar=True)
    if lifetimes.is_removed.all() and (year := _year_of_nearly_all(used.removed)) is not None:
        text = f"Nothing survives, and nearly every removal is in {year:.0f}."
        log.warn(f"{text} The file lists that year's removals, so it gives their ages, and no fitted life.")
        # Each asset is in the file only because it went, so it says nothing of having lasted until then.
        lifetimes = replace(lifetimes, entry=lifetimes.lower)
    skipped, remarks = log.finish(columns.headers)
    return Records(
        kind="ledger",
        table=table,
        columns=columns,
        skipped=skipped,
        remarks=remarks,
        settings=settings,
        lifetimes=lifetimes,
        origin=origin,
        ledger=used,
        window=window,
        flagged=flagged,
    )


def _year_of_nearly_all(removed: Floats) -> float | None:
    years, counts = np.unique(removed, return_counts=True)
    return float(years[counts.argmax()]) if counts.max() >= MOSTLY * counts.sum() else None


def _set_aside_undated(log: RowLog, header: str | None, undated: Bools, dated: int) -> None:
    count = log.reject(undated, Lacking("removed in an unknown year"), header)
    if count and dated:
        text = f"Removals in an unknown year are set aside ({count:,})."
        text += " If they fell within the window, the true life is shorter than the estimate."
        choice = setting("They fell within the window", SECTION, "undated_in_window", True, "--undated-in-window")
        # Spread over the window, many would hardly move the fit, though each real date could.
        (log.doubt if count > MANY_REMOVALS * dated else log.guess)(text, "undated-removals", choice)
    elif count:
        text = f"The file marks {plural(count, 'asset')} as removed, but gives no year for any, so they are set aside."
        log.doubt(f"{text} If a column holds those years, choose it as the year removed.", "undated-removals")


def _duplicates(log: RowLog, header: str | None, ledger: Ledger, settings: RecordSettings) -> list[Skipped]:
    """Those that are kept."""
    if not (header and (repeated := find_duplicates(log, header, ledger)).any()):
        return []
    if settings.exclude_duplicates:
        log.reject(repeated, Note("repeats an earlier row's id"), header)
        return []
    text = f"Duplicate ids in {header!r}: {plural(repeated.sum(), 'row')}. They count until you exclude them."
    log.guess(text, "duplicates", setting("Exclude them", SECTION, "exclude_duplicates", True, "--exclude-duplicates"))
    return log.listed(repeated, "repeats an earlier row's id; kept", header)


def as_known_in(records: Records, year: int) -> Records:
    """With what the file records between the end of the window and this year."""
    if not (records.window and records.settings.last_year and year > records.window.last):
        return records
    whole = read_register(records.table, records.settings.model_copy(update={"last_year": None}))
    return whole if whole.window and whole.window.last > records.window.last else records
