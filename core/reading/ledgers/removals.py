"""Decides for each row of a ledger whether, and when, its asset was removed."""

import re
from typing import NamedTuple

import numpy as np

from spanlife.core.common import Bools, Floats, plural
from spanlife.core.reading.ledgers import SECTION
from spanlife.core.reading.ledgers.checks import check_statuses
from spanlife.core.reading.ledgers.statuses import (
    MEANINGS,
    Status,
    Statuses,
    fate_choices,
    given_meanings,
    status_in_words,
    year_in_fate,
)
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.flags import names_a_reason, read_ended
from spanlife.core.reading.tables.roles import Columns
from spanlife.core.reading.tables.row_log import Lacking, RowLog
from spanlife.core.reading.tables.table import label_key
from spanlife.core.reading.tables.words import is_cell_error, quoted, says_unknown, words_in
from spanlife.core.reading.tables.years import NULL_YEAR, Cell, Years, is_null_date, read_years
from spanlife.core.remarks import MATERIAL, Doubt, Skipped, setting

_LOOK_UP_FAILED = "#N/A"
_CODE = re.compile(r"-[19]+|7777|8888|999[0-8]")
"""Beside a commoner way of saying "not removed", such a number says something else."""
# Fewer may end in one year by chance.
_FEWEST_IN_A_HEAP = 10
# Losing this share of the removals could overturn the life.
MANY_REMOVALS = 0.15


class Removals(NamedTuple):
    year: Floats
    """Of the removals that have happened; NaN elsewhere."""
    undated: Bools
    """Removed, in a year that the file does not know."""
    planned: list[Skipped]
    has_unconfirmed_plans: bool
    """Plans that only their date tells from removals."""
    marks_survivors: bool


def removal_years(log: RowLog, header: str | None) -> Years:
    """With the ways of writing "not removed" read as none."""
    table = log.table
    if header is None:
        return Years(np.full(len(table), np.nan), np.full(len(table), Cell.NONE))
    (values, kinds), given = read_years(table, header), given_meanings(table, header)
    texts, codes = table.distinct(header)
    kinds = kinds.copy()
    counts = np.bincount(codes)
    blanks = int((kinds == Cell.NONE).sum())
    standing = np.array([bool(given) and given.get(label_key(text)) == Status.STANDING for text in texts])
    for code in np.unique(codes[(kinds != Cell.YEAR) | (values <= NULL_YEAR)]):
        text = texts[code]
        standing[code] = given.get(label_key(text), status_in_words(text)) == Status.STANDING or is_null_date(text)
        if text == _LOOK_UP_FAILED and counts[code] >= blanks and label_key(text) not in given:
            standing[code] = True
            log.note(f"In {header!r}, {text} is the usual way of saying that there is no removal, and was read so.")
    if (unread := kinds == Cell.UNREADABLE).any():
        values = np.where(unread, table.map(header, year_in_fate), values)
        says = read_ended(table, header, True)
        kinds[unread & (says == 0)] = Cell.NONE
        kinds[unread & (says == 1)] = Cell.UNKNOWN
        kinds[unread & np.isfinite(values)] = Cell.YEAR
    kinds[standing[codes]] = Cell.NONE
    for code in np.unique(codes[kinds == Cell.NONE]):
        text = texts[code]
        meaning = given.get(label_key(texts[code]))
        asked = f"In {header!r}, {text} was read as standing, but may mean unknown."
        choice = table.meaning_choice("They were removed, in an unknown year", [text], "removed")
        is_explained = re.search(r"\d{4}", text) and text in header and any(map(says_unknown, words_in(header)))
        if meaning == Status.REMOVED:
            kinds[codes == code] = Cell.UNKNOWN
        elif meaning is None and is_explained:
            log.doubt(asked, "placeholder-year", choice)
        elif meaning is None and _CODE.fullmatch(text) and 2 * counts[code] < blanks:
            log.guess(asked, "placeholder-year", choice)
    return Years(np.where(kinds == Cell.YEAR, values, np.nan), kinds)


def read_removals(log: RowLog, columns: Columns, removed: Years, statuses: Statuses, now: int) -> Removals:
    table, header, status = log.table, columns.get(role.REMOVED), columns.get(role.STATUS)
    years, kinds = removed
    says = statuses.of_row
    dated = np.isfinite(removed.values)
    stands, gone = says == Status.STANDING, says == Status.REMOVED
    unread = (kinds == Cell.UNREADABLE) & ~stands
    errors = unread & table.mask(header, is_cell_error) if header and unread.any() else unread
    lost = log.reject(errors, "the year removed is an error cell", header)
    lost += log.reject((kinds == Cell.NO_CENTURY) & ~stands, Lacking("the year removed has no century or era"), header)
    if lost := lost + log.reject(unread, "the year removed cannot be read", header):
        text = f"In {plural(lost, 'row')} the year removed is of no use."
        text += " If they are removals, the true life is shorter than the estimate."
        log.warn(Doubt(text, "lost-removals", slot=table.slot) if lost > MANY_REMOVALS * dated.sum() else text)
    log.reject((says == Status.HIDDEN) & ~dated, "the status is an error cell", status)
    undated = ~dated & ~stands & (gone | (kinds == Cell.UNKNOWN))
    if role.LISTED_AS in columns:
        undated |= ~dated & ~stands & (table.map(columns[role.LISTED_AS], status_in_words, int) == Status.REMOVED)
    if header and (reason := columns.get(role.REASON)):
        # A reason betrays a removal, unless most standing assets have one and the column means something else.
        seems_standing = ~dated & ~stands & ~undated
        explained = seems_standing & table.mask(reason, names_a_reason)
        undated |= explained & (2 * explained.sum() <= seems_standing.sum())
    for meaning, code in MEANINGS.items():
        if status and (values := table.values_in(status, statuses.is_learnt & (says == code))):
            log.note(f"Statuses read as {meaning}, by the years beside them: {quoted(values)}.")
    check_statuses(log, status, says, ~dated & ~undated)

    later, contradicted = log.keep & (years > now), log.keep & stands & (years <= now)
    planned = log.listed(later, "the removal is dated after the register; counted as standing", header)
    planned += log.listed(contradicted, "the status says standing, so the removal is a plan", header)
    if later.any():
        log.note(f"Removals dated after {now} ({later.sum():,}) are plans, and count as standing.")
    # A plan dated after every removal that has happened only shows the register's age.
    overdue = contradicted & (years < (years[gone & (years <= now)].max(initial=0) or np.inf))
    _ask_about_past_plans(log, columns, overdue, years, later & ~stands & ~gone)
    happened = np.where(later | stands, np.nan, years)
    any_plans = bool((later & ~stands).any())
    _ask_about_latest(log, happened, gone & ~statuses.is_learnt)
    if header:
        _ask_about_last_year(log, header, happened, gone)
    return Removals(happened, undated & log.keep, planned, any_plans, bool((stands & log.keep).any()))


def _ask_about_past_plans(log: RowLog, columns: Columns, contradicted: Bools, years: Floats, later: Bools) -> None:
    table = log.table
    header = columns.get(role.REMOVED)
    dated = np.isfinite(years) & log.keep
    rows = plural(contradicted.sum(), "row")
    text = f"In {rows} the status says standing, so the past year in {header!r} was read as a plan."
    # Dropping the status changes other rows too, and a few plans must not be blamed for that.
    if contradicted.sum() > MATERIAL / 2 * dated.sum():
        log.guess(text, "dated-but-standing", table.column_choice("Go by the years, not the status", status=""))
    elif contradicted.any():
        log.note(text)
    if role.STATUS not in columns and later.sum() > (dated & ~later).sum() > 0:
        text = f"Most years in {header!r} lie ahead. If the whole column is a plan, its past years are no removals."
        log.guess(text, "column-of-plans", table.column_choice("The column is a plan", removed=""))


def ask_about_register_date(log: RowLog, sign: str, year: int) -> None:
    """`sign` says why the removals after this year may not have happened."""
    choice = setting(f"The register is from {year}", SECTION, "as_of", year, f"--as-of {year}")
    log.guess(f"{sign} If the register is from {year}, they are plans.", "register-date", choice)


def _ask_about_latest(log: RowLog, years: Floats, confirmed: Bools) -> None:
    """Removals after the last one that a status confirms in words may have been plans when the register was made."""
    dated = log.keep & np.isfinite(years)
    last = int(years[dated & confirmed].max(initial=0))
    if 2 * (dated & confirmed).sum() > dated.sum() and (beyond := int((dated & (years > last)).sum())):
        ask_about_register_date(log, f"No status confirms the {plural(beyond, 'removal')} dated after {last}.", last)


def _ask_about_last_year(log: RowLog, header: str, years: Floats, gone: Bools) -> None:
    """Some registers end every open record at their own date."""
    dated = log.keep & np.isfinite(years)
    year = int(years[dated].max(initial=0))
    last, before = dated & (years == year), dated & (years < year) & (years >= year - 5)
    if last.sum() >= max(_FEWEST_IN_A_HEAP, before.sum(), (log.keep & ~dated).sum()) and not (gone & last).any():
        when = f"{year}, the register's last year"
        choices = [setting("They still stood", SECTION, "as_of", year - 1, f"--as-of {year - 1}")]
        if len(values := log.table.values_in(header, last)) <= 3:
            when = f"{values[0]}, the register's last date"
            choices = fate_choices(log.table, values, "standing")
        log.guess(f"{last.sum():,} assets end in {when}. That may mean that they still stood.", "last-year", *choices)
