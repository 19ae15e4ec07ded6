"""Reads calendar years from numbers, dates and Japanese eras, and tells "none" from "unknown"."""

import datetime
import re
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from spanlife.core.common import Floats, Ints
from spanlife.core.tables.table import Table
from spanlife.core.tables.words import TICKS, is_cell_error, narrow, says_none, says_unknown

EARLIEST, LATEST = 1000, 2200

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
_GROUPED = re.compile(r"([12])[,. '’](\d{3})(?:[.,]0+)?")
_EXPONENT = re.compile(r"\d(?:[.,]\d+)?[eE]\+?0*3")
_SERIAL = re.compile(r"\d{4,5}(?:\.\d+)?")
_ZERO_OR_NINES = re.compile(r"[0\W]+|9[,. ]?999(?:\D.*)?|9{5,8}|[29]9991231|2999(?:\D.*)?|.*\D[29]999|1899-12-3[01].*")
_TWO_DIGITS = re.compile(r"(?:\w{1,4}[-/. ]){0,2}'?\d{1,2}(?:年度?|년)?")


class Cell(IntEnum):
    """What a cell in a column of years holds."""

    YEAR = 0
    NONE = 1
    UNKNOWN = 2
    NO_CENTURY = 3
    UNREADABLE = 4


@dataclass(frozen=True)
class Years:
    values: Floats
    """NaN where the cell holds no year."""
    kinds: Ints


def read_year(cell: str) -> int | None:
    """The calendar year in one cell. Day and month order never matters, since only the year is wanted."""
    text = narrow(cell[:60])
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


def read_years(table: Table, header: str) -> Years:
    texts, codes = table.distinct(header)
    years = [None if _is_none(text) else read_year(text) for text in texts]
    serials = [
        year is None and not _is_none(text) and _is_serial(text) for text, year in zip(texts, years, strict=True)
    ]
    counts = np.bincount(codes)
    # Alone among plain years, 19755 is a slip of the hand and no Excel date.
    if sum(serials) >= 8 or counts[serials].sum() > 0.2 * counts[[year is not None for year in years]].sum():
        years = [
            _serial_year(text) if serial else year for text, year, serial in zip(texts, years, serials, strict=True)
        ]
    kinds = [Cell.YEAR if year else _kind(text) for text, year in zip(texts, years, strict=True)]
    return Years(np.array(years, float)[codes], np.array(kinds, np.int8)[codes])


def is_null_date(text: str) -> bool:
    """The first day that a spreadsheet or a database knows, which they write for no date at all."""
    return bool(re.match(r"(?:0?1[-/.]0?[01][-/.]1900|1900-01-0[01]|1753-01-01|0001-01-01)(?!\d)", text))


def year_share(table: Table, header: str) -> tuple[float, float]:
    """In a sample of the column: the share of filled cells that are recent years, and the share that are filled."""
    sample = table.sample(header)
    filled = [text for text in sample if not _is_none(text) and not says_unknown(text)]
    years = sum(1700 <= (read_year(text) or 0) <= 2100 for text in filled)
    return years / max(len(filled), 1), len(filled) / len(sample)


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


def _is_serial(text: str) -> bool:
    return bool(_SERIAL.fullmatch(text)) and LATEST < float(text) < 75_000


def _serial_year(text: str) -> int:
    return (datetime.date(1899, 12, 30) + datetime.timedelta(float(text))).year


def _era_number(text: str) -> int:
    if text == "元":
        return 1
    digits = text.translate(str.maketrans("〇一二三四五六七八九", "0123456789"))
    tens, ten, ones = digits.partition("十")
    if not (tens + ones or "0").isdigit():
        return 0
    return 10 * int(tens or 1) + int(ones or 0) if ten else int(tens)
