"""Decides for each row of a ledger whether, and when, its asset was removed."""

import re
from typing import NamedTuple

import numpy as np

from spanlife.core.common import Bools, Floats, plural
from spanlife.core.reading.ledgers import SECTION
from spanlife.core.reading.ledgers.checks import check_statuses
from spanlife.core.reading.ledgers.statuses import (
    Status,
    Statuses,
    given_meanings,
    status_in_words,
    year_in_fate,
)
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.flags import names_a_reason, read_ended
from spanlife.core.reading.tables.roles import Columns
from spanlife.core.reading.tables.row_log import Lacking, RowLog
from spanlife.core.reading.tables.table import label_key
from spanlife.core.reading.tables.words import is_cell_error, says_unknown, words_in
from spanlife.core.reading.tables.years import NULL_YEAR, Cell, is_null_date, read_years
from spanlife.core.remarks import MATERIAL, Choice, Doubt, Skipped, setting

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
    unconfirmed_plans: int
    """Plans that only their date tells from removals."""
    marks_survivors: bool


def removal_years(log: RowLog, header: str | None) -> tuple[Floats, np.ndarray]:
    """Each row's year and the kind of its cell, with the ways of writing "not removed" read as none."""
    table = log.table
    if header is None:
        return np.full(len(table), np.nan), np.full(len(table), Cell.NONE)
    years, given = read_years(table, header), given_meanings(table, header)
    texts, codes = table.distinct(header)
    odd = np.unique(codes[(years.kinds != Cell.YEAR) | (years.values <= NULL_YEAR)])
    counts, blanks = np.bincount(codes), int((years.kinds == Cell.NONE).sum())
    kinds, standing = years.kinds.copy(), np.zeros(len(texts), bool)
    standing[:] = [given.get(label_key(text)) == Status.STANDING for text in texts] if given else False
    for code in odd:
        text = texts[code]
        said = given.get(label_key(text), status_in_words(text) if any(map(str.isalpha, text)) else Status.UNCLEAR)
        standing[code] = said == Status.STANDING or is_null_date(text)
        if text == _LOOK_UP_FAILED and counts[code] >= blanks and label_key(text) not in given:
            standing[code] = True
            log.note(f"In {header!r}, {text} is the usual way of saying that there is no removal, and was read so.")
    values = years.values
    if (unread := kinds == Cell.UNREADABLE).any():
        values = np.where(unread, table.map(header, year_in_fate), values)
        kinds[unread & np.isfinite(values)] = Cell.YEAR
        says = read_ended(table, header, yes_means_ended=True)
        kinds[(kinds == Cell.UNREADABLE) & (says == 0)] = Cell.NONE
        kinds[(kinds == Cell.UNREADABLE) & (says == 1)] = Cell.UNKNOWN
    kinds[standing[codes]] = Cell.NONE
    for code in np.unique(codes[kinds == Cell.NONE]):
        text = texts[code]
        asked = f"In {header!r}, {text} was read as standing, but may mean unknown."
        choice = table.meaning_choice("They were removed, in an unknown year", [text], "removed")
        if given.get(label_key(text)) == Status.REMOVED:
            kinds[codes == code] = Cell.UNKNOWN
        elif label_key(text) not in given and re.search(r"\d{4}", text) and _explains_as_unknown(header, text):
            log.doubt(asked, "placeholder-year", choice)
        elif label_key(text) not in given and _CODE.fullmatch(text) and 2 * counts[code] < blanks:
            log.guess(asked, "placeholder-year", choice)
    return np.where(kinds == Cell.YEAR, values, np.nan), kinds


def _explains_as_unknown(header: str, placeholder: str) -> bool:
    return placeholder in header and any(map(says_unknown, words_in(header)))


def read_removals(
    log: RowLog, columns: Columns, years: Floats, kinds: np.ndarray, statuses: Statuses, now: int
) -> Removals:
    table, header, status = log.table, columns.get(role.REMOVED), columns.get(role.STATUS)
    says, dated = statuses.of_row, np.isfinite(years)
    stands, gone = says == Status.STANDING, says == Status.REMOVED
    if header:
        before = int(log.keep.sum())
        errors = table.map(header, is_cell_error, bool) if (kinds == Cell.UNREADABLE).any() else np.zeros_like(dated)
        log.reject(errors & (kinds != Cell.NONE) & ~stands, "the year removed is an error cell", header)
        log.reject((kinds == Cell.NO_CENTURY) & ~stands, Lacking("the year removed has no century or era"), header)
        log.reject((kinds == Cell.UNREADABLE) & ~stands, "the year removed cannot be read", header)
        if lost := before - int(log.keep.sum()):
            text = (
                f"In {plural(lost, 'row')} the year removed is of no use. If they are removals, the true life is "
                "shorter than the estimate."
            )
            log.warnings.append(
                Doubt(text, "lost-removals", slot=table.slot) if lost > MANY_REMOVALS * dated.sum() else text
            )
    log.reject((says == Status.HIDDEN) & ~dated, "the status is an error cell", status)
    listed = np.full(len(table), Status.BLANK)
    if role.LISTED_AS in columns:
        listed = table.map(columns[role.LISTED_AS], status_in_words, int)
    undated = ~dated & ~stands & (gone | (kinds == Cell.UNKNOWN) | (listed == Status.REMOVED))
    if header and (reason := columns.get(role.REASON)):
        # A reason betrays a removal, unless most standing assets have one and the column means something else.
        seems_standing = ~dated & ~stands & ~undated
        explained = seems_standing & table.map(reason, names_a_reason, bool)
        undated |= explained & (2 * explained.sum() <= seems_standing.sum())
    if statuses.learnt:
        named = ", ".join(
            f"{value!r} as {status.name.lower().replace('_', ' ')}"
            for value, status in list(statuses.learnt.items())[:8]
        )
        log.note(f"Statuses were read by the years beside them: {named}.")
    check_statuses(log, status, statuses, ~dated & ~undated)

    later, contradicted = log.keep & (years > now), log.keep & stands & (years <= now)
    planned = log.listed(later, "the removal is dated after the register; counted as standing", header)
    planned += log.listed(contradicted, "the status says standing, so the removal is a plan", header)
    if later.any():
        log.note(f"Removals dated after {now} ({later.sum():,}) are plans, and count as standing.")
    # A plan dated after every removal that has happened only shows the register's age.
    overdue = contradicted & (years < (years[gone & (years <= now)].max(initial=0) or np.inf))
    _ask_about_past_plans(log, columns, overdue, years, later & ~stands & ~gone)
    happened = np.where(later | stands, np.nan, years)
    _ask_about_latest(log, happened, gone & ~statuses.is_learnt)
    if header:
        _ask_about_last_year(log, header, happened, gone)
    return Removals(
        happened, undated & log.keep, planned, int((later & ~stands).sum()), bool((stands & log.keep).any())
    )


def _ask_about_past_plans(log: RowLog, columns: Columns, contradicted: Bools, years: Floats, later: Bools) -> None:
    table, header = log.table, columns.get(role.REMOVED)
    text = (
        f"In {plural(contradicted.sum(), 'row')} the status says standing, so the past year in {header!r} was read as "
        "a plan."
    )
    # Dropping the status changes other rows too, and a few plans must not be blamed for that.
    if contradicted.sum() > MATERIAL / 2 * (np.isfinite(years) & log.keep).sum():
        log.guess(text, "dated-but-standing", table.column_choice("Go by the years, not the status", status=""))
    elif contradicted.any():
        log.note(text)
    if role.STATUS not in columns and later.sum() > (np.isfinite(years) & log.keep & ~later).sum() > 0:
        log.guess(
            f"Most years in {header!r} lie ahead. If the whole column is a plan, its past years are no removals "
            "either.",
            "column-of-plans",
            table.column_choice("The column is a plan", removed=""),
        )


def register_from(year: int) -> Choice:
    return setting(f"The register is from {year}", SECTION, "as_of", year, f"--as-of {year}")


def _ask_about_latest(log: RowLog, years: Floats, confirmed: Bools) -> None:
    """Removals after the last one that a status confirms in words may have been plans when the register was made."""
    dated = log.keep & np.isfinite(years)
    if 2 * (dated & confirmed).sum() > dated.sum():
        last = int(years[dated & confirmed].max())
        if beyond := int((dated & (years > last)).sum()):
            log.guess(
                f"No status confirms the {plural(beyond, 'removal')} dated after {last}. If the register is from "
                f"{last}, they are plans.",
                "register-date",
                register_from(last),
            )


def _ask_about_last_year(log: RowLog, header: str, years: Floats, gone: Bools) -> None:
    """Some registers end every open record at their own date."""
    dated = log.keep & np.isfinite(years)
    last = dated & (years == years[dated].max(initial=0))
    before = (dated & ~last & (years >= years[dated].max(initial=0) - 5)).sum() / 5
    if last.sum() >= max(_FEWEST_IN_A_HEAP, 5 * before, (log.keep & ~dated).sum()) and not (gone & last).any():
        values = list(dict.fromkeys(log.table.text(header, log.table.positions[last]).to_pylist()))
        year = int(years[last][0])
        when = f"{values[0]}, the register's last date" if len(values) <= 3 else f"{year}, the register's last year"
        choice = (
            log.table.meaning_choice("They still stood", values, "standing")
            if len(values) <= 3
            else setting("They still stood", SECTION, "as_of", year - 1, f"--as-of {year - 1}")
        )
        log.guess(f"{last.sum():,} assets end in {when}. That may mean that they still stood.", "last-year", choice)
