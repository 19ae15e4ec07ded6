"""Chooses the observation window, and holds it against the years in which removals are recorded."""

import re

import numpy as np

from spanlife.core.life.calendar import Ledger, Window
from spanlife.core.reading.ledgers.records import SECTION, RecordSettings
from spanlife.core.reading.ledgers.removals import register_from
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import DATED, content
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
        log.warnings.append(
            f"The observation window is taken as {window}, from {start} to {end}. Set it to the years in which "
            "every removal was recorded: the life depends on it."
        )
    inside = ledger.removed[(ledger.removed >= window.first) & (ledger.removed <= window.last)]
    if len(inside):
        _ask_about_silence(log, window, inside)
    return window


def _window_choice(label: str, window: Window, first: float | None = None, last: float | None = None) -> Choice:
    ends = {"first_year": first, "last_year": last}
    changes = tuple(Change(SECTION, (name,), int(year)) for name, year in ends.items() if year)
    return Choice(label, changes, f"--observed {first or window.first:.0f}-{last or window.last:.0f}")


def _ask_about_silence(log: RowLog, window: Window, removed: np.ndarray) -> None:
    years = np.unique(removed)
    first, last = int(years[0]), int(years[-1])
    yearly = len(removed) / (last - first + 1)
    too_long = "If records do not cover those years, the life comes out too long."
    if (first - window.first) * yearly > _MISSED:
        text = f"The window is {window}, but no removal is recorded before {first}. {too_long}"
        log.guess(text, "window-start", _window_choice(f"Start in {first}", window, first=first))
    if (window.last - last) * yearly > _MISSED:
        text = f"The window is {window}, but no removal is recorded after {last}. {too_long}"
        log.guess(text, "window-end", _window_choice(f"End in {last}", window, last=last))
    gaps = np.diff(years[: len(years) // 4 + 1], prepend=years[0])
    if len(years) > 3 and gaps.max() * yearly > _MISSED_IN_A_GAP and gaps.max() > _LONGEST_GAP:
        start = years[gaps.argmax()]
        text = (
            f"A few removals are dated long before the rest, which start in {start:.0f}. If complete records start "
            "then, so should the window."
        )
        log.guess(text, "stray-removals", _window_choice(f"Start in {start:.0f}", window, first=start))


def ask_about_date(log: RowLog, ledger: Ledger, has_plans: bool) -> None:
    """A register from some years ago may hold plans whose dates have since passed."""
    newest = int(ledger.built.max())
    beyond = int((ledger.removed > newest).sum())
    unbuilt = (np.fmax.reduce(ledger.removed) - newest) * (ledger.built > newest - 5).sum() / 5
    if 0 < beyond <= (ledger.removed <= newest).sum() and (has_plans or unbuilt > 3 * _MISSED):
        log.guess(
            f"Building stops in {newest}, yet {beyond:,} removals are dated later. If the register is from {newest}, "
            "they are plans.",
            "register-date",
            register_from(newest),
        )


def ask_about_end(log: RowLog, columns: Columns, ledger: Ledger, window: Window, now: int) -> None:
    """The register may have been kept after its last event. Another column, such as the last inspection, may show
    that; or events may be so rare that the years since would pass without one."""
    sample, latest = log.table.thinned(), dict[str, int]()
    for header in columns.unused(log.table)[:60]:
        if content(log.table, header).years > DATED and not re.search(role.PLANS, fold(header)):
            years = read_years(sample, header).values
            if (years > window.last).mean() > _MANY_LATER and not (years > now + 1).any():
                latest[header] = min(int(np.nanquantile(years, 0.95)), now)
    if (last := max(latest.values(), default=0)) > window.last:
        text = (
            f"The window ends in {window.last}, but {max(latest, key=latest.__getitem__)!r} runs to {last}. If "
            "removals were recorded until then, so should the window."
        )
        log.guess(text, "later-years", _window_choice(f"End in {last}", window, last=last))
    elif now - window.last >= _STALE_YEARS and ledger.standing_at(window.last).any():
        recent = sum((years > window.last - 2 * _STALE_YEARS).sum() for years in (ledger.built, ledger.removed))
        if recent / (2 * _STALE_YEARS) * (now - window.last) <= _MISSED:
            text = (
                f"The window ends in {window.last}, but so little happens in this register that it may be far newer. "
                "End the window in the year that it is from."
            )
            log.guess(text, "quiet-end", _window_choice(f"End in {now}", window, last=now))
