"""Finds where a table keeps its grades: in one column, in a column for each year, or as a tick under each grade."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from spanlife.core.common import Floats
from spanlife.core.condition.scales import is_blank, recognise
from spanlife.core.ledgers.columns import ledger_columns
from spanlife.core.remarks import Doubt
from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.content import content
from spanlife.core.tables.roles import Columns, assign_roles, fit, rival_guess
from spanlife.core.tables.table import Table
from spanlife.core.tables.words import TICKS, narrow
from spanlife.core.tables.years import read_year, read_years

ROLES = (role.ID, role.INSPECTED, role.GRADE, role.BUILT)
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)|(?:平成|令和|[HR])(?:元|\d{1,2})(?![\w.])|(?:平成|令和)(?:元|\d{1,2})")
_TICKED = re.compile(r"(?:^|[^A-Za-z])(I{1,3}|IV|[A-E]|(?i:good|fair|poor))\W*$")
_YEAR_FIRST, _YEAR_LAST = r"^(\d{4})[-/.年 ]+(\d\d?)[-/.月 ]+(\d\d?)", r"^(\d\d?)[-/.](\d\d?)[-/.](\d{4})"


@dataclass(frozen=True)
class GradeLayout:
    columns: Columns
    by_year: dict[str, int] = field(default_factory=dict)
    ticked: dict[str, str] = field(default_factory=dict)
    guesses: tuple[str, ...] = ()

    @property
    def has_grades(self) -> bool:
        return bool(self.by_year or self.ticked or role.GRADE in self.columns)


def _on_a_scale(table: Table, header: str) -> bool:
    cells = content(table, header).cells
    return sum(not is_blank(text) for text in cells) > 1 and bool(
        recognise(list(cells), np.array(list(cells.values())), header)
    )


def _year_columns(table: Table) -> dict[str, int]:
    """The largest family of headers that differ only in their year."""
    families: dict[str, dict[str, int]] = {}
    for header in table.headers[:300]:
        if (
            (found := _YEAR.search(narrow(header)))
            and (year := read_year(found[0]))
            and content(table, header).years < 0.5
        ):
            families.setdefault(_YEAR.sub("", narrow(header)).strip(" _-年度"), {})[header] = year
    graded = [
        each
        for rest, each in families.items()
        if len(each) > 1 and (not rest or role.GRADE.match(rest) or any(_on_a_scale(table, header) for header in each))
    ]
    return max(graded, key=len, default={})


def _ticked_columns(table: Table) -> dict[str, str]:
    found: dict[str, str] = {}
    for header in table.headers[:300]:
        grade = next((match[1] for alias in table.aliases[header] if (match := _TICKED.search(narrow(alias)))), None)
        if (
            grade
            and grade not in found.values()
            and {text for text in content(table, header).cells if not is_blank(text)} <= {*TICKS, "1", "0", "x", "X"}
        ):
            found[header] = grade
    return found if len(found) > 2 else {}


def find_layout(table: Table) -> GradeLayout:
    def find() -> GradeLayout:
        columns, chosen = assign_roles(table, ROLES), table.options.columns
        ledger = ledger_columns(table)[0]
        for part in (role.ID, role.BUILT):
            if (
                part.name not in chosen
                and (header := ledger.get(part))
                and header != columns.get(role.INSPECTED)
                and (part is role.ID or part in columns)
            ):
                columns.headers[part.name] = header
        if table.layout.is_nbi:
            columns.headers.update(
                {"grade": "condition"} if "grade" not in chosen and "condition" in table.cells else {}
            )
            return GradeLayout(
                Columns(
                    {name: header for name, header in columns.headers.items() if name != "inspected" or name in chosen}
                )
            )
        if chosen.get("grade"):
            return GradeLayout(columns)
        if by_year := _year_columns(table):
            return GradeLayout(
                Columns({name: header for name, header in columns.headers.items() if name in ("id", "built")}), by_year
            )
        named = columns.headers.pop("grade", None)
        if ticked := _ticked_columns(table):
            return GradeLayout(columns, ticked=ticked)
        spare = [
            header for header in table.headers[:300] if header not in columns.headers.values() and "grade" not in chosen
        ]
        scaled = sorted(
            (header for header in spare if _on_a_scale(table, header)),
            key=lambda header: -fit(table, role.GRADE, header),
        )
        if not (
            candidates := list(
                dict.fromkeys([*scaled[:1], *filter(None, [named]), *columns.rivals.get("grade", ()), *scaled[1:]])
            )
        ):
            return GradeLayout(columns)
        columns.headers["grade"] = taken = candidates[0]
        guesses: list[str] = [rival_guess(table, role.GRADE, taken, candidates[1:])] if candidates[1:] else []
        if not fit(table, role.GRADE, taken) and max(map(len, content(table, taken).cells)) < 2:
            guesses.append(
                Doubt(
                    f"{taken!r} is taken as the condition grade, by its letters alone.", "grade-column", slot=table.slot
                )
            )
        return GradeLayout(columns, guesses=(*guesses, *columns.guesses(table, role.INSPECTED)))

    return table.kept(("grades", table.slot, *table.options.columns.items()), find)


def read_times(table: Table, header: str) -> Floats:
    """In years, with a bare year standing for its middle. Dates whose order of day and month is open count as years."""
    years = read_years(table, header).values
    texts, codes = table.distinct(header)
    if max(map(len, texts)) < 8:
        return years
    cells = pd.Series(texts)
    first, last = (cells.str.extract(form).astype(float).to_numpy() for form in (_YEAR_FIRST, _YEAR_LAST))
    day_first, month_first = (last[:, 0] > 12).any(), (last[:, 1] > 12).any()
    if day_first != month_first:
        first = np.where(np.isnan(first), last[:, [2, 1, 0] if day_first else [2, 0, 1]], first)
    return np.asarray(years + np.nan_to_num(((first[:, 1] - 1) * 30.44 + first[:, 2]) / 365.25 - 0.5)[codes])
