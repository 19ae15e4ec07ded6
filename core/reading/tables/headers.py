"""Finds the header among titles, stacked rows and rows of units."""

import re
from dataclasses import dataclass

from spanlife.core.common import InputError
from spanlife.core.reading.tables.header_match import UNITS
from spanlife.core.reading.tables.vocabulary import ALL_ROLES, BUILT, REMOVED, role_names
from spanlife.core.reading.tables.words import fold, is_cell_error, narrow, says_none, says_unknown
from spanlife.core.reading.tables.years import is_plain_year, read_year

_NUMBER = re.compile(r"[-+$€£¥]?[.,]?\d[\d.,:/ '-]*(?:[eE][-+]?\d+)?\s*[^\d\s]{0,4}")
_UNIT = re.compile(
    rf"{UNITS}|西暦|和暦|年度|text|date|no|number|count|cycles|回|microstrains?|[μu][εe]|[μum]mm|mm|mvv|m?v|volts?|hz|(?:deg)?[cf]|ts|rn|smp|avg|"
)
_DATA_RUN = 6
# The rest of a column may be notes and placeholders.
_MOSTLY_VALUES = 0.8


@dataclass(frozen=True)
class Header:
    row: int
    """The main header row, from 1; 0 where the file has none."""
    last_row: int
    """Data start after this row."""
    names: tuple[str, ...]
    aliases: tuple[tuple[str, ...], ...]
    """Everything that the stacked rows call each column."""


def find_header(head: list[list[str]], width: int, chosen: int | None, is_named: bool = False) -> Header:
    """With `is_named`, the format itself names the columns, in the first row."""
    if is_named and chosen is None:
        names = _unique([cell or f"Column {index + 1}" for index, cell in enumerate(head[0])])
        return Header(1, 1, names, tuple((name,) for name in names))
    rows = [[" ".join(cell.replace("\x00", "").split()) for cell in (row + [""] * width)[:width]] for row in head]
    filled = [index for index, row in enumerate(rows[:12]) if any(row)]
    if rows[0][0] == "TOA5" and len(filled) > 3 and chosen in (None, filled[1] + 1):
        return _campbell(rows, *filled[1:4])
    if chosen is not None and chosen > len(rows):
        raise InputError(f"The header row must be among the first {len(rows)} rows.")
    if chosen is None and rows[0][0].startswith("LabVIEW Measurement"):  # its preamble has runs of numbers
        chosen = next((number for number, row in enumerate(rows, start=1) if row[0] == "X_Value"), None)
    main = _main_row(rows) if chosen is None else chosen - 1
    if main < 0:
        names = tuple(f"Column {index + 1}" for index in range(width))
        return Header(0, _first_full_row(rows) if chosen is None else 0, names, ((),) * width)
    first = last = main
    while first > 0 and main - first < 3 and _filled(rows[first - 1]) > 1 and not _has_values(rows[first - 1]):
        first -= 1
    while last + 1 < len(rows) and last - main < 3 and _continues_header(rows[last + 1], rows[main]):
        last += 1
    above = [_spread(row) for row in rows[first:main]]
    labels, aliases = [], []
    for index in range(width):
        stack = [row[index] for row in rows[first : last + 1] if row[index]]
        own = rows[main][index] or (stack[-1] if stack else "")
        below = [row[index] for row in rows[main + 1 : last + 1] if row[index]]
        units = [f"({cell.strip('()[]')})" for cell in below if cell != own and fold(cell) and _is_unit(cell)]
        joined = [f"{row[index]} {own}" for row in above[-1:]]
        joined += [f"{_spread(rows[main])[index]} {cell}" for cell in below]
        labels.append(" ".join([own, *units]).strip() or f"Column {index + 1}")
        aliases.append((labels[-1], *stack, *joined))
    return Header(main + 1, last + 1, _unique(labels), tuple(aliases))


def _campbell(rows: list[list[str]], names: int, units: int, processing: int) -> Header:
    pairs = zip(rows[names], rows[units], strict=True)
    titles = [name if unit in ("", "TS", "RN") else f"{name} ({unit})" for name, unit in pairs]
    last = units if _has_values(rows[processing]) else processing  # that row may be blank
    return Header(names + 1, last + 1, _unique(titles), tuple(zip(titles, rows[names], strict=True)))


def _by_contrast(rows: list[list[str]]) -> int | None:
    """A header has words above columns of numbers and dates. None where no row does."""
    body = [row for row in rows[len(rows) // 2 :] if any(row)][:30]
    valued = [index for index, cells in enumerate(zip(*body, strict=True)) if _mostly_values(cells)]
    if not valued or len(rows) < 4:
        return None
    ranks: dict[int, tuple[bool, int, int, int]] = {}
    full, run, has_seen_data = _usual_fill(body), 0, False
    for index, row in enumerate(rows):
        cells = [row[column] for column in valued if _says_something(row[column])]
        words = sum(not _is_value(cell) for cell in cells)
        if 2 * _filled(row) < full and (words < 3 or 2 * words < len(cells)):
            continue
        if 2 * words < len(cells) and not _counts_years(row) and (ranks or not words or not role_names(row)):
            # A logger's preamble has rows of numbers too, but never many in a row.
            run, has_seen_data = run + 1, True
            if run == _DATA_RUN:
                break
        elif (words or _counts_years(row)) and not (has_seen_data and (words < 2 or not role_names(row))):
            hits = role_names([cell for cell in row if len(cell) > 1 or not _has_values(row)])
            place = -index if _has_values(row) or has_seen_data else index
            run, ranks[index] = 0, (not all(map(_is_unit, row)), hits, len(set(filter(None, row))), place)
    return max(ranks, key=ranks.__getitem__, default=None) if has_seen_data else None


def _says_something(cell: str) -> bool:
    return bool(cell) and not (says_none(cell) or says_unknown(cell) or is_cell_error(cell))


def _mostly_values(cells: tuple[str, ...]) -> bool:
    filled = [cell for cell in cells if _says_something(cell)]
    return sum(map(_is_value, filled)) > _MOSTLY_VALUES * len(filled)


def _counts_years(row: list[str]) -> bool:
    """Three successive years side by side head a column for each year."""
    years = [int(cell) if re.fullmatch(r"(19|20)\d\d", cell) else 0 for cell in row]
    return any(a and b - a == c - b and abs(b - a) == 1 for a, b, c in zip(years, years[1:], years[2:], strict=False))


def _row_of_years(rows: list[list[str]]) -> int | None:
    """The first row with values is the header if those are years in order, above grades that are nothing like years."""
    index = next((index for index, row in enumerate(rows[:15]) if _has_values(row)), len(rows))
    if len(rows) < index + 4 or all(map(_is_value, filter(None, rows[index]))):
        return None
    starts = [read_year(re.sub(r"(?<=^\d{4})[-–/]\d{4}$", "", cell)) or 0 for cell in rows[index]]
    years = {column: year for column, year in enumerate(starts) if 1900 < year < 2100}
    in_order = list(years.values()) in (sorted({*years.values()}), sorted({*years.values()}, reverse=True))
    below = [row[column] for row in rows[index + 1 :] for column in years if _says_something(row[column])]
    has_years_below = any(is_plain_year(cell) or re.search(r"\d{4}", cell.partition(".")[0]) for cell in below)
    has_only_years = 1 < len(years) == sum(map(_is_value, rows[index]))
    return index if has_only_years and in_order and len(below) > 2 and not has_years_below else None


def _main_row(rows: list[list[str]]) -> int:
    """By content where that tells; otherwise, as in a table of text or of a few rows, by the names."""
    for find in (_row_of_years, _by_contrast):
        if (found := find(rows)) is not None:
            return found
    start = _first_full_row(rows)
    ranks: dict[int, tuple[int, bool, int, int]] = {}
    for index, row in enumerate(rows[: start + 15]):
        values, full = _has_values(row), _usual_fill(rows)
        if values and _filled(row) >= full and any(_filled(rows[above]) >= full for above in ranks):
            break  # the data have begun
        # A row of data may hold "retired", or Y and N. A header may hold years, but then names several columns.
        hits = role_names([cell for cell in row if len(cell) > 1] if values else row)
        if hits and 2 * _filled(row) >= full and not (values and (hits < 2 or _repeats_below(rows, index))):
            ranks[index] = (hits, not values, _filled(row), -index if values else index)
    if ranks:
        return max(ranks, key=ranks.__getitem__)
    first_values = next((index for index in range(start, len(rows)) if _has_values(rows[index])), start + 1)
    candidates = [index for index in range(start, first_values) if any(rows[index])]
    return max(candidates, key=lambda index: (not all(map(_is_unit, rows[index])), _filled(rows[index])), default=-1)


def _repeats_below(rows: list[list[str]], index: int) -> bool:
    """Whether the next row has its values in the same places, as data do and a header does not."""
    return index + 1 < len(rows) and list(map(_is_value, rows[index])) == list(map(_is_value, rows[index + 1]))


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _usual_fill(rows: list[list[str]]) -> int:
    counts = sorted(filter(None, map(_filled, rows)))
    return counts[len(counts) // 2] if counts else 0


def _first_full_row(rows: list[list[str]]) -> int:
    needed = max(min(2, _usual_fill(rows)), _usual_fill(rows) // 2, 1)
    return next((index for index, row in enumerate(rows) if _filled(row) >= needed), 0)


def _is_value(cell: str) -> bool:
    if re.fullmatch(r"[RS]\d(\.5)?", cell):  # an era year, but in a header the name of an Iowa curve
        return False
    return any(map(str.isdigit, cell)) and (bool(_NUMBER.fullmatch(narrow(cell))) or read_year(cell) is not None)


def _has_values(row: list[str]) -> bool:
    return any(map(_is_value, row))


def _is_unit(cell: str) -> bool:
    return bool(re.fullmatch(r"[(\[].*[)\]]", narrow(cell)) or _UNIT.fullmatch(fold(cell)))


def _continues_header(row: list[str], main: list[str]) -> bool:
    """A doubtful row counts as data: it is then listed as unusable, and so never vanishes unseen."""
    if not any(map(fold, row)) or _has_values(row):
        return False
    pairs = [(above, cell) for above, cell in zip(main, row, strict=True) if cell]
    translates = any(role.match(cell) and role.match(above) for above, cell in pairs for role in ALL_ROLES)
    ends = (BUILT, REMOVED)
    completes = any(not end.match(above) and end.match(f"{above} {cell}") >= 2 for above, cell in pairs for end in ends)
    return all(map(_is_unit, row)) or completes or (translates and role_names(row) >= min(2, _filled(row)))


def _spread(row: list[str]) -> list[str]:
    """A merged cell's text, repeated over the columns that it covers."""
    spread = list(row)
    for index in range(1, len(row)):
        spread[index] = row[index] or spread[index - 1]
    return spread


def _unique(labels: list[str]) -> tuple[str, ...]:
    """A repeated label is numbered, as in "Stress (2)"."""
    names: dict[str, None] = {}
    for label in labels:
        name, number = label, 1
        while name in names:
            number += 1
            name = f"{label} ({number})"
        names[name] = None
    return tuple(names)
