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
from spanlife.core.reading.tables.numbers import numbers_in
from spanlife.core.reading.tables.roles import Columns, assign_roles, content_doubt, fit, unused_guess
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


def lifetime_columns(table: Table) -> Columns:
    columns = assign_roles(table, LIFETIME_ROLES)
    if role.ENTRY in columns and not table.states(role.TIME):
        # Beside an age at the start, the age at the stop ends the life, whatever other time is listed.
        stops = [header for header in table.headers if fit(table, role.TIME, header) == WEAK]
        if stops and _share_in_order(table, columns[role.ENTRY], stops[0]) > MOSTLY:
            columns[role.TIME] = stops[0]
    if role.LOWER in columns and role.UPPER in columns and (role.TIME not in columns or table.states(role.LOWER)):
        columns[role.TIME] = None
    else:
        columns[role.LOWER] = columns[role.UPPER] = None
    number = None if table.states(role.ID) else columns.get(role.ID)
    repeats = number and holds_numbers(table, number) and content(table, number).unique < MOSTLY
    if repeats and role.ID.match(columns[role.ID]) == WEAK and columns.is_open(role.COUNT):
        columns[role.COUNT] = columns.pop(role.ID)  # a bare "number" that repeats is no id
    if columns.is_open(role.EVENT, role.CENSORED):
        _find_event(table, columns)
    event = columns.get(role.EVENT, role.CENSORED)
    if event and columns.is_open(role.ENTRY, role.LOWER, role.UPPER) and not table.states(role.TIME):
        _find_two_ages(table, columns)
    # In a narrow table with an event and no years, the age is the one column of numbers that is left.
    if event and columns.is_open(role.TIME, role.LOWER) and len(table.headers) <= _NARROW and is_flag(table, event):
        spare = [header for header in columns.unused(table) if holds_numbers(table, header)]
        if len(spare) == 1 and not any(content(table, header).years > MOSTLY for header in table.headers):
            columns[role.TIME] = spare[0]
    return columns


def _share_in_order(table: Table, start: str, stop: str) -> float:
    return float((numbers_in(table.thinned(), start) <= numbers_in(table.thinned(), stop)).mean())


def is_flag(table: Table, header: str) -> bool:
    """Whether the column could tell the removed from the standing."""
    cells = list(content(table, header).cells)
    return len(cells) <= _MOST_FLAGS and set(map(flag_reader(cells, True), cells)) == {0, 1}


def _find_event(table: Table, columns: Columns) -> None:
    """Words such as "failed" speak for themselves. Yes and no speak only under such a word."""
    flags = [header for header in columns.unused(table)[:60] if is_flag(table, header)]
    for header in flags:
        cells = list(content(table, header).cells)
        if list(map(flag_reader(cells, True), cells)) == list(map(flag_reader(cells, False), cells)):
            columns.propose(role.EVENT, [header])
    for header in flags:
        ended = flag_reader([], None)(re.sub(r"(?i)^(?:is|still)[ _]", "", header))
        if ended in (0, 1) and columns.is_open(role.EVENT, role.CENSORED):
            columns[role.EVENT if ended else role.CENSORED] = header


def _find_two_ages(table: Table, columns: Columns) -> None:
    """Two ages, one never above the other: beside an event, the start and the stop of the watch."""
    offered = filter(None, [columns.get(role.TIME), *columns.unused(table)[:30]])
    named = [header for header in offered if _AGE_WORDS & set(words_in(header)) and holds_numbers(table, header)]
    for start, stop in permutations([header for header in named if content(table, header).years < 0.5][:4], 2):
        first, last = words_in(start), words_in(stop)
        is_pair = first == last or (_START_WORDS & set(first) and first[0] == last[0])
        if is_pair and columns.get(role.TIME) in (None, start) and _share_in_order(table, start, stop) == 1:
            columns[role.ENTRY], columns[role.TIME] = start, stop
            return


def ask_about_other_columns(log: RowLog, columns: Columns, ages: Floats, is_removed: Bools) -> None:
    """Only a column that behaves like an entry age or a count is a rival; any other is a property of the asset."""
    table, known, gone = log.table, ages[log.keep], is_removed[log.keep]
    if not len(known):
        return
    # Two ages bound a removal, or the watch. An asset that still stands has both only in the second case.
    if role.LOWER in columns and not table.states(role.LOWER, role.UPPER):
        start, stop = columns[role.LOWER], columns[role.UPPER]
        if (numbers_in(table, stop) > numbers_in(table, start))[~is_removed].any():
            text = f"{start!r} and {stop!r} were read as bounds on a removal, yet assets that stand have both too."
            choice = table.column_choice("They are the start and stop of the watch", entry=start, time=stop)
            log.guess(text, "two-ages", choice)
    if role.ID in columns and not columns.get(role.ENTRY, role.COUNT):
        _ask_about_repeats(log, columns[role.ID])
    header = None if table.states(role.TIME) else columns.get(role.TIME)
    if header and not (role.TIME.match(header) or _AGE_WORDS & set(words_in(header))):
        log.warn(content_doubt(table, role.TIME, [header]))
    for header in [each for each in columns.unused(table)[:30] if holds_numbers(table, each)]:
        values = numbers_in(table, header)[log.keep]
        is_entry = ((values >= 0) & (values <= known)).all() and (values > np.quantile(known, 0.1)).mean() > _LATE_SHARE
        if columns.is_open(role.COUNT) and _are_counts(header, values, known, gone):
            log.warn(unused_guess(table, "Each row counts as one asset", [header], role.COUNT))
        elif columns.is_open(role.ENTRY) and is_entry:
            log.warn(unused_guess(table, "Each asset counts as watched from new", [header], role.ENTRY))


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


def _ask_about_repeats(log: RowLog, header: str) -> None:
    ids = [cell for cell in log.table.text(header).to_pylist() if cell]
    if 1 < len(set(ids)) < MOSTLY * len(ids):
        text = f"The {len(ids):,} rows have only {len(set(ids)):,} ids in {header!r}, yet each counts as a life."
        log.doubt(f"{text} If an asset's times add up over its repairs, give the time between them.", "repeated-ids")
