"""Reads when each inspection was made."""

import re

import numpy as np

from spanlife.core.common import Bools, Floats
from spanlife.core.reading.tables.dates import into_year
from spanlife.core.reading.tables.nbi import is_item_90
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.years import read_years

_STRAY_SHARE, _STRAY_YEARS = 0.1, 15
_EARLIEST = 1900
"""Before it, four digits are a month and a year, or no date."""


def read_times(table: Table, header: str, now: int) -> Floats:
    """In years, with a bare year standing for its middle. Dates whose order of day and month is open count as years.

    No inspection is a century old, so a year of two digits is no guess here.
    """
    century = table.options.two_digit_from or now - 90
    years = read_years(table, header, century).values
    times = np.where(years >= _EARLIEST, years, np.nan) + np.nan_to_num(into_year(table, header) - 0.5)
    if is_item_90(header):
        coded = table.map(header, lambda text: _month_and_year(text, century))
        times = np.where(np.isnan(coded), times, coded)
    return np.asarray(times)


def _month_and_year(text: str, century: int) -> float:
    """The middle of the month, for 1005 or 905."""
    if not (found := re.fullmatch(r"(0?[1-9]|1[0-2])(\d\d)(?:\.0)?", text)):
        return np.nan
    return century + (int(found[2]) - century) % 100 + (int(found[1]) - 0.5) / 12 - 0.5


def _strays(times: Floats) -> Bools:
    """A few dates that lie far before or after all the rest are placeholders, such as 1900 or 1970, or slips."""
    years, counts = np.unique(np.round(times[np.isfinite(times)]), return_counts=True)
    if len(years) < 2:
        return np.zeros(len(times), bool)
    before, is_gap = (np.cumsum(counts) / counts.sum())[:-1], np.diff(years) > _STRAY_YEARS
    first = years[1:][is_gap & (before < _STRAY_SHARE)].max(initial=0)
    last = years[:-1][is_gap & (before > 1 - _STRAY_SHARE)].min(initial=np.inf)
    return np.asarray((np.round(times) < first) | (np.round(times) > last))


def usable_times(time: Floats, is_log: bool) -> Floats:
    """A date that cannot be believed is unknown. With one grade an asset it hardly matters, and counts as the last."""
    time = np.where(_strays(time), np.nan, time)
    return time if is_log or np.isnan(time).all() else np.nan_to_num(time, nan=np.nanmax(time))
