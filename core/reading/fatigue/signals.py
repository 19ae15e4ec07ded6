"""Finds the gauges in a logger's table, and reads their values."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from spanlife.core.common import Floats, InputError, Ints, plural
from spanlife.core.fatigue.case import change_key
from spanlife.core.reading.fatigue import units
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import content
from spanlife.core.reading.tables.numbers import far_fillers, numbers_in, read_numbers
from spanlife.core.reading.tables.roles import Columns, assign_roles, find_column, missing_column
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold
from spanlife.core.remarks import Note

MOST_GAUGES = 200
_FILLERS = (999, 7999, 9999, 32767, 32768, 99999, 999999)
# A rounded clock may repeat a value now and then.
_ALWAYS = 0.99
# A shorter record may rise throughout by chance.
_FEWEST_TO_JUDGE = 20
# What loggers write for a reading out of range.
_OVERFLOW = 1e30
# More lost rows than this would only fill the memory.
_MOST_LISTED = 100_000


class Channel(NamedTuple):
    header: str
    name: str
    """As the logger calls it, without a units row."""
    unit: units.Unit | None
    measures: str
    """Stress or strain, by its name or the user's word; or empty."""


def history_columns(table: Table) -> Columns:
    """The time, and the gauge that the user chose, if any."""
    columns = assign_roles(table, (role.STRESS, role.STRAIN, role.CLOCK, role.GAUGE))
    for gauge in (role.STRESS, role.STRAIN, role.GAUGE):
        columns[gauge] = columns.get(gauge) if table.states(gauge) else None
    in_seconds = [header for header in table.headers[:2] if units.named_unit(table, header, units.SECONDS)]
    timed = next((header for header in in_seconds if not channel(table, header).measures), None)
    if timed and not table.states(role.CLOCK) and timed not in (columns.get(role.STRESS), columns.get(role.STRAIN)):
        # Beside a stamp to the second, a column of its fractions starts again and again.
        is_fraction = columns.get(role.CLOCK) not in (None, timed) and (steps_in(table, timed) < 0).any()
        if fold(timed) != "s" and not is_fraction:
            columns[role.CLOCK] = timed
    first = [header for header in table.headers[:3] if header not in columns.headers.values()]
    stamps = (header for header in first if all(":" in cell for cell in table.sample(header, 5)[1:-1] or [""]))
    columns.propose(role.CLOCK, stamps)
    if first and len(table.headers) > 1 and not _is_index(first[0]):
        columns.propose(role.CLOCK, (header for header in first[:1] if rises(table, header)))
    return columns


def steps_in(table: Table, header: str) -> Floats:
    values = numbers_in(table.thinned(), header)
    return np.diff(values[np.isfinite(values)])


def rises(table: Table, header: str) -> bool:
    return len(steps := steps_in(table, header)) > 0 and bool((steps > 0).mean() > _ALWAYS)


def correlation(one: Floats, other: Floats) -> float:
    """0 where either is constant."""
    return float(np.corrcoef(one, other)[0, 1]) if len(one) > 1 and np.ptp(one) and np.ptp(other) else 0.0


def _is_index(header: str) -> bool:
    return bool(role.ID.match(header) or re.fullmatch("record|index|samples?|scan|row|n", fold(header)))


def channel(table: Table, header: str, measures: str = "") -> Channel:
    own = next((alias for alias in table.aliases.get(header, ())[1:] if header.startswith(f"{alias} (")), header)
    if not measures and role.STRAIN.match(header):
        measures = "strain"
    elif not measures and role.STRESS.match(header) and fold(header) != "s":
        measures = "stress"
    return Channel(header, own, units.named_unit(table, header, units.SIGNAL), measures)


def find_channels(log: RowLog, columns: Columns, chosen: str | None) -> list[Channel]:
    """Those that the user has stated or chosen, or else the likely ones."""
    table = log.table
    stated = []
    for part, measures in ((role.STRESS, "stress"), (role.STRAIN, "strain"), (role.GAUGE, "")):
        if part in columns:
            stated += [channel(table, header, measures) for header in table.pieces(columns[part])]
    if chosen and len(stated) != 1:
        header = find_column(table, chosen, role.STRESS)
        stated = [each for each in stated if each.header == header] or [channel(table, header)]
    gauges = stated or _likely_gauges(log, columns)
    names = [each.name for each in gauges]
    return [
        each._replace(
            name=each.name if names.count(each.name) == 1 else each.header,
            unit=units.named_unit(table, each.header, units.SIGNAL, "gauge", "stress", "strain"),
        )
        for each in gauges
    ]


def _could_be_a_gauge(table: Table, header: str) -> bool:
    """Beside other columns of numbers, it may be a clock, a counter or a trigger."""
    is_timed = units.named_unit(table, header, units.SECONDS) and fold(header) != "s"
    return not (is_timed or (len(table) > 2 and rises(table, header)) or {*content(table, header).cells} == {"0", "1"})


def _likely_gauges(log: RowLog, columns: Columns) -> list[Channel]:
    table = log.table
    numeric = [each for each in columns.unused(table) if content(table, each).numbers > 0.5 and not _is_index(each)]
    if len(table.headers) > 1:
        numeric = [each for each in numeric if not role.CLOCK.match(each) and content(table, each).years < _ALWAYS]
    found = [channel(table, header) for header in numeric]
    known = []
    unknown = []
    for each in found:
        is_foreign = units.measures_something_else(table, each.header)
        if each.measures or (each.unit and not (each.unit.base == "%" and is_foreign)):
            known.append(each)
        elif not is_foreign and (len(found) == 1 or _could_be_a_gauge(table, each.header)):
            unknown.append(each)
    stems = {re.sub(r"\d", "", fold(each.name)) for each in known}
    spare = [each for each in unknown if known and re.sub(r"\d", "", fold(each.name)) not in stems]
    gauges = [each for each in found if each in known + unknown and each not in spare]
    if len(gauges) > 1 and not known:
        text = f"No column is named as a stress or a strain, so all {len(gauges)} were read as gauges."
        log.doubt(f"{text} If some are not, choose the gauge.", "gauges")
    if not gauges:
        raise missing_column(table, role.STRESS, role.STRAIN)
    if len(gauges) > MOST_GAUGES:
        raise InputError(f"The record has {len(gauges):,} gauges; the limit is {MOST_GAUGES}. Choose one.")
    if len(table) > _FEWEST_TO_JUDGE and (rising := [each.header for each in gauges if rises(table, each.header)]):
        log.doubt(f"{rising[0]!r} only ever rises, as a time does and no gauge. Choose the columns.", "rising-gauge")
    if spare:
        _ask_about_spare(log, gauges, spare)
    return gauges


def _ask_about_spare(log: RowLog, gauges: list[Channel], spare: list[Channel]) -> None:
    """A column that moves with the gauges, and more than any, would give the shortest life if it were one."""
    steps = {each: np.nan_to_num(np.diff(numbers_in(log.table.thinned(), each.header))) for each in (*gauges, *spare)}
    alike = [each for each in spare if any(abs(correlation(steps[each], steps[gauge])) > 0.5 for gauge in gauges)]
    if (widest := max([*gauges, *alike], key=lambda each: np.abs(steps[each]).sum())) not in gauges:
        text = f"{widest.header!r} is not read as a gauge, though it swings more than those that are."
        log.doubt(text, "spare-gauge", change_key(f"Use {widest.header!r}", "history.column", widest.header))


def later_preambles(log: RowLog) -> Ints:
    """LabVIEW repeats its header before each segment, with numbers under the gauges."""
    if log.table.headers[0] != "X_Value":
        return np.zeros(0, int)
    in_words = pc.match_substring_regex(log.table.text("X_Value"), r"^[*\pL]").to_numpy(zero_copy_only=False)
    log.reject(in_words, Note("it belongs to a segment's header"), "X_Value")
    return np.flatnonzero(in_words)


def read_signal(log: RowLog, header: str, is_alone: bool) -> Floats:
    """NaN where a reading is lost. A lone gauge's lost rows are listed."""
    values = read_numbers(log, header)
    size = np.abs(values)
    if np.fmax.reduce(size) >= min(_FILLERS):
        # A logger writes -9999 or the like for a lost reading.
        values[far_fillers(values, np.isin(size, _FILLERS) | (size >= _OVERFLOW))] = np.nan
    if lost := int(np.isnan(values).sum()):
        if is_alone and lost < _MOST_LISTED:
            log.reject(np.isnan(values), "the value is missing or not a number", header)
        log.warn(f"{header!r} is joined across {plural(lost, 'missing value')}. A peak that fell there is lost.")
    return values
