"""Reads lifetimes that are given as ages, exactly or to an interval, with no calendar."""

import numpy as np

from spanlife.core.common import BLANK_LABEL, Floats, InputError, Ints
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.periods import earlier_periods
from spanlife.core.reading.ledgers.age_columns import ask_about_other_columns, is_flag, lifetime_columns
from spanlife.core.reading.ledgers.plausibility import check_plausibility
from spanlife.core.reading.ledgers.records import Records, RecordSettings
from spanlife.core.reading.ledgers.statuses import fate_choices, given_meanings
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import holds_numbers
from spanlife.core.reading.tables.flags import read_ended
from spanlife.core.reading.tables.numbers import is_number, numbers_or_zero, read_counts, read_numbers, require_numbers
from spanlife.core.reading.tables.roles import Columns, column_for
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold, quoted, says_none
from spanlife.core.remarks import no_effect

# Beyond these, a fit would overflow.
_OLDEST = 1e30
_YOUNGEST = 1e-30
# More different values than this are no codes.
_MOST_CODES = 20


def read_ages(table: Table, settings: RecordSettings) -> Records:
    columns, log = lifetime_columns(table), RowLog(table)
    age = role.LOWER if role.LOWER in columns else role.TIME
    columns.require(table, age)
    header = columns[age]
    log.warnings += columns.guesses(table, role.TIME, role.EVENT)
    if column_for(table, role.BUILT) and role.ENTRY not in columns:
        text = f"With no year removed, {header!r} was read as each asset's age at removal or today."
        advice = "If only recent removals are listed, the life comes out too long: add the year removed."
        log.doubt(f"{text} There is no observation window. {advice}", "no-window")
    if age == role.LOWER:
        lower, upper = _intervals(log, columns)
    else:
        lower = require_numbers(log, header, "the age", at_least=0)
        upper = np.where(_events(log, columns) == 1, lower, np.inf)
    entry = numbers_or_zero(log, columns[role.ENTRY], "entry age") if role.ENTRY in columns else np.zeros(len(table))
    count = read_counts(log, columns.get(role.COUNT))
    ask_about_other_columns(log, columns, lower, np.isfinite(upper))
    if at_zero := log.reject(upper == 0, "removed at age zero", header):
        text = f"{at_zero:,} removals at age zero are set aside, since no curve of wear allows them."
        log.doubt(f"{text} If they lived a short while, give that age, or an interval such as 0 to 1.", "age-zero")
    log.reject((lower < entry) | (upper == entry), "the age is not above the entry age", header)
    log.reject((lower > _OLDEST) | ((lower > 0) & (lower < _YOUNGEST)), "the age is out of range", header)
    cause = "the entry ages of exact lifetimes stand in for an observation window"
    log.warnings += no_effect(settings, cause, "first_year", "last_year")
    log.refuse_if_empty()
    origin = np.flatnonzero(log.keep)
    lifetimes = Lifetimes(entry, lower, upper, count).select(origin)
    is_marked = bool(columns.get(role.LOWER, role.EVENT, role.CENSORED))
    check_plausibility(log, lifetimes, is_marked, is_calendar=False)
    earlier = _earlier_periods(log, columns, lifetimes, origin)
    if is_marked and lifetimes.removed == lifetimes.assets:
        log.warn("Every asset here was removed. If others still stand, add them, or the life comes out short.")
    unit = next((unit for unit in age.units if unit.rstrip("s") in table.unit_text(age.name, header).lower()), None)
    skipped, remarks = log.finish(columns.headers, {age.name: unit})
    return Records(
        kind="lifetimes",
        table=table,
        columns=columns,
        skipped=skipped,
        remarks=remarks,
        settings=settings,
        lifetimes=lifetimes,
        origin=origin,
        earlier=earlier,
        unit=unit or "time units",
    )


def _earlier_periods(log: RowLog, columns: Columns, lives: Lifetimes, origin: Ints) -> Ints | None:
    if role.ID not in columns or role.ENTRY not in columns:
        return None
    ids = log.table.labels(columns[role.ID])[origin]
    earlier = earlier_periods(ids.codes, ids != BLANK_LABEL, lives)
    if count := int((earlier >= 0).sum()):
        log.note(f"{count:,} rows are earlier periods of assets that have a later row. Only the last can stand.")
    return earlier if count else None


def _intervals(log: RowLog, columns: Columns) -> tuple[Floats, Floats]:
    lower = numbers_or_zero(log, columns[role.LOWER], "lower age", is_bound=True)
    header = columns[role.UPPER]
    is_open = log.table.mask(header, lambda cell: says_none(cell) or fold(cell) in ("inf", "infinity"))
    upper = np.where(is_open, np.inf, read_numbers(log, header))
    log.reject(is_open & ~log.table.mask(columns[role.LOWER], is_number), "no age is given", columns[role.LOWER])
    log.reject(~(upper >= lower), "the upper age is below the lower, or not a number", header)
    if columns.get(role.EVENT, role.CENSORED):
        upper = np.where(_events(log, columns) == 1, upper, np.inf)
    if (np.isfinite(upper) & (upper > lower)).any():
        log.note("The fits take each interval as it is. The observed curve puts a removal at its interval's middle.")
    return lower, upper


def _ask_about_no_event(log: RowLog, columns: Columns) -> None:
    table = log.table
    spare = [] if table.states(role.EVENT) else columns.unused(table)[:30]
    if digits := [header for header in spare if set(table.sample(header)) == {"0", "1"}]:
        raise InputError(f"Does 1 in {digits[0]!r} mean removed? Choose it as the event or as standing, or none.")
    if flag := next((header for header in spare if is_flag(table, header)), None):
        text = f"Every row counts as a removal, though {flag!r} could say which still stand."
        removed = table.column_choice("Yes there means removed", event=flag)
        log.guess(text, "event-column", removed, table.column_choice("Yes there means standing", censored=flag))
    if role.ENTRY in columns and not table.states(role.ENTRY):
        start, end = columns[role.ENTRY], columns[role.TIME]
        text = f"{start!r} was read as the age at entry, but may start the interval of a removal."
        log.guess(text, "two-ages", table.column_choice("They bound an interval", lower=start, upper=end))
    log.note("No event column was recognised, so every row counts as a removal.")


def _events(log: RowLog, columns: Columns) -> Floats:
    table = log.table
    header = columns.get(role.EVENT, role.CENSORED)
    if header is None:
        _ask_about_no_event(log, columns)
        return np.ones(len(table))
    if set(table.distinct(header)[0]) == {"1", "2"} and not given_meanings(table, header).keys() >= {"1", "2"}:
        raise InputError(f"{header!r} is coded 1 and 2. Say which means removed, and which standing.")
    event = read_ended(table, header, yes_means_ended=role.EVENT in columns)
    unclear = np.isnan(event) & log.keep
    values = list(filter(None, table.values_in(header, unclear)))
    if unclear.mean() > 0.5 and holds_numbers(table, header):
        raise InputError(
            f"{header!r} holds numbers such as {', '.join(values[:3])}, not 1 for removed and 0 for standing. If they "
            "are counts, give the removed and the standing a row each, with the columns lower, upper and count."
        )
    if 0 < len(values) <= _MOST_CODES:
        text = f"In {header!r}, {quoted(values, 4)} says neither removed nor standing, and is set aside."
        log.guess(text, "events", *fate_choices(table, values, "removed", "standing"))
    log.reject(unclear, "the event says neither removed (1) nor standing (0)", header)
    is_named_so = role.CENSORED.match(header) and not table.states(role.CENSORED) and not table.meanings(header)
    if role.EVENT not in columns and is_named_so and holds_numbers(table, header):
        text = f"In {header!r}, 1 was read as still standing, but authors differ on that."
        log.guess(text, "censoring-code", table.column_choice("1 means removed", event=header, censored=""))
    return event
