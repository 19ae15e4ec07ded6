"""Chooses the observation window, and holds it against the years in which removals are recorded."""

import re

import numpy as np

from spanlife.core.life.calendar import Ledger, Window
from spanlife.core.reading.ledgers import SECTION
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.core.reading.ledgers.removals import ask_about_register_date
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import holds_dates
from spanlife.core.reading.tables.roles import Columns
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.words import fold
from spanlife.core.reading.tables.years import read_years
from spanlife.core.remarks import Change, Choice

_MISSED = 7
"""Years with no removal are believable only while fewer than this many would be expected in them."""
_STALE_YEARS = 15
# A gap among the early removals must be this large, in removals and in years.
_MISSED_IN_A_GAP = 10
_LONGEST_GAP = 4
# Of another column's years, which must lie past the window to show that it ran on.
_MANY_LATER = 0.1


def find_window(ledger: Ledger, settings: RecordSettings, log: RowLog, newest: int) -> Window:
    """`newest` is the latest year built, also among the removals that are set aside for want of a year."""
    recorded = ledger.recorded_window()
    last = settings.last_year or max(recorded.last, newest, settings.first_year or 0)
    window = Window(settings.first_year or min(recorded.first, last), last)
    if np.isnan(ledger.removed).all() or not np.isnan(ledger.observed_from).any():
        return window
    if not (settings.first_year and settings.last_year):
        start = "the year given" if settings.first_year else "the first recorded removal"
        end = "the year given" if settings.last_year else "the latest year in the file"
        advice = "Set it to the years in which every removal was recorded: the life depends on it."
        log.warn(f"The observation window is taken as {window}, from {start} to {end}. {advice}")
    inside = ledger.removed[(ledger.removed >= window.first) & (ledger.removed <= window.last)]
    if len(inside):
        _ask_about_silence(log, window, inside)
    return window


def _ask(log: RowLog, text: str, topic: str, window: Window, first: int = 0, last: int = 0) -> None:
    """Whether the window should start, or else end, in another year."""
    change = Change(SECTION, ("first_year" if first else "last_year",), first or last)
    option = f"--observed {first or window.first}-{last or window.last}"
    log.guess(text, topic, Choice(f"Start in {first}" if first else f"End in {last}", (change,), option))


def _ask_about_silence(log: RowLog, window: Window, removed: np.ndarray) -> None:
    years = np.unique(removed).astype(int)
    first, last = int(years[0]), int(years[-1])
    yearly = len(removed) / (last - first + 1)
    silent = f"The window is {window}, but no removal is recorded"
    too_long = "If records do not cover those years, the life comes out too long."
    if (first - window.first) * yearly > _MISSED:
        _ask(log, f"{silent} before {first}. {too_long}", "window-start", window, first=first)
    if (window.last - last) * yearly > _MISSED:
        _ask(log, f"{silent} after {last}. {too_long}", "window-end", window, last=last)
    gaps = np.diff(years[: len(years) // 4 + 1], prepend=years[0])
    if len(years) > 3 and gaps.max() * yearly > _MISSED_IN_A_GAP and gaps.max() > _LONGEST_GAP:
        start = int(years[gaps.argmax()])
        text = f"A few removals are dated long before the rest, which start in {start}."
        _ask(log, f"{text} If complete records start then, so should the window.", "stray-removals", window, start)


def ask_about_date(log: RowLog, ledger: Ledger, has_plans: bool) -> None:
    """A register from some years ago may hold plans whose dates have since passed."""
    newest = int(ledger.built.max())
    beyond = int((ledger.removed > newest).sum())
    unbuilt = (np.fmax.reduce(ledger.removed) - newest) * (ledger.built > newest - 5).sum() / 5
    if 0 < beyond <= (ledger.removed <= newest).sum() and (has_plans or unbuilt > 3 * _MISSED):
        ask_about_register_date(log, f"Building stops in {newest}, yet {beyond:,} removals are dated later.", newest)


def ask_about_end(log: RowLog, columns: Columns, ledger: Ledger, window: Window, now: int) -> None:
    """The register may have been kept after its last event. Another column, such as the last inspection, may show
    that; or events may be so rare that the years since would pass without one."""
    latest = {}
    for header in columns.unused(log.table)[:60]:
        if holds_dates(log.table, header) and not re.search(role.PLANS, fold(header)):
            years = read_years(log.table.thinned(), header).values
            if (years > window.last).mean() > _MANY_LATER and not (years > now + 1).any():
                latest[header] = min(int(np.nanquantile(years, 0.95)), now)
    if (last := max(latest.values(), default=0)) > window.last:
        text = f"The window ends in {window.last}, but {max(latest, key=latest.__getitem__)!r} runs to {last}."
        _ask(log, f"{text} If removals were recorded until then, end it there.", "later-years", window, last=last)
    elif now - window.last >= _STALE_YEARS and ledger.standing_at(window.last).any():
        recent = sum((years > window.last - 2 * _STALE_YEARS).sum() for years in (ledger.built, ledger.removed))
        if recent / (2 * _STALE_YEARS) * (now - window.last) <= _MISSED:
            text = f"The window ends in {window.last}, but so little happens in this register that it may be far newer."
            _ask(log, f"{text} End the window in the year that it is from.", "quiet-end", window, last=now)
