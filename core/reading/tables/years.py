"""Reads calendar years from numbers, dates and Japanese eras, and tells "none" from "unknown"."""

import datetime
import re
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from spanlife.core.common import Floats, Ints
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import TICKS, is_cell_error, narrow, says_none, says_unknown

EARLIEST, LATEST = 1000, 2200
_MOST_PARSED = 2000
"""Beyond so many different texts, plain dates are cut to their years first, which is quicker than parsing each."""

# Each era's year zero and its length.
_ERAS = {
    "M": (1867, 45), "T": (1911, 15), "S": (1925, 64), "H": (1988, 31), "R": (2018, 99),
    "明": (1867, 45), "大": (1911, 15), "昭": (1925, 64), "平": (1988, 31), "令": (2018, 99),
}  # fmt: skip
_ERA_YEAR = re.compile(
    r"(明治?|大正?|昭和?|平成?|令和?|[MTSHR])\.? ?(元|\d{1,2}|[〇一二三四五六七八九十]{1,3})"
    r"(?:$| ?年度?[\d月日 頃末]*(?:\(\d{4}年?\))?$|[./-] ?\d{1,2}(?:[./-] ?\d{1,2})?\.?$)",
    re.IGNORECASE,
)
_MONTH = r"[^\W\d]{3,10}\.?"
_MONTH_NAME = re.compile(r"(?i)jan|f[eé][bv]|m[aä]r|a[pv]r|ma[iy]|ju[nl]|jui|aug|ao[uû]|sep|o[ck]t|nov|d[eé][cz]")
_CLOCK = r"(?:[ T]\d{1,2}:\d{2}.{0,20})?"
_YEAR_FORMS = tuple(
    re.compile(form, re.IGNORECASE)
    for form in (
        r"(?:FY ?|西暦)?(\d{4})(?:[.,]\d+)?",
        rf"(\d{{4}}) ?[-/.] ?\d{{1,2}}(?: ?[-/.] ?\d{{1,2}})?\.?{_CLOCK}",
        rf"(?:\d{{1,2}} ?[-/.] ?){{1,2}}(\d{{4}}){_CLOCK}",
        r"(?:西暦)?(\d{4}) ?(?:年度?|년도?)[\d月日월일 頃]*(?:\(.{1,10}\))?",
        r"(\d{4})(?:0\d|1[0-2])(?:[0-3]\d)?(?:\.0+)?",
    )
)
_NAMED_MONTH = re.compile(
    rf"(?:\d{{1,2}}(?:st|nd|rd|th|er|\.)?[ -])?({_MONTH})[ -](?:\d{{1,2}}(?:st|nd|rd|th)?,? )?(\d{{4}}){_CLOCK}"
)
# Footnote marks, remarks in brackets and "about" leave the year as it is.
_ASIDE = re.compile(r"(?i)\[[^\]]*\]|\([^)]*\)|[*†?]+$|^(?:circa|ca?\.?|approx\.?|about|um|vers|~|約) ?(?=\d{4})")
_GROUPED = re.compile(r"([12])[,. '’](\d{3})(?:[.,]0+)?")
_EXPONENT = re.compile(r"\d(?:[.,]\d+)?[eE]\+?0*3")
_SERIAL = re.compile(r"\d{4,5}(?:\.\d+)?")
_EPOCH = re.compile(r"-?\d{7,14}(?:\.0+)?|-?\d\.\d+[eE]\+?1[0-3]")
_RECENT_DATE = r"^(?:(19[1-9]\d|20\d\d)[-/]\d\d[-/]\d\d|\d\d?[-/.]\d\d?[-/.](19[1-9]\d|20\d\d))(?:[ T]\d.*)?$"
_ZERO_OR_NINES = re.compile(
    r"[0\W]+|7777|8888|-(?:1|9+)|999\d|9[,. ]?999(?:\D.*)?|9{5,8}|[29]9991231|2999(?:\D.*)?|.*\D[29]999|1899-12-3[01].*"
)
_TWO_DIGITS = re.compile(r"(?:\w{1,4}[-/. ]){0,2}'?\d{1,2}(?:年度?|년)?")
# So many day numbers or epoch counts, or this share beside the plain years, are no slips.
_FEWEST_COUNTS = 8
_COUNTS_SHARE = 0.2
# A spreadsheet's day number in 2105.
_LAST_SERIAL = 75_000
# Other numbers often fall outside these years.
_EARLIEST_PLAIN = 1700
_LATEST_PLAIN = 2100
# Spreadsheets write this year, or an earlier one, for no date at all.
NULL_YEAR = 1900


class Cell(IntEnum):
    """What a cell in a column of years holds."""

    YEAR = 0
    NONE = 1
    UNKNOWN = 2
    NO_CENTURY = 3
    UNREADABLE = 4


class Years(NamedTuple):
    values: Floats
    """NaN where the cell holds no year."""
    kinds: Ints


def read_year(cell: str) -> int | None:
    """The calendar year in one cell. Day and month order never matters, since only the year is wanted."""
    text = narrow(cell[:60])
    bare = text if text.isdigit() else _ASIDE.sub("", text).strip()
    if bare != text and len(bare) > 3 and (year := read_year(bare)):
        return year
    if era := _ERA_YEAR.match(text):
        zero, length = _ERAS[era[1][0].upper()]
        number = _era_number(era[2])
        # Records made in advance run a few years past an era's end.
        return zero + number if 1 <= number <= length + 5 else None
    if grouped := _GROUPED.fullmatch(text):
        text = grouped[1] + grouped[2]
    elif _EXPONENT.fullmatch(text):
        text = f"{float(text.replace(',', '.')):.3f}"
    elif (named := _NAMED_MONTH.fullmatch(text)) and _MONTH_NAME.match(named[1]):
        text = named[2]
    year = next((int(found[1]) for form in _YEAR_FORMS if (found := form.fullmatch(text))), 0)
    return year if EARLIEST <= year <= LATEST else None


def _distinct_dates(table: Table, header: str) -> tuple[list[str], Ints]:
    if table.typed_numbers(header) is not None:
        return table.distinct(header)
    text = table.text(header)
    if len((encoded := text.dictionary_encode()).dictionary) > _MOST_PARSED:
        encoded = pc.replace_substring_regex(text, _RECENT_DATE, r"\1\2").dictionary_encode()
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()


def years_or_none(table: Table, header: str | None) -> Floats:
    return read_years(table, header).values if header else np.full(len(table), np.nan)


def read_years(table: Table, header: str, century: int = 0) -> Years:
    """`century` starts the two-digit years, unless the user has said where they start."""
    first = table.options.two_digit_from or century

    def read() -> Years:
        texts, codes = _distinct_dates(table, header)
        years, kinds = parse_years(texts, np.bincount(codes))
        for index in np.flatnonzero(kinds == Cell.NO_CENTURY) if first else ():
            digits = int(re.findall(r"\d+", narrow(texts[index]))[-1])
            years[index], kinds[index] = first + (digits - first) % 100, Cell.YEAR
        return Years(years[codes], kinds[codes])

    return table.cached(("years", header, first), read)


def parse_years(texts: list[str], counts: Ints) -> tuple[Floats, Ints]:
    """The year and the kind of each of a column's different texts, which occur so many times."""
    filled = ["" if _is_none(text) else text for text in texts]
    years = [read_year(text) for text in filled]
    known = counts[np.array([year is not None for year in years], bool)].sum()
    for as_year in (_serial_year, _seconds_year if _are_seconds(texts) else _epoch_year):
        others = [None if year else as_year(text) for text, year in zip(filled, years, strict=True)]
        found = np.array([year is not None for year in others], bool)
        # Alone among plain years, 19755 is a slip of the hand and no Excel date.
        if found.sum() >= _FEWEST_COUNTS or counts[found].sum() > _COUNTS_SHARE * known:
            years = [year or other for year, other in zip(years, others, strict=True)]
    kinds = [Cell.YEAR if year else _kind(text) for text, year in zip(texts, years, strict=True)]
    return np.array(years, float), np.array(kinds, np.int8)


def is_plain_year(text: str) -> bool:
    """A recent year or date, or a count of milliseconds that ends on a whole minute."""
    if len(text) < 4 and text.isascii() and not text[:1].isalpha():
        return False
    in_minutes = bool(_EPOCH.fullmatch(text)) and abs(float(text)) > 1e10 and float(text) % 60_000 == 0
    return _EARLIEST_PLAIN <= (read_year(text) or (in_minutes and _epoch_year(text)) or 0) <= _LATEST_PLAIN


def is_null_date(text: str) -> bool:
    """The first day that a spreadsheet or a database knows, which they write for no date at all."""
    return bool(re.match(r"(?:0?1[-/.]0?[01][-/.]1900|1900-01-0[01]|1753-01-01|0001-01-01)(?!\d)", text))


def _is_none(text: str) -> bool:
    if says_unknown(text) or is_cell_error(text) or text in TICKS:
        return False
    return says_none(text) or bool(_ZERO_OR_NINES.fullmatch(narrow(text[:60])))


def _kind(text: str) -> Cell:
    if says_unknown(text):
        return Cell.UNKNOWN
    if _is_none(text):
        return Cell.NONE
    return Cell.NO_CENTURY if _TWO_DIGITS.fullmatch(narrow(text[:60])) else Cell.UNREADABLE


def _serial_year(text: str) -> int | None:
    """Of a spreadsheet's day number."""
    if not (_SERIAL.fullmatch(text) and LATEST < float(text) < _LAST_SERIAL):
        return None
    return (datetime.date(1899, 12, 30) + datetime.timedelta(float(text))).year


def _epoch_year(text: str) -> int | None:
    """Of milliseconds since 1970, as GIS servers write dates."""
    if not (_EPOCH.fullmatch(text) and -3e13 < float(text) < 7e12 and abs(float(text)) >= 3.6e6):
        return None
    if abs(float(text)) < 1e10 and float(text) % 1.8e6:  # within weeks of 1970, or else in seconds
        return None
    # Local midnight on 1 January is still December in Greenwich, east of it.
    hours = 13 if float(text) % 1.8e6 == 0 else 0
    return (datetime.datetime(1970, 1, 1) + datetime.timedelta(milliseconds=float(text), hours=hours)).year


def _are_seconds(texts: list[str]) -> bool:
    """As milliseconds, they would all lie within weeks of 1970."""
    sizes = [abs(float(text)) for text in texts[:200] if _EPOCH.fullmatch(text)]
    return len(sizes) >= _FEWEST_COUNTS and 1e8 < max(sizes) < 6e9 and all(size % 60 == 0 for size in sizes)


def _seconds_year(text: str) -> int | None:
    return _epoch_year(f"{1000 * float(text):.0f}") if _EPOCH.fullmatch(text) else None


def _era_number(text: str) -> int:
    if text == "元":
        return 1
    digits = text.translate(str.maketrans("〇一二三四五六七八九", "0123456789"))
    tens, ten, ones = digits.partition("十")
    if not (tens + ones or "0").isdigit():
        return 0
    return 10 * int(tens or 1) + int(ones or 0) if ten else int(tens)
