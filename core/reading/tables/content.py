"""What a column holds, whatever it is called."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spanlife.core.reading.tables.numbers import is_number
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import says_none, says_unknown
from spanlife.core.reading.tables.years import Cell, is_plain_year, parse_years

_MOST_TEXTS = 120
_YEAR_IN_TEXT = re.compile(r"(?<![\d.])(?:19|20)\d\d(?!\d)")
_CODE = re.compile(r"[A-Za-z]\d+")
# Under a header that names years, so few readable ones will do.
_SOME_YEARS = 0.3
# The rest may be notes and placeholders.
_MOSTLY_NUMBERS = 0.8
# Shares of a column's cells. Every real file has a few blanks, slips and repeats.
MOSTLY = 0.9
# With more than this share of years, it is a column of dates.
DATED = 0.7
# With more than this share of different values, it can be an id.
UNIQUE = 0.97


@dataclass(frozen=True, eq=False)
class Content:
    """Judged on a sample. Shares are of the cells that hold a value."""

    cells: Counter[str]

    @cached_property
    def _values(self) -> dict[str, int]:
        texts = list(self.cells)
        picked = texts[:: len(texts) // _MOST_TEXTS + 1]
        return {text: self.cells[text] for text in picked if not says_none(text) and not says_unknown(text)}

    @property
    def is_empty(self) -> bool:
        return not self._values

    @property
    def filled(self) -> float:
        return 1 - self.cells[""] / self.cells.total()

    @property
    def distinct(self) -> int:
        return len(self.cells)

    @property
    def unique(self) -> float:
        """The share of rows that no earlier row equals. A blank is no value."""
        return (len(self.cells) - ("" in self.cells)) / self.cells.total()

    @cached_property
    def numbers(self) -> float:
        numbers = sum(count for text, count in self._values.items() if is_number(text))
        return numbers / max(sum(self._values.values()), 1)

    @cached_property
    def _kinds(self) -> np.ndarray:
        return parse_years(list(self._values), np.array(list(self._values.values()), int))[1]

    def _share_of_dates(self, fits: list[bool] | np.ndarray) -> float:
        counts = np.array(list(self._values.values())) * (self._kinds != Cell.NONE)
        return float(counts @ np.asarray(fits, float) / max(counts.sum(), 1))

    @cached_property
    def years(self) -> float:
        """Cells that are years or dates, and could hardly be anything else."""
        if not any(map(is_plain_year, list(self.cells)[:: len(self.cells) // 20 + 1])):
            return 0.0
        has_one_initial = len({text[:1] for text in self.cells}) == 1
        if self.unique > UNIQUE and has_one_initial and all(map(_CODE.fullmatch, self.cells)):
            return 0.0  # M1, M2 and so on are ids, and no years of an era
        plain = [is_plain_year(text) for text in self._values]
        return self._share_of_dates(plain) if any(plain) else 0.0

    @property
    def could_be_years(self) -> bool:
        """Also spreadsheets' day numbers and years with no century, which only a header can confirm."""
        if (self._kinds == Cell.NONE).all():
            return True
        is_flag = set(self._values) <= {"0", "1"}
        return not is_flag and self._share_of_dates(np.isin(self._kinds, (Cell.YEAR, Cell.NO_CENTURY))) >= _SOME_YEARS


def content(table: Table, header: str) -> Content:
    return table.cached(("content", header), lambda: Content(Counter(table.sample(header, 5000))))


def holds_numbers(table: Table, header: str) -> bool:
    return content(table, header).numbers > _MOSTLY_NUMBERS


def holds_dates(table: Table, header: str) -> bool:
    return content(table, header).years > DATED


def holds_amounts(table: Table, header: str) -> bool:
    return holds_numbers(table, header) and content(table, header).years < MOSTLY


def lists_years(table: Table, header: str) -> bool:
    """Whether several cells each hold more than one year, as for the units of one site."""
    return sum(len(_YEAR_IN_TEXT.findall(text)) > 1 for text in content(table, header).cells) > 2
