"""Reads numbers written with either decimal mark and any thousands separator."""

import math
import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Bools, Floats
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold, narrow, says_none

_LONG = 50_000
_PLAIN = r"^[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?$"
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_PARTS = re.compile(r"([-+]?)[$€£¥₩]? ?([-+]?)([\d.,][\d.,' ’]*?(?:[eE][-+]?\d{1,3})?)(-?) ?([^\d\s.,-][^\d]{0,10}2?)?")
_RAISED = re.compile("(?<=10)(?=[⁻⁰¹²³⁴-⁹])")
_TIMES_TEN = re.compile(r"(?<=\d) ?[x×*·] ?10\^")
_SPELLINGS = {
    ".": re.compile(r"(?:\d{1,3}(?:[, '’]\d{3})+|\d*)(?:\.\d*)?(?:[eE][-+]?\d+)?"),
    ",": re.compile(r"(?:\d{1,3}(?:[. '’]\d{3})+|\d*)(?:,\d*)?(?:[eE][-+]?\d+)?"),
}
# Multipliers such as k, M and 万 are left out on purpose: dropping one would change the value.
_UNIT = re.compile(
    r"|years?|yrs?|y|jahre|ans|年|년|hours?|hrs?|h|days?|s|km|mm|m2|ft|mpa|nmm2|ksi|kgfmm2|kn|kg|t|cycles|回|με|μmm"
    r"|usd|eur|cad|gbp|jpy|krw|円|원|pcs|units?|橋|개"
)

# Fewer marked numbers cannot show how they carry on from the bare ones.
_FEWEST_MARKED = 30


def read_numbers(log: RowLog, header: str, ignore: str = "") -> Floats:
    """A column's numbers, NaN where a cell holds none. Doubts about the decimal mark go to the row log.

    `ignore` is a pattern for marks beside the numbers. A percentage is read as it is shown: 60% is 60.
    """
    if (typed := log.table.typed_numbers(header)) is not None:
        values = np.array(typed.to_numpy(zero_copy_only=False), float)
        return np.where(np.isfinite(values), values, np.nan)
    if not ignore and (quick := _plain_column(log, header)) is not None:
        return quick
    text = log.table.text(header)
    if ignore:
        text = pc.replace_substring_regex(text, ignore, "")
    decimal = _decimal_mark(log, header, text)
    usual = text if decimal == "." else pc.replace_substring(pc.replace_substring(text, ".", "?"), ",", ".")
    plain = pc.match_substring_regex(usual, _PLAIN)
    values = np.array(pc.cast(pc.if_else(plain, usual, None), pa.float64()).to_numpy(zero_copy_only=False))
    rest = np.flatnonzero(~plain.to_numpy(zero_copy_only=False))
    if len(rest):
        others = text.take(rest).dictionary_encode()
        cells = others.dictionary.to_pylist()
        units = {fold(parts[1]) for cell in cells if (parts := _split(cell))}
        # A unit typed beside the numbers is harmless only if it is the same throughout.
        mixed = len(units - {""}) > 1
        parsed = [math.nan if mixed and re.search(r"[^\W\deE]", cell) else read_number(cell, decimal) for cell in cells]
        values[rest] = np.array(parsed)[others.indices.to_numpy()]
        if any(map(is_percent, cells)):
            # Beside 60%, a bare 0.5 may be on either scale. The rarer kind is not read.
            sized, marked = np.abs(values) > 0, np.zeros(len(values), bool)
            marked[rest] = np.array(list(map(is_percent, cells)))[others.indices.to_numpy()]
            values[sized & (marked != ((marked & sized).sum() > (~marked & sized).sum()))] = np.nan
    values[~np.isfinite(values)] = np.nan
    return values


def numbers_in(table: Table, header: str) -> Floats:
    """For judging a column, with no word on its decimal mark."""
    return read_numbers(RowLog(table), header)


def _plain_column(log: RowLog, header: str) -> Floats | None:
    """A long column of nothing but plain numbers needs no patterns."""
    table = log.table
    if len(table) < _LONG or _decimal_mark(log, header, pa.array(table.sample(header, 5000), pa.string())) != ".":
        return None
    if (numbers := table.ready_numbers(header)) is None:
        try:
            numbers = pc.cast(table.raw(header), pa.float64())
        except pa.ArrowInvalid:
            return None
    values: Floats = np.require(numbers.to_numpy(), requirements="W")
    values[~np.isfinite(values)] = np.nan
    return values


def require_numbers(log: RowLog, header: str, what: str, at_least: float = -math.inf, positive: bool = False) -> Floats:
    """A column's numbers, with the rows that have none, or one too small, set aside."""
    values = read_numbers(log, header)
    log.reject(np.isnan(values), f"{what} is missing or not a number", header)
    log.reject(values < at_least, f"{what} is negative" if at_least == 0 else f"{what} is below {at_least:g}", header)
    log.reject((values <= 0) & positive, f"{what} is zero or negative", header)
    return values


def numbers_or_blank(log: RowLog, header: str, cause: str) -> Floats:
    """NaN for a blank. Rows with anything else that is no number are set aside."""
    values = read_numbers(log, header)
    log.reject(np.isnan(values) & ~log.table.mask(header, says_none), cause, header)
    return values


def read_counts(log: RowLog, header: str | None) -> Floats:
    """How many assets each row stands for."""
    return require_numbers(log, header, "the count", positive=True) if header else np.ones(len(log.table))


def numbers_or_zero(log: RowLog, header: str, label: str, either_sign: bool = False, is_bound: bool = False) -> Floats:
    """Numbers that are not negative, where a blank is zero. For a bound, so is NULL or N/A."""
    values = read_numbers(log, header)
    if either_sign and not (values > 0).any():  # books may write a whole column negative
        values = np.abs(values)
    if len(unread := np.flatnonzero(np.isnan(values))):
        cells = log.table.text(header, log.table.positions[unread]).to_pylist()
        is_blank = [says_none(cell) and (is_bound or not (cell.isalpha() or "/" in cell)) for cell in cells]
        values[unread[is_blank]] = 0
    log.reject(~(values >= 0), f"the {label.lower()} is negative or not a number", header)
    return values


def far_fillers(values: Floats, is_filler: Bools) -> Bools:
    """A value such as 9999 stands for unknown only where it lies far beyond all the others."""
    size = np.abs(values)
    return np.asarray(is_filler & (size > 3 * (size[~is_filler & np.isfinite(size)].max(initial=0) or np.inf)))


def read_number(cell: str, decimal: str = ".") -> float:
    parts = _split(cell)
    if parts is None or not _SPELLINGS[decimal].fullmatch(parts[0].lstrip("-")):
        return math.nan
    digits = re.sub(r"[, '’]" if decimal == "." else r"[. '’]", "", parts[0]).replace(",", ".")
    try:
        return float(digits)
    except ValueError:
        return math.nan


def is_number(cell: str) -> bool:
    return _split(cell) is not None


def is_percent(cell: str) -> bool:
    return "%" in cell or "％" in cell


def typed_unit(table: Table, header: str) -> str:
    """The unit typed beside a column's numbers, if any."""
    return next((parts[1] for cell in table.sample(header) if (parts := _split(cell)) and parts[1]), "")


def _split(cell: str) -> tuple[str, str] | None:
    """Signed digits and unit. Accountants' brackets, triangles and trailing minus all mean a negative."""
    text = _TIMES_TEN.sub("e", narrow(_RAISED.sub("^", cell[:60]))).replace("▲", "-").replace("△", "-")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    parts = _PARTS.fullmatch(text)
    if parts is None or not (_UNIT.fullmatch(fold(parts[5] or "")) or text.endswith(" m")):
        return None
    return ("-" if "-" in (parts[1], parts[2], parts[4]) else "") + parts[3].strip(), parts[5] or ""


def _marks(text: pa.Array) -> tuple[dict[str, int], str | None]:
    """How many cells make sense with only one decimal mark, and a cell that reads differently with each."""
    marked = text.filter(pc.match_substring_regex(text, "[.,．，]"))
    votes, doubtful = {".": 0, ",": 0}, None
    for cell in marked.take(np.arange(0, len(marked), len(marked) // 500 + 1)).to_pylist():
        if (parts := _split(cell)) is None:
            continue
        digits = parts[0].lstrip("-")
        fits = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(digits)]
        if _EITHER.fullmatch(digits):
            doubtful = cell
        elif digits.startswith(("0.", "0,")):
            votes[digits[1]] += 1
        elif len(fits) == 1:
            votes[fits[0]] += 1
    return votes, doubtful


def _decimal_mark(log: RowLog, header: str, text: pa.Array) -> str:
    table = log.table
    if table.options.decimal:
        return table.options.decimal
    votes, doubtful = _marks(text)
    if table.layout.is_typed and not votes[","]:
        return "."
    if doubtful is None or any(votes.values()):
        return max(votes, key=votes.__getitem__)
    for other in table.headers[:60]:
        for mark, count in _marks(pa.array(table.sample(other), pa.string()))[0].items():
            votes[mark] += count
    if bool(votes["."]) != bool(votes[","]):
        decimal = max(votes, key=votes.__getitem__)
        # Coordinates that a program wrote may stand beside costs that a person typed.
        if decimal in doubtful and _looks_grouped(table, header, decimal):
            _guess_mark(log, header, doubtful, decimal)
        return decimal
    decimal = "," if table.layout.delimiter == ";" else "."
    if decimal == "." and re.search("[$£¥₩]", doubtful):  # these currencies are written with a decimal point
        return decimal
    if table.layout.delimiter == "," and "," in doubtful and _groups_thousands(table.sample(header, 5000)):
        return decimal
    if decimal == "," or "," in doubtful or re.search(r"\.000\b", doubtful):
        _guess_mark(log, header, doubtful, decimal)
    return decimal


def _guess_mark(log: RowLog, header: str, doubtful: str, decimal: str) -> None:
    other, name = (".", "point") if decimal == "," else (",", "comma")
    taken = read_number(doubtful, decimal)
    text = f"In the column {header!r}, {doubtful!r} could be read in two ways and was taken as {taken:g}."
    choice = log.table.choice(f"The decimal mark is a {name}", ("decimal",), other, f"--decimal {other}")
    log.guess(text, "decimal-mark", choice)


def _looks_grouped(table: Table, header: str, mark: str) -> bool:
    """No program pads some decimals with zeros and leaves others bare, and few pad a column of whole numbers alone."""

    def digits(name: str) -> list[str]:
        return [parts[0].lstrip("-") for cell in table.sample(name) if (parts := _split(cell))]

    cells = digits(header)
    marked = [cell for cell in cells if mark in cell]
    if any(cell.endswith("0") for cell in marked) and any(cell.isdigit() and cell != "0" for cell in cells):
        return True
    if not all(cell.endswith("00") for cell in marked):
        return False
    others = ([cell for cell in digits(name) if mark in cell] for name in table.headers[:60] if name != header)
    return not any(len({len(cell.rpartition(mark)[2]) for cell in column}) == 1 for column in others)


def _groups_thousands(cells: Sequence[str]) -> bool:
    """Bare hundreds stand beside many marked numbers that carry on from them. As decimals, those would be far less."""
    different = set(cells)
    hundreds = sum(bool(re.fullmatch(r"[1-9]\d\d", cell)) for cell in different)
    marked = [int(cell[:-4]) for cell in different if _EITHER.fullmatch(cell)]
    return hundreds >= 3 and len(marked) >= _FEWEST_MARKED and float(np.quantile(marked, 0.25)) < 10
