"""Reads a record's times."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Floats
from spanlife.core.fatigue.case import change_key
from spanlife.core.fatigue.loading.timeline import spread_within_stamps
from spanlife.core.reading.fatigue import units
from spanlife.core.reading.tables.numbers import read_number, read_numbers
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold

_DAY = 86_400
_TIME_OF_DAY = r"(?P<h>\d{1,2}):(?P<m>\d\d)(?::(?P<s>\d\d(?:[.,]\d+)?))?(?P<half> ?[AaPp][Mm])?"
# A logger's clock may be set back now and then, but not more often than this.
_BACKWARD_SHARE = 0.01


def read_times(log: RowLog, header: str | None) -> tuple[Floats | None, str | None]:
    """Seconds, and the unit that they were written in: `stamps`, or None if the file does not say."""
    table = log.table
    if header is None or not any(re.search(r"^\W?\d|\d:\d", cell) for cell in table.sample(header, 50)):
        step = _step_in_preamble(table)
        return (step * np.arange(len(table)), "s") if step else (None, None)
    unit: str | None
    if any(":" in cell for cell in table.sample(header, 20)):
        seconds, unit = _stamps(table, header), "stamps"
        if any(re.fullmatch(r"(?:2[5-9]|[3-9]\d):\d\d", cell) for cell in table.sample(header)):
            hours = float(f"{np.nanmax(_minutes_and_seconds(table.text(header))) / 3600:.6g}")
            choice = change_key("They are minutes and seconds", "history.hours", hours)
            log.guess(f"The times in {header!r} were read as hours and minutes.", "time-unit", choice)
    else:
        named = units.named_unit(table, header, units.SECONDS, "time")
        seconds, unit = read_numbers(log, header) * (named.size if named else 1), named.name if named else None
    steps = np.diff(seconds[np.isfinite(seconds)])
    if np.isnan(seconds).mean() > 0.5 or (steps < 0).sum() > _BACKWARD_SHARE * len(steps) or not (steps > 0).any():
        log.warn("The times do not rise. The values are counted in the file's order, and the times are not used.")
        return None, None
    return (spread_within_stamps(seconds) if np.median(steps) == 0 else seconds), unit


def _stamps(table: Table, header: str) -> Floats:
    text = table.raw(header)
    for kind in (pa.timestamp("ns"), pa.timestamp("ns", "UTC")):
        try:
            return np.asarray(pc.cast(text, kind).cast(pa.int64()).to_numpy() / 1e9)
        except pa.ArrowInvalid:
            continue
    sample = [cell.strip() for cell in table.sample(header, 200) if cell]
    if any(re.fullmatch(r"\d+:\d\d[.,]\d+", cell) for cell in sample):
        return _minutes_and_seconds(text.combine_chunks())
    # With 01/02/2024 the order of day and month would be a guess, so only the time of day is read.
    parts = pc.extract_regex(text.combine_chunks(), _TIME_OF_DAY)
    hour, minute, second = (_numbers(pc.struct_field(parts, name)) for name in "hms")
    half = pc.utf8_lower(pc.utf8_trim_whitespace(pc.struct_field(parts, "half")))
    morning, evening = (np.asarray(pc.equal(half, word).fill_null(False)) for word in ("am", "pm"))
    clock = 3600 * (np.where(morning | evening, hour % 12, hour) + 12 * evening) + 60 * minute + np.nan_to_num(second)
    known = np.isfinite(clock)
    days = pc.replace_substring_regex(text.combine_chunks(), _TIME_OF_DAY + ".*", "")
    dates = days.dictionary_encode().indices.to_numpy()[known]
    steps = np.diff(clock[known], prepend=clock[known][:1])
    clock[known] += _DAY * np.cumsum((np.diff(dates, prepend=dates[:1]) != 0) | (steps < -_DAY / 2))
    return np.asarray(clock)


def _minutes_and_seconds(text: pa.Array) -> Floats:
    """As a spreadsheet writes a time with fractions of a second: 59:59.9, and then 00:00.0 again."""
    parts = pc.extract_regex(text, r"(?P<m>\d+):(?P<s>\d\d(?:[.,]\d+)?)")
    clock = 60 * _numbers(pc.struct_field(parts, "m")) + _numbers(pc.struct_field(parts, "s"))
    known = np.isfinite(clock)
    clock[known] += 3600 * np.cumsum(np.diff(clock[known], prepend=0) < -1800)
    return np.asarray(clock)


def _numbers(text: pa.Array) -> Floats:
    plain = pc.replace_substring(pc.if_else(pc.equal(text, ""), None, text), ",", ".")
    return np.asarray(pc.cast(plain, pa.float64()).to_numpy(zero_copy_only=False))


def _step_in_preamble(table: Table) -> float | None:
    for row in table.layout.preamble:
        found = re.match(r"([^\d]+?)[\s:=]+(\d[\d.,]*(?:[eE][-+]?\d+)?) *(\w*)", " ".join(row))
        if not found or not (value := read_number(found[2].replace(",", "."))) > 0:
            continue
        if re.fullmatch("(?:sampl(?:e|ing)|scan)?(?:rate|frequency)(?:hz)?|abtastrate|messrate", fold(found[1])):
            return 1 / (value * (1000 if found[3].lower() == "khz" else 1))
        if fold(found[1]) in ("deltax", "dt", "deltat"):
            return value * (1e-3 if found[3] == "ms" else 1)
    return None
