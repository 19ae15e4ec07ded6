"""Reads a histogram of stress or strain ranges, whose classes have mid-points or bounds."""

import re
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife.core.common import BLANK_LABEL, Floats, InputError, Ints
from spanlife.core.fatigue.case import change_key
from spanlife.core.fatigue.counting import Spectrum
from spanlife.core.reading.fatigue import units
from spanlife.core.reading.fatigue.classes import (
    are_all_open,
    class_columns,
    class_middles,
    holds_intervals,
    side_named,
)
from spanlife.core.reading.fatigue.signals import Channel, channel, correlation, rises, steps_in
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import content, holds_numbers
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.numbers import numbers_in, numbers_or_zero, typed_unit
from spanlife.core.reading.tables.roles import assign_roles, column_for, find_column
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold, words_in
from spanlife.core.remarks import Skipped

_MOST_CLASSES = 100_000
_GAUGE = "gauge|gage|sensor|channel|messstelle|jauge|測点|게이지"
_ENDURANCE = re.compile("allow|permiss|failure|endur|ertragbar|zulassig|許容|^nf$")
_PART_OF_ALL = re.compile(
    r"(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?|day|night|week(?:day|end)?|month|hour|lane"
    r"|jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|(?:sep(?:tem)?|octo?|nov(?:em)?|dec(?:em)?)(?:ber)?"
)
_EXCEEDING = re.compile(
    r"exceed|above|(?:greater|larger|more|higher).?than|or.?(?:more|greater)|at.?least|\bover\b(?! ?\d)|[>≥]"
    "|berschreit|d[eé]pass|超過|以上|초과"
)
_CUMULATIVE = re.compile(rf"{_EXCEEDING.pattern}|[ck]umul|\bcum(?![a-z])|summen|累積|누적")
# With no name to go by, only a short table whose counts mostly fall is a histogram.
_MOST_UNNAMED_CLASSES = 300
_FALLING_SHARE = 0.8


class HistogramColumns(NamedTuple):
    classes: tuple[str, ...]
    """One column, or those of the lower and the upper bound."""
    counts: tuple[str, ...]
    is_sure: bool = True


class Histogram(NamedTuple):
    spectra: dict[Channel, Spectrum]
    hours: int | None
    """That its counts are for, where their header says."""
    rows_used: int
    skipped: tuple[Skipped, ...]
    remarks: tuple[str, ...]


def _smallest_first(table: Table, header: str) -> Table:
    if not (len(steps := steps_in(table, header)) and (steps < 0).all()):
        return table
    return replace(table, positions=table.positions[::-1], rows=table.rows[::-1], _cache={})


def _holds_counts(table: Table, header: str) -> bool:
    values = numbers_in(table, header)
    return bool(np.isfinite(values).any() and (np.nan_to_num(values) >= 0).all())


def histogram_columns(table: Table, kind: str | None) -> HistogramColumns | None:
    """None where this is a record."""
    stated, kind = assign_roles(table, KINDS["histogram"].roles), kind or table.options.kind
    if kind == "record":
        return None
    if table.options.columns.get("class"):
        stated.require(table, role.CLASS_COUNT)
        bounds = tuple(stated[part] for part in (role.CLASS, role.CLASS_UPPER) if table.states(part) and part in stated)
        return HistogramColumns(bounds, tuple(table.pieces(stated[role.CLASS_COUNT])))
    found = _proposed(table, kind == "histogram") if len(table) <= _MOST_CLASSES and len(table.headers) > 1 else None
    if found is None and kind == "histogram":
        raise InputError("A histogram needs a column of ranges, and one of counts that are not negative.")
    return found


def _proposed(table: Table, is_histogram: bool) -> HistogramColumns | None:
    """A record does not rise steadily beside a column of counts."""
    headers = [each for each in table.headers[:60] if not content(table, each).is_empty and not role.ID.match(each)]
    is_timed = any(role.CLOCK.match(header) or units.named_unit(table, header, units.SECONDS) for header in headers[:1])
    named = [header for header in headers if role.COUNT.match(header) or role.CYCLES.match(header)]
    named = [header for header in named if _holds_counts(table, header)]
    rest = [header for header in headers if header not in named]
    if not rest or (is_timed and side_named(rest[0]) != "lower" and not is_histogram):
        return None
    first = (classes := class_columns(table, rest))[0]
    table = _smallest_first(table, first)
    before = rest[: rest.index(first)]
    others = [header for header in rest if header not in classes and not (header in before and rises(table, header))]
    # A column of counts that itself climbs row by row only numbers the readings.
    counts = [header for header in named if not (rises(table, header) and not rises(table, first) and len(table) > 3)]
    if counts or is_histogram or (not holds_numbers(table, first) and holds_intervals(table, first)):
        counts = counts or [header for header in others if _holds_counts(table, header)]
        return HistogramColumns(classes, tuple(counts)) if counts else None
    are_counts = (_holds_counts(table, header) and not channel(table, header).unit for header in others)
    if not (others and rises(table, first) and all(are_counts)):
        return None
    if channel(table, first).unit or channel(table, first).measures or "class" in fold(first) or len(classes) > 1:
        return HistogramColumns(classes, tuple(others))
    if not 2 < len(table) < _MOST_UNNAMED_CLASSES or channel(table, others[0]).measures:
        return None
    peak = int(np.nanargmax(values := numbers_in(table, others[0])))
    falls = peak < len(values) / 2 and (np.diff(values[peak:]) <= 0).mean() > _FALLING_SHARE
    return HistogramColumns(classes, tuple(others), is_sure=False) if falls else None


def read_histogram(
    table: Table, columns: HistogramColumns, chosen: str | None, classes_are: str | None, summed: bool | None
) -> Histogram:
    table = _smallest_first(table, columns.classes[0])
    by_gauge = None if summed else gauge_column(table)
    by_gauge = None if by_gauge in columns.counts else by_gauge
    gauges = _gauge_names(table, by_gauge) if by_gauge else None
    picked = find_column(table, chosen) if chosen and (gauges is None or chosen not in gauges.categories) else None
    if picked and picked not in (*columns.classes, *columns.counts) and channel(table, picked).unit:
        columns = columns._replace(classes=(picked,))
    log, header = RowLog(table), columns.classes[0]
    if not columns.is_sure:
        text = f"{header!r} rises steadily beside what look like counts, so the table was read as a histogram."
        choices = (change_key(f"It is a {kind}", "history.kind", kind) for kind in ("histogram", "record"))
        log.doubt(text, "histogram", *choices)
    counted = [picked] if picked and picked not in columns.classes else counted_columns(table, columns)
    counts = {name: numbers_or_zero(log, name, "count") for name in counted}
    by_class = "exceed" in fold(header) or are_all_open(table, header)
    totals = [name for name in counted if by_class or _CUMULATIVE.search(name.lower())]
    parts = [log.keep] if gauges is None else [log.keep & (gauges == each) for each in gauges.categories]
    are_exceeded = any(np.diff(counts[name][rows]).sum() < 0 for name in totals for rows in parts)
    is_said = classes_are or by_class or len(columns.classes) > 1
    if are_exceeded and not (is_said or _EXCEEDING.search(totals[0].lower())):
        text = f"{totals[0]!r} was read as the cycles above each level, so the classes start at those levels."
        log.guess(text, "classes", change_key("The levels are the classes' middles", "history.classes", "middle"))
    middles = class_middles(log, columns.classes, classes_are, are_exceeded)
    log.reject(~(middles >= 0), "the class is negative or not a number", header)
    if re.search("ampl(?!e|ing)|振幅|진폭", fold(header)):
        middles = 2 * middles
        log.note(f"{header!r} holds amplitudes, which were doubled to ranges.")
    for name, rows in product(totals, parts):
        _by_class(log, name, counts[name], np.flatnonzero(rows & log.keep), middles)
    counts = {name: _whole_cycles(log, name, values) for name, values in counts.items()}
    if not (picked or table.options.columns.get("counts")):
        _ask_about_spare(log, columns)
    like = channel(table, columns.classes[-1] if channel(table, columns.classes[-1]).unit else header)
    unit = units.named_unit(table, like.header, units.SIGNAL, "class", "stress", "strain")
    if len(counts) == 1 and gauges is not None:
        names = [chosen] if chosen and not picked else gauges.categories
        counts = {name: counts[counted[0]] * np.asarray(gauges == name) for name in names}
    elif len(counts) == 1 or _are_parts_of_one(log, counted, summed):
        counts = {like.name: np.sum(list(counts.values()), axis=0)}
    ranges = middles[log.keep]
    like = like._replace(unit=unit)
    spectra = {like._replace(name=name): Spectrum(ranges, counts[name][log.keep]).merged() for name in counts}
    roles = dict(zip(("classes", "upper bound"), columns.classes, strict=False))
    roles |= {f"counts {number}" if number else "counts": name for number, name in enumerate(counted)}
    skipped, remarks = log.finish(roles | ({"gauge": by_gauge} if by_gauge else {}), {"classes": unit and unit.name})
    return Histogram(spectra, units.period_in(counted[0]), int(log.keep.sum()), skipped, remarks)


def gauge_column(table: Table) -> str | None:
    """Where the gauges' histograms stand one below another."""
    if table.states(role.GAUGE_NAME):
        return column_for(table, role.GAUGE_NAME)
    named = (header for header in table.headers[:60] if re.fullmatch(f"(?:{_GAUGE})(?:id|no|name)?", fold(header)))
    return next((header for header in named if 1 < content(table, header).distinct <= len(table) / 2), None)


def _gauge_names(table: Table, header: str) -> pd.Categorical:
    """Merged cells name a gauge only in its first row."""
    names = pd.Series(table.labels(header)).astype(str)
    return pd.Categorical(names.mask(names == BLANK_LABEL).ffill().fillna(BLANK_LABEL))


def counted_columns(table: Table, columns: HistogramColumns) -> list[str]:
    """A table for Miner's sum has more columns of cycles: the running total, the endurance N, the count for a year."""
    names = list(columns.counts)
    if table.options.columns.get("counts"):
        return names
    own = [name for name in names if not (_CUMULATIVE.search(name.lower()) or _ENDURANCE.search(fold(name)))] or names
    own = [name for name in own if name != "N"] or own
    return [name for name in own if units.period_in(name) == units.period_in(own[0])]


def _whole_cycles(log: RowLog, name: str, values: Floats) -> Floats:
    if (multiple := units.multiple_in(log.table.unit_text("counts", name))) > 1:
        values = values * multiple
        log.note(f"{name!r} counts in units of {multiple:,} cycles.")
    if re.search("halfcycle|reversal|halbzykl|demicycle", fold(name)):
        values = values / 2
        log.note(f"{name!r} counts half cycles.")
    if re.search("%|percent|share|relative", name.lower() + typed_unit(log.table, name)):
        log.doubt(f"{name!r} holds shares, but was read as numbers of cycles. Multiply it by their total.", "shares")
    return values


def _by_class(log: RowLog, name: str, values: Floats, rows: Ints, middles: Floats) -> None:
    """Turns one gauge's running total into counts, in place."""
    rows = rows[np.argsort(middles[rows], kind="stable")]
    steps = np.diff(values[rows])
    if (steps > 0).any() and (steps < 0).any():
        log.doubt(f"{name!r} is named as cumulative, but both rises and falls. It was read as plain counts.", "totals")
    elif len(steps):
        values[rows] = np.diff(values[rows], prepend=0) if steps.sum() > 0 else -np.diff(values[rows], append=0)
        log.note(f"{name!r} is cumulative, and was turned into a count for each class.")


def _ask_about_spare(log: RowLog, columns: HistogramColumns) -> None:
    """Whole numbers to the right of the counts, which go up and down with them, may be another gauge's."""
    table = log.table
    counts = np.nan_to_num(numbers_in(table, columns.counts[0]))
    for header in table.headers[table.headers.index(columns.counts[0]) : 60]:
        is_derived = re.search(f"{_CUMULATIVE.pattern}|{_ENDURANCE.pattern}|total|mean|%", header.lower())
        if header in (*columns.classes, *columns.counts) or is_derived or channel(table, header).unit:
            continue
        values = np.nan_to_num(numbers_in(table, header))
        if (values >= 0).all() and not (values % 1).any() and correlation(values, counts) > 0.5:
            choice = change_key(f"Use {header!r}", "history.column", header)
            log.guess(f"{header!r} is not used, though it could be a gauge's counts.", f"counts-{header}", choice)


def _are_parts_of_one(log: RowLog, names: list[str], summed: bool | None) -> bool:
    """Columns of counts are gauges, or else one gauge's days, lanes or mean stresses."""
    if summed is not None:
        return summed
    if all(re.search("mean|mittel|平均", fold(name)) for name in names):
        log.note("The columns are of mean stresses, and were added up.")
        return True
    if all(not words_in(name) or any(map(_PART_OF_ALL.fullmatch, words_in(name))) for name in names):
        text = f"Each of the {len(names)} columns of counts was read as a gauge of its own."
        log.guess(text, "summed", change_key("Add them up as one gauge's", "history.summed", True))
    return False
