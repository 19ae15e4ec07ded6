"""Finds the columns of a table of lifetimes, and accounts for the numbers that are left over."""

import re
from itertools import permutations

import numpy as np

from spanlife.core.common import Bools, Floats
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import MOSTLY, content, holds_numbers
from spanlife.core.reading.tables.flags import flag_reader
from spanlife.core.reading.tables.header_match import WEAK
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.numbers import read_numbers
from spanlife.core.reading.tables.roles import Columns, assign_roles, fit
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import words_in

_AGE_WORDS = {"age", "time", "t", "hours", "years", "alter", "zeit", "temps"}
_COUNT_WORDS = {"units", "items", "pieces", "assets", "many", "weight", "weights", "total"}
_START_WORDS = {"in", "from", "first", "start", "begin", "initial"}
LIFETIME_ROLES = KINDS["lifetimes"].roles

# A flag has two meanings, in a few spellings.
_MOST_FLAGS = 6
# In a wider table, an unnamed column of numbers could be anything.
_NARROW = 6
# Entry ages matter where this share of them is above the youngest ages.
_LATE_SHARE = 0.2
# The share of ones that marks a column as counts: with a name for it, and without.
_SOME_ONES = 0.05
_MANY_ONES = 0.3
# In a grouped table, each age and outcome stands about once.
_GROUPED = 0.7


def _numbers(table: Table, header: str) -> Floats:
    return read_numbers(RowLog(table.thinned()), header)


def lifetime_columns(table: Table) -> Columns:
    columns, chosen = assign_roles(table, LIFETIME_ROLES), table.options.columns
    headers = columns.headers
    if "entry" in headers and "time" not in chosen:
        # Beside an age at the start, the age at the stop ends the life, whatever other time is listed.
        stops = [header for header in table.headers if fit(table, role.TIME, header) == WEAK]
        if stops and (_numbers(table, stops[0]) >= _numbers(table, headers["entry"])).mean() > MOSTLY:
            headers["time"] = stops[0]
    if not ("lower" in headers and "upper" in headers) or ("time" in headers and "lower" not in chosen):
        headers.pop("lower", None), headers.pop("upper", None)
    elif "time" in headers:
        del headers["time"]
    number = headers.get("id") if "count" not in headers and not {"id", "count"} & set(chosen) else None
    if (
        number
        and role.ID.match(number) == WEAK
        and holds_numbers(table, number)
        and content(table, number).unique < MOSTLY
    ):
        headers["count"] = headers.pop("id")  # a bare "number" that repeats is no id
    if not {"event", "censored"} & {*headers, *chosen}:
        headers |= _event_by_content(table, columns)
    if not {"entry", "lower", "upper"} & {*headers, *chosen} and "time" not in chosen:
        headers |= _two_ages(table, columns)
    if not {"time", "lower"} & {*headers, *chosen}:
        headers |= _time_by_content(table, columns)
    return columns


def _says(table: Table, header: str, yes_means_ended: bool | None) -> bool:
    """Whether the column tells the removed from the standing."""
    cells = list(content(table, header).cells)
    return len(cells) <= _MOST_FLAGS and set(map(flag_reader(cells, yes_means_ended), cells)) == {0, 1}


def _event_by_content(table: Table, columns: Columns) -> dict[str, str]:
    """Words such as "failed" speak for themselves. Yes and no speak only under such a word."""
    for header in (flags := [header for header in columns.unused(table)[:60] if _says(table, header, True)]):
        cells = list(content(table, header).cells)
        if list(map(flag_reader(cells, True), cells)) == list(map(flag_reader(cells, False), cells)):
            return {"event": header}
    for header in flags:
        if (ended := flag_reader([], None)(re.sub(r"(?i)^(?:is|still)[ _]", "", header))) in (0, 1):
            return {"event" if ended else "censored": header}
    return {}


def _time_by_content(table: Table, columns: Columns) -> dict[str, str]:
    """In a narrow table with an event and no years, the one column of numbers that is left."""
    event = columns.get(role.EVENT) or columns.get(role.CENSORED)
    if not (event and _says(table, event, True)) or len(table.headers) > _NARROW:
        return {}
    if any(content(table, header).years > MOSTLY for header in table.headers):
        return {}
    spare = [header for header in columns.unused(table) if holds_numbers(table, header)]
    return {"time": spare[0]} if len(spare) == 1 else {}


def yes_or_no_column(table: Table, columns: Columns) -> str | None:
    return next((header for header in columns.unused(table)[:30] if _says(table, header, True)), None)


def _two_ages(table: Table, columns: Columns) -> dict[str, str]:
    """Two ages, one never above the other: beside an event, the start and the stop of the watch."""
    if not (role.EVENT in columns or role.CENSORED in columns):
        return {}
    ages = [
        header
        for header in [*filter(None, [columns.get(role.TIME)]), *columns.unused(table)[:30]]
        if _AGE_WORDS & set(words_in(header)) and holds_numbers(table, header) and content(table, header).years < 0.5
    ]
    for start, stop in permutations(ages[:4], 2):
        is_pair = words_in(start) == words_in(stop) or _START_WORDS & set(words_in(start))
        if (
            is_pair
            and words_in(start)[0] == words_in(stop)[0]
            and columns.get(role.TIME) in (None, start)
            and (_numbers(table, start) <= _numbers(table, stop)).all()
        ):
            return {"entry": start, "time": stop}
    return {}


def ask_about_other_columns(log: RowLog, columns: Columns, ages: Floats, is_removed: Bools) -> None:
    """Only a column that behaves like an entry age or a count is a rival; any other is a property of the asset."""
    table, spare, known, gone = log.table, [], ages[log.keep], is_removed[log.keep]
    if not len(known):
        return
    _ask_about_two_ages(log, columns, is_removed)
    _ask_about_repeats(log, columns)
    header = columns.get(role.TIME)
    if (
        header
        and "time" not in table.options.columns
        and not (role.TIME.match(header) or _AGE_WORDS & set(words_in(header)))
    ):
        text = f"No header names the age, so {header!r} was taken for it, by its content alone."
        log.doubt(text, "time-by-content", table.column_choice(f"{header!r} is the age", time=header))
    for header in columns.unused(table)[:30]:
        if not holds_numbers(table, header):
            continue
        values = read_numbers(RowLog(table), header)[log.keep]
        is_entry = ((values >= 0) & (values <= known)).all() and (values > np.quantile(known, 0.1)).mean() > _LATE_SHARE
        for part, fits in ((role.COUNT, _are_counts(header, values, known, gone)), (role.ENTRY, is_entry)):
            if fits and part not in columns and part.name not in table.options.columns:
                choice = table.column_choice(f"It is the {part.label.lower()}", **{part.name: header})
                log.guess(
                    f"Not used: {header!r}, which could be the {part.label.lower()}.", f"{part.name}-column", choice
                )
                break
        else:
            spare.append(header)
    if spare:
        log.note(f"Not used: {', '.join(map(repr, spare[:6]))}.")


def _are_counts(header: str, values: Floats, ages: Floats, gone: Bools) -> bool:
    """A grouped table has each age once for each outcome. Its counts are often 1, or far larger for one outcome."""
    rows = len(np.unique(ages[gone])) + len(np.unique(ages[~gone]))
    if not ((values >= 1) & (values % 1 == 0)).all():
        return False
    if _COUNT_WORDS & set(words_in(header)) and (values == 1).mean() > _SOME_ONES:
        return True
    if values.max() <= 3 or rows < _GROUPED * len(ages):
        return False
    is_lopsided = 0 < gone.mean() < 1 and values[~gone].mean() > 2 * values[gone].mean()
    is_paired = rows == len(ages) and len(np.unique(ages)) < _GROUPED * len(ages)
    is_numbering = bool((np.diff(values) == 1).all())
    return bool(((values == 1).mean() > _MANY_ONES or is_lopsided or is_paired) and not is_numbering)


def _ask_about_two_ages(log: RowLog, columns: Columns, is_removed: Bools) -> None:
    """Two ages bound a removal, or the watch. An asset that still stands has both only in the second case."""
    table, chosen = log.table, log.table.options.columns
    if role.LOWER in columns and not {"lower", "upper"} & set(chosen):
        start, stop = columns[role.LOWER], columns[role.UPPER]
        spans = read_numbers(RowLog(table), stop) - read_numbers(RowLog(table), start)
        if (np.isfinite(spans) & (spans > 0) & ~is_removed).any():
            text = f"{start!r} and {stop!r} were read as bounds on a removal, yet assets that stand have both too."
            choice = table.column_choice("They are the start and stop of the watch", entry=start, time=stop)
            log.guess(text, "two-ages", choice)
    elif role.ENTRY in columns and "entry" not in chosen and not fit(table, role.ENTRY, columns[role.ENTRY]):
        log.note(f"{columns[role.ENTRY]!r} is never above {columns[role.TIME]!r}, and was read as the age at entry.")


def _ask_about_repeats(log: RowLog, columns: Columns) -> None:
    header = columns.get(role.ID)
    if not header or role.ENTRY in columns or role.COUNT in columns:
        return
    ids = [cell for cell in log.table.text(header).to_pylist() if cell]
    if 1 < len(set(ids)) < MOSTLY * len(ids):
        log.doubt(
            f"The {len(ids):,} rows have only {len(set(ids)):,} ids in {header!r}, and each row was read as a life of "
            "its own. If an asset's times add up over its repairs, give the time between them.",
            "repeated-ids",
        )
