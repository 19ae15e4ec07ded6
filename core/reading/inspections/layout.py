"""Finds where a table keeps its grades: in one column, in a column for each year or part, or as ticks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from spanlife.core.reading.inspections.identity import asset_id, log_columns
from spanlife.core.reading.inspections.scales import US_PARTS, Known, is_blank, recognise
from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import DATED, MOSTLY, UNIQUE, content
from spanlife.core.reading.tables.header_match import WEAK
from spanlife.core.reading.tables.nbi import is_item_90
from spanlife.core.reading.tables.numbers import read_number
from spanlife.core.reading.tables.roles import Columns, assign_roles, fit, rival_guess
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import TICKS, fold, narrow
from spanlife.core.reading.tables.years import read_year, read_years
from spanlife.core.remarks import Doubt, Guess

ROLES = (role.ID, role.INSPECTED, role.GRADE, role.BUILT)
_YEAR = re.compile(
    r"(?:FY ?)?(?<!\d)((?:19|20)\d\d)(?:[-/.–](?:19|20)?\d\d)*(?!\d)"
    r"|((?:平成|令和|(?<![A-Za-z])[HR])(?:元|\d{1,2}))(?![\dA-Za-z.])"
)
_TICKED = re.compile(r"(?:^|[^A-Za-z])(I{1,3}|IV|[A-E]|(?i:good|fair|poor))(?:등급)?\W*(?:\(.*\))?$")
_RATED_PART = re.compile(f"(?:nbi|item)*(?:{US_PARTS})s?(?:cond(?:ition)?|rating|rtg|code|item|nbi)*")
_PARTS_IN_FULL = [
    part + word for part in ("deck", "superstructure", "substructure", "culvert") for word in ("condition", "rating")
]
_LONGEST_CYCLE = 25
"""The years within which every asset of an inventory has had its latest inspection."""
# Most US ratings lie from 4 to 8.
_USUAL_SHARE = 0.7
# Parts of one bridge age together, which so many rows can show.
_FEWEST_PAIRS = 30
_TOGETHER = 0.25
# Single letters in fewer rows than this are no grades.
_SPARSE = 0.2
# A shorter start of a name could be any word's.
_SHORTEST_CUT = 5


@dataclass(frozen=True)
class GradeLayout:
    columns: Columns
    by_year: dict[str, int] = field(default_factory=dict)
    ticked: dict[str, str] = field(default_factory=dict)
    worst_of: tuple[str, ...] = ()
    earlier: dict[str, str] = field(default_factory=dict)
    """Columns of earlier grades, such as "Previous grade", each with its own column of dates."""
    guesses: tuple[str, ...] = ()

    def headers(self) -> dict[str, str]:
        """By role, as a mapping states them."""
        found = dict(self.columns.headers)
        if several := self.by_year or self.ticked or self.worst_of:
            found["grade"] = "+".join(several)
        elif self.earlier:
            found["grade"] = "+".join([found["grade"], *self.earlier])
            found["inspected"] = "+".join([found["inspected"], *self.earlier.values()])
        return found

    @property
    def has_grades(self) -> bool:
        return bool(self.by_year or self.ticked or self.worst_of or role.GRADE in self.columns)


def _scale_of(table: Table, header: str) -> Known | None:
    cells = content(table, header).cells
    if sum(not is_blank(text) for text in cells) < 2:
        return None
    return recognise(list(cells), np.array(list(cells.values())), header)


def _grades_in(table: Table, header: str) -> set[str]:
    return {text for text in content(table, header).cells if not is_blank(text)}


def _holds_digits(table: Table, header: str) -> bool:
    grades = _grades_in(table, header)
    return 2 * sum(bool(re.match(r"\d(?![\d.,])", grade)) for grade in grades) > len(grades)


def _names_a_part(header: str) -> bool:
    """In full or cut short, as a shapefile cuts headers to ten letters."""
    name = re.sub(r"\d", "", fold(header))
    return bool(_RATED_PART.fullmatch(name)) or (
        len(name) > _SHORTEST_CUT and any(full.startswith(name) for full in _PARTS_IN_FULL)
    )


def _other_parts(table: Table, taken: Sequence[str], spare: Sequence[str]) -> tuple[str, ...]:
    """A bridge is as poor as its worst part, so columns that are rated like the taken ones may be parts too."""

    def is_rated(header: str) -> bool:
        counts = {text: count for text, count in content(table, header).cells.items() if not is_blank(text)}
        usual = sum(counts.get(digit, 0) for digit in "45678")
        if len(counts.keys() & set("5678")) < 3 or usual <= _USUAL_SHARE * sum(counts.values()):
            return False
        # Parts age together, which a count of girders does not. A short list cannot show it.
        pair = pd.DataFrame({each: table.thinned().map(each, read_number) for each in (taken[0], header)}).dropna()
        return len(pair) < _FEWEST_PAIRS or bool(pair.corr().iloc[0, 1] > _TOGETHER)

    if len(taken) > 2 or not (others := [each for each in spare if each not in taken and is_rated(each)][:3]):
        return ()
    used, unused = (", ".join(map(repr, headers)) for headers in (taken, others))
    text = f"The grade is taken from {used} alone, though {unused} may rate other parts."
    choice = table.column_choice("Take the worst of them all", grade="+".join([*taken, *others]))
    return (Guess(text, "grade-parts", choice, slot=table.slot),)


def _year_in(header: str) -> int | None:
    found = _YEAR.search(narrow(header))
    return read_year(found[1] or found[2]) if found else None


def _grade_named(table: Table, header: str) -> str | None:
    return next((match[1] for alias in table.aliases[header] if (match := _TICKED.search(narrow(alias)))), None)


def _year_columns(table: Table) -> dict[str, int]:
    """The largest family of headers that differ only in their year, with any other year's that holds such grades."""
    families: dict[str, dict[str, int]] = {}
    for header in table.headers[:300]:
        if (year := _year_in(header)) and content(table, header).years < 0.5:
            families.setdefault(fold(_YEAR.sub("", narrow(header))).strip("年度"), {})[header] = year
    graded = [
        each
        for rest, each in families.items()
        if not rest or role.GRADE.match(rest) or any(_scale_of(table, header) for header in each)
    ]
    family = max(graded, key=len, default={})
    known = {grade for header in family for grade in _grades_in(table, header)}
    for header, year in [entry for each in graded for entry in each.items()]:
        if year not in family.values() and 2 * len((own := _grades_in(table, header)) & known) > len(own):
            family[header] = year
    return family if len(family) > 1 else {}


def _ticked_columns(table: Table) -> dict[str, str]:
    """Columns named for grades, which each hold one short mark."""
    found: dict[str, str] = {}
    for header in table.headers[:300]:
        grade = _grade_named(table, header)
        marks = _grades_in(table, header) - TICKS - {"0"} if grade else set()
        if grade and grade not in found.values() and len({narrow(mark).casefold() for mark in marks}) < 2:
            found[header] = grade
    return found if len(found) > 2 and any(_grades_in(table, header) for header in found) else {}


def _asset_columns(table: Table) -> tuple[Columns, list[str]]:
    """The id, the year built and the date, beside the column that is named as the grade."""
    columns, chosen, guesses = assign_roles(table, ROLES), table.options.columns, list[str]()
    headers, dated = columns.headers, columns.get(role.INSPECTED)
    built = ledger_columns(table)[0].get(role.BUILT)
    if "built" in headers and "built" not in chosen and built and built != dated:
        headers["built"] = built
    if table.layout.is_nbi and "inspected" not in chosen:
        headers.pop("inspected", None)
        headers.update({"inspected": date} if (date := _inventory_date(table, columns, dated)) else {})
        columns.rivals.pop("inspected", None)
    of_log = {} if dated or "inspected" in chosen or table.layout.is_nbi else log_columns(table, columns)
    headers.update(of_log)
    if "id" not in chosen and "id" not in of_log:
        header, guesses = asset_id(table, columns)
        headers.update({"id": header} if header else {})
    if dated and not {"built", "inspected"} & set(chosen) and "built" not in headers and _is_year_built(table, columns):
        headers["built"] = headers.pop("inspected")
        text = f"{dated!r} was taken as the year built, since each asset has one and they lie far apart."
        choice = table.column_choice("It is the year of the inspection", inspected=dated)
        guesses.append(Doubt(text, "year-column", choice, slot=table.slot))
    return columns, guesses


def _inventory_date(table: Table, columns: Columns, named: str | None) -> str | None:
    """Many items of a US inventory speak of inspections, so only an exact name dates them, or a year in a log."""
    if item := next(filter(is_item_90, table.headers), None):
        return None if content(table, item).is_empty else item
    is_log = role.ID in columns and content(table, columns[role.ID]).unique < UNIQUE
    score = fit(table, role.INSPECTED, named) if named else 0
    return named if score > 1 or (is_log and score == WEAK) else None


def _is_year_built(table: Table, columns: Columns) -> bool:
    """Whether a bare "Year" beside each asset's one grade is spread too widely to date it."""
    if (
        table.layout.is_nbi
        or role.INSPECTED not in columns
        or fit(table, role.INSPECTED, columns[role.INSPECTED]) > WEAK
    ):
        return False
    if role.ID in columns and content(table, columns[role.ID]).unique < UNIQUE:
        return False
    years = read_years(table.thinned(), columns[role.INSPECTED]).values
    return bool(np.isfinite(years).any() and np.ptp(np.nanquantile(years, [0.05, 0.95])) > _LONGEST_CYCLE)


def _dated_alike(table: Table, grade: str, date: str, others: list[str]) -> dict[str, str]:
    """The other grades whose headers add a word that a second column of dates adds too."""
    dates = {fold(header).replace(fold(date), ""): header for header in table.headers if fold(date) in fold(header)}
    words = {header: fold(header).replace(fold(grade), "") for header in others}
    return {header: dates[word] for header, word in words.items() if word and word in dates}


def _one_column(table: Table, columns: Columns, named: str | None) -> GradeLayout:
    spare = [header for header in table.headers[:300] if header not in columns.headers.values()]
    scales = {header: scale for header in spare if (scale := _scale_of(table, header))}
    scaled = sorted(scales, key=lambda header: -fit(table, role.GRADE, header))
    parts = tuple(header for header in spare if _names_a_part(header) and _holds_digits(table, header))
    if (
        len(parts) > 1
        and "us" in map(scales.get, parts)
        and not any(fit(table, role.GRADE, header) for header in scaled if header not in parts)
    ):
        return GradeLayout(columns, worst_of=parts, guesses=_other_parts(table, parts, spare))

    def is_letters(header: str) -> bool:
        return not fit(table, role.GRADE, header) and all(
            len(text) < 2 and text.isalpha() for text in _grades_in(table, header)
        )

    # Single letters may be anything, so they are no rival to a column that is a grade by name and by content.
    # Nor are they grades where few rows have one.
    scaled = [
        header
        for header in scaled
        if not (is_letters(header) and (named in scales or content(table, header).filled < _SPARSE))
    ]
    offered = [*scaled[:1], *filter(None, [named]), *columns.rivals.get("grade", ()), *scaled[1:]]
    if not offered:
        return GradeLayout(columns)
    columns.headers["grade"], *rivals = dict.fromkeys(offered)
    taken = columns[role.GRADE]
    if is_letters(taken):
        text = f"{taken!r} is taken as the condition grade, by its letters alone."
        return GradeLayout(columns, guesses=(Doubt(text, "grade-column", slot=table.slot),))
    earlier = _dated_alike(table, taken, columns[role.INSPECTED], rivals) if role.INSPECTED in columns else {}
    is_overall = taken in scales and bool(fit(table, role.GRADE, taken)) and not _names_a_part(taken)
    rivals = [header for header in rivals if header not in earlier and not (is_overall and _names_a_part(header))]
    guesses = (rival_guess(table, role.GRADE, taken, rivals),) if rivals else ()
    if scales.get(taken) == "us" and _names_a_part(taken):
        return GradeLayout(columns, earlier=earlier, guesses=(*guesses, *_other_parts(table, [taken], spare)))
    return GradeLayout(columns, earlier=earlier, guesses=guesses)


def _stated_layout(table: Table, columns: Columns) -> GradeLayout:
    """Several columns of grades are of years, of ticks, of earlier inspections, or of parts."""
    pieces, stated = table.pieces(columns[role.GRADE]), table.options.means
    dates = table.pieces(columns[role.INSPECTED]) if role.INSPECTED in columns else []
    if len(dates) == len(pieces):
        first = Columns(columns.headers | {"grade": pieces[0], "inspected": dates[0]})
        return GradeLayout(first, earlier=dict(zip(pieces[1:], dates[1:], strict=True)))
    years = {header: year for header in pieces if (year := _year_in(stated.get(header, header)))}
    if len(years) == len(pieces):
        return GradeLayout(
            Columns({name: columns.headers[name] for name in ("id", "built") if name in columns.headers}), years
        )
    ticked = {header: grade for header in pieces if (grade := stated.get(header) or _grade_named(table, header))}
    if len(ticked) == len(pieces):
        return GradeLayout(columns, ticked=ticked)
    return GradeLayout(columns, worst_of=tuple(pieces))


def _layout(table: Table, columns: Columns) -> GradeLayout:
    chosen = table.options.columns
    if table.layout.is_nbi and "grade" not in chosen and "condition" in table.cells:
        columns.headers["grade"] = "condition"
    if chosen.get("grade") and columns[role.GRADE] not in table.cells:
        return _stated_layout(table, columns)
    if table.layout.is_nbi or chosen.get("grade"):
        return GradeLayout(columns)
    if by_year := _year_columns(table):
        kept = {name: header for name, header in columns.headers.items() if name in ("id", "built")}
        return GradeLayout(Columns(kept), by_year)
    named = columns.headers.pop("grade", None)
    if ticked := _ticked_columns(table):
        return GradeLayout(columns, ticked=ticked)
    return GradeLayout(columns) if "grade" in chosen else _one_column(table, columns, named)


def _on_the_dates(table: Table, columns: Columns, earlier: dict[str, str]) -> list[str]:
    header, held = columns[role.INSPECTED], content(table, columns[role.INSPECTED])
    if "inspected" in table.options.columns or "inspected" in table.options.units or is_item_90(header):
        return []
    if held.years < DATED and held.numbers > MOSTLY:
        text = f"{header!r} holds bare numbers. They were read as dates, but may be ages or serial numbers."
        ages = table.unit_choice("They are ages", "inspected", "age")
        return [
            Guess(text, "bare-dates", ages, table.column_choice("They are not dates", inspected=""), slot=table.slot)
        ]
    fuller = [
        other
        for other in columns.unused(table)[:300]
        if held.filled < MOSTLY * content(table, other).filled and content(table, other).years > DATED
    ]
    rivals = [
        each for each in dict.fromkeys([*columns.rivals.get("inspected", ()), *fuller]) if each not in earlier.values()
    ]
    return [rival_guess(table, role.INSPECTED, header, rivals)] if rivals else []


def find_layout(table: Table) -> GradeLayout:
    def find() -> GradeLayout:
        columns, guesses = _asset_columns(table)
        layout = _layout(table, columns)
        if role.INSPECTED in layout.columns:
            guesses += _on_the_dates(table, layout.columns, layout.earlier)
        return replace(layout, guesses=(*layout.guesses, *guesses))

    return table.cached(("grades", table.slot, repr(table.options)), find)
