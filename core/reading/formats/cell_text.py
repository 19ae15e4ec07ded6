"""Writes stored numbers as text: whole ones without `.0`, a workbook's dates as ISO, its percentages with %."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Bools, Floats, Ints

EXCEL_DAYS_TO_1970 = 25_569
NUMBER, DATE, DURATION, PERCENT = range(4)
# Formats that a workbook does not spell out. From 27 to 36 and 50 to 58 are the East Asian dates.
_BUILT_IN = dict.fromkeys([*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)], DATE)
_BUILT_IN |= {9: PERCENT, 10: PERCENT, 46: DURATION}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|g/\w+|standard|e[+-]', re.IGNORECASE)
_DAY = 86_400_000
# The day numbers of the years 1 to 9999, whichever year the workbook counts from.
_FIRST_SERIAL, _LAST_SERIAL = -693_593, 2_957_003


def style_kinds(format_ids: Iterable[int], codes: Mapping[int, str]) -> list[int]:
    """What each style shows its number as."""
    kinds = _BUILT_IN | {number: format_kind(code) for number, code in codes.items()}
    return [kinds.get(number, NUMBER) for number in format_ids]


def format_kind(code: str) -> int:
    if re.match(r"\[(h+|m+|s+)\]", code, re.IGNORECASE):
        return DURATION
    bare = _LITERALS.sub("", code[:255]).split(";")[0].lower()
    if "%" in bare:
        return PERCENT
    return DATE if re.search("[ymdhs]|ge", bare) and not re.search("[#?]|(?<![.0])0", bare) else NUMBER


def float_text(values: pa.Array) -> pa.Array:
    whole = pc.fill_null(pc.and_(pc.equal(pc.floor(values), values), pc.less(pc.abs(values), 1e15)), False)
    return pc.coalesce(
        pc.if_else(whole, values, None).cast(pa.int64()).cast(pa.string()),
        pc.if_else(whole, None, values).cast(pa.string()),
    )


def time_text(moments: pa.Array) -> pa.Array:
    """Of timestamps with no zone. Midnight is left out, and so is a zero fraction of a second."""
    text = pc.replace_substring_regex(moments.cast(pa.string()), r"( 00:00:00)?(\.0+)?$", "", max_replacements=1)
    return pc.replace_substring(text, " ", "T")


def cell_numbers(values: Floats, shows: Ints, from_1904: bool) -> pa.Array:
    if (percent := shows == PERCENT).any():
        values = values.copy()
        # In binary, 0.07 * 100 is not 7.
        values[percent] = [float(Decimal(str(value)) * 100) for value in values[percent].tolist()]
    text = float_text(pa.array(values, pa.float64()))
    tame = np.where(np.isfinite(values), values, -np.inf).clip(-1e15, 1e15)
    # With a fourth decimal, a stored 1.234 cannot be taken for a thousand and more.
    padded = (np.abs(tame) < 1e9) & (tame.round(3) == tame) & (tame.round(2) != tame)
    text = _with_suffix(_with_suffix(text, padded, "0"), percent, "%")
    timed = np.isin(shows, (DATE, DURATION)) & (tame >= _FIRST_SERIAL) & (tame <= _LAST_SERIAL)
    dated = timed & (shows == DATE) & (np.abs(tame) >= 1)
    if dated.any():
        serials = tame[dated]
        # Excel counts a 29 February 1900 that never was. Programs that write earlier years, as negative days, do not.
        days = serials + (1462 if from_1904 else (serials > 0) & (serials < 60)) - EXCEL_DAYS_TO_1970
        moments = pa.array((days * _DAY).round().astype(np.int64), pa.timestamp("ms"))
        text = pc.replace_with_mask(text, dated, time_text(moments))
    if (clocked := timed & ~dated & (tame >= 0)).any():
        spans = (tame[clocked] * _DAY).round().astype(np.int64).tolist()
        text = pc.replace_with_mask(text, clocked, pa.array(map(_clock, spans), pa.string()))
    return text


def _with_suffix(text: pa.Array, where: Bools, suffix: str) -> pa.Array:
    if not where.any():
        return text
    return pc.replace_with_mask(text, where, pc.binary_join_element_wise(text.filter(where), suffix, ""))


def _clock(milliseconds: int) -> str:
    seconds, rest = divmod(milliseconds, 1000)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}" + (f".{rest:03}" if rest else "")


def typed_text(column: pa.Array) -> pa.Array:
    kind = column.type
    if pa.types.is_dictionary(kind):
        return typed_text(column.dictionary).take(column.indices)
    if pa.types.is_floating(kind):
        column = column.cast(pa.float32()) if kind == pa.float16() else column
        return float_text(pc.if_else(pc.is_nan(column), None, column))
    if pa.types.is_timestamp(kind):
        return time_text(pc.local_timestamp(column) if kind.tz else column)
    if pa.types.is_boolean(kind):
        return pc.if_else(column, "True", "False")
    if pa.types.is_decimal(kind):
        return pc.replace_substring_regex(column.cast(pa.string()), r"\.0+$|^(0)E-\d+$", r"\1")
    if pa.types.is_duration(kind):  # a bare count would pass for years
        return pc.binary_join_element_wise(column.cast(pa.int64()).cast(pa.string()), kind.unit, " ")
    return column.cast(pa.string())
