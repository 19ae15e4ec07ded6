"""Finds where a table keeps its grades: in one column, in a column for each year or part, or as ticks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from spanlife.core.reading.inspections.identity import asset_id, log_columns
from spanlife.core.reading.inspections.scales import US_PARTS, Known, is_blank, recognise
from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import DATED, MOSTLY, UNIQUE, content, holds_dates
from spanlife.core.reading.tables.header_match import WEAK
from spanlife.core.reading.tables.nbi import is_item_90
from spanlife.core.reading.tables.numbers import read_number
from spanlife.core.reading.tables.roles import Columns, assign_roles, column_for, fit, rival_guess
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import TICKS, fold, narrow, quoted
from spanlife.core.reading.tables.years import read_year, read_years
from spanlife.core.remarks import Doubt, Guess

ROLES = (role.ID, role.INSPECTED, role.GRADE, role.BUILT)
_YEAR = re.compile(
    r"(?:FY ?)?(?<!\d)((?:19|20)\d\d)(?:[-/.–](?:19|20)?\d\d)*(?!\d)"
    r"|((?:平成|令和|(?<![A-Za-z])[HR])(?:元|\d{1,2}))(?![\dA-Za-z.])"
)
_TICKED = re.compile(r"(?:^|[^A-Za-z])(I{1,3}|IV|[A-E]|(?i:good|fair|poor))(?:등급)?\W*(?:\(.*\))?$")
_RATED_PART = re.compile(f"(?:nbi|item)*(?:{US_PARTS})s?(?:cond(?:ition)?|rating|rtg|code|item|nbi)*")
_PARTS = ("deck", "superstructure", "substructure", "culvert")
_PARTS_IN_FULL = [part + word for part in _PARTS for word in ("condition", "rating")]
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
    is_cut_short = len(name) > _SHORTEST_CUT and any(full.startswith(name) for full in _PARTS_IN_FULL)
    return is_cut_short or bool(_RATED_PART.fullmatch(name))


def _other_parts(table: Table, taken: Sequence[str], spare: Sequence[str]) -> list[Guess]:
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
        return []
    text = f"The grade is taken from {quoted(taken)} alone, though {quoted(others)} may rate other parts."
    choice = table.column_choice("Take the worst of them all", grade="+".join([*taken, *others]))
    return [Guess(text, "grade-parts", choice, slot=table.slot)]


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
    on_a_scale = [rest for rest, each in families.items() if any(_scale_of(table, header) for header in each)]
    graded = [each for rest, each in families.items() if not rest or role.GRADE.match(rest) or rest in on_a_scale]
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


def _asset_columns(table: Table) -> Columns:
    """The id, the year built and the date, beside the column that is named as the grade."""
    columns = assign_roles(table, ROLES)
    dated = columns.get(role.INSPECTED)
    built = ledger_columns(table).get(role.BUILT)
    if role.BUILT in columns and not table.states(role.BUILT) and built and built != dated:
        columns[role.BUILT] = built
    if table.layout.is_nbi and not table.states(role.INSPECTED):
        columns[role.INSPECTED] = _inventory_date(table, columns, dated)
        columns.rivals.pop("inspected", None)
    of_log = log_columns(table, columns) if columns.is_open(role.INSPECTED) and not table.layout.is_nbi else {}
    columns.headers.update(of_log)
    if not table.states(role.ID) and "id" not in of_log:
        columns[role.ID] = asset_id(table, columns) or columns.get(role.ID)
    if dated and columns.is_open(role.BUILT) and not table.states(role.INSPECTED) and _is_year_built(table, columns):
        columns[role.BUILT] = columns.pop(role.INSPECTED)
        text = f"{dated!r} was taken as the year built, since each asset has one and they lie far apart."
        choice = table.column_choice("It is the year of the inspection", inspected=dated)
        columns.remarks.append(Doubt(text, "year-column", choice, slot=table.slot))
    return columns


def _inventory_date(table: Table, columns: Columns, named: str | None) -> str | None:
    """Many items of a US inventory speak of inspections, so only an exact name dates them, or a year in a log."""
    if item := next(filter(is_item_90, table.headers), None):
        return None if content(table, item).is_empty else item
    is_log = role.ID in columns and content(table, columns[role.ID]).unique < UNIQUE
    score = fit(table, role.INSPECTED, named) if named else 0
    return named if score > 1 or (is_log and score == WEAK) else None


def _is_year_built(table: Table, columns: Columns) -> bool:
    """Whether a bare "Year" beside each asset's one grade is spread too widely to date it."""
    if table.layout.is_nbi or fit(table, role.INSPECTED, columns[role.INSPECTED]) > WEAK:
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
    has_overall = any(fit(table, role.GRADE, header) for header in scaled if header not in parts)
    if len(parts) > 1 and "us" in map(scales.get, parts) and not has_overall:
        columns.remarks.extend(_other_parts(table, parts, spare))
        return GradeLayout(columns, worst_of=parts)

    # Single letters may be anything, so they are no rival to a column that is a grade by name and by content.
    # Nor are they grades where few rows have one.
    unnamed = [header for header in scaled if not fit(table, role.GRADE, header)]
    letters = [each for each in unnamed if all(len(text) < 2 and text.isalpha() for text in _grades_in(table, each))]
    unlikely = [header for header in letters if named in scales or content(table, header).filled < _SPARSE]
    scaled = [header for header in scaled if header not in unlikely]
    if not (offered := [*scaled[:1], *filter(None, [named]), *columns.rivals.get("grade", ()), *scaled[1:]]):
        return GradeLayout(columns)
    taken, *rivals = dict.fromkeys(offered)
    columns[role.GRADE] = taken
    if taken in letters:
        text = f"{taken!r} is taken as the condition grade, by its letters alone."
        columns.remarks.append(Doubt(text, "grade-column", slot=table.slot))
        return GradeLayout(columns)
    earlier = _dated_alike(table, taken, columns[role.INSPECTED], rivals) if role.INSPECTED in columns else {}
    is_overall = taken in scales and taken not in unnamed and not _names_a_part(taken)
    rivals = [header for header in rivals if header not in earlier and not (is_overall and _names_a_part(header))]
    columns.remarks.extend(rival_guess(table, role.GRADE, taken, rivals))
    if scales.get(taken) == "us" and _names_a_part(taken):
        columns.remarks.extend(_other_parts(table, [taken], spare))
    return GradeLayout(columns, earlier=earlier)


def _by_year(columns: Columns, years: dict[str, int]) -> GradeLayout:
    columns[role.GRADE] = columns[role.INSPECTED] = None
    return GradeLayout(columns, years)


def _stated_layout(table: Table, columns: Columns) -> GradeLayout:
    """Several columns of grades are of years, of ticks, of earlier inspections, or of parts."""
    pieces, stated = table.pieces(columns[role.GRADE]), table.options.means
    if role.INSPECTED in columns and len(dates := table.pieces(columns[role.INSPECTED])) == len(pieces):
        columns[role.GRADE], columns[role.INSPECTED] = pieces[0], dates[0]
        return GradeLayout(columns, earlier=dict(zip(pieces[1:], dates[1:], strict=True)))
    years = {header: year for header in pieces if (year := _year_in(stated.get(header, header)))}
    if len(years) == len(pieces):
        return _by_year(columns, years)
    ticked = {header: grade for header in pieces if (grade := stated.get(header) or _grade_named(table, header))}
    if len(ticked) == len(pieces):
        return GradeLayout(columns, ticked=ticked)
    return GradeLayout(columns, worst_of=tuple(pieces))


def _layout(table: Table, columns: Columns) -> GradeLayout:
    if table.options.columns.get("grade"):
        return GradeLayout(columns) if columns[role.GRADE] in table.cells else _stated_layout(table, columns)
    if table.layout.is_nbi:
        if "condition" in table.cells and not table.states(role.GRADE):
            columns[role.GRADE] = "condition"
        return GradeLayout(columns)
    if years := _year_columns(table):
        return _by_year(columns, years)
    named = columns.pop(role.GRADE)
    if (ticked := _ticked_columns(table)) or table.states(role.GRADE):
        return GradeLayout(columns, ticked=ticked)
    return _one_column(table, columns, named)


def _on_the_dates(table: Table, columns: Columns, earlier: dict[str, str]) -> list[Guess]:
    header = columns.get(role.INSPECTED)
    if not header or table.states(role.INSPECTED) or "inspected" in table.options.units or is_item_90(header):
        return []
    if (held := content(table, header)).years < DATED and held.numbers > MOSTLY:
        text = f"{header!r} holds bare numbers. They were read as dates, but may be ages or serial numbers."
        ages = table.unit_choice("They are ages", "inspected", "age")
        none = table.column_choice("They are not dates", inspected="")
        return [Guess(text, "bare-dates", ages, none, slot=table.slot)]
    dated = [other for other in columns.unused(table)[:300] if holds_dates(table, other)]
    fuller = [other for other in dated if held.filled < MOSTLY * content(table, other).filled]
    rivals = dict.fromkeys([*columns.rivals.get("inspected", ()), *fuller])
    return rival_guess(table, role.INSPECTED, header, [each for each in rivals if each not in earlier.values()])


def find_layout(table: Table) -> GradeLayout:
    def find() -> GradeLayout:
        layout = _layout(table, _asset_columns(table))
        layout.columns.remarks.extend(_on_the_dates(table, layout.columns, layout.earlier))
        return layout

    return table.cached(("grades", table.slot, repr(table.options)), find)


def register_columns(table: Table) -> Columns:
    """Those that say more of each asset: whether it has gone and, failing an id or a year built, its count or age."""
    own = find_layout(table).columns
    ledger = ledger_columns(table)
    found = Columns({})
    # A year of replacement is no end here: the asset goes on under its id.
    if (end := ledger.get(role.REMOVED)) and (table.states(role.REMOVED) or fit(table, role.REMOVED, end) > WEAK):
        found[role.REMOVED] = end
    found[role.STATUS] = ledger.get(role.STATUS)
    found[role.COUNT] = None if role.ID in own else ledger.get(role.COUNT)
    found[role.AGE] = None if role.BUILT in own else column_for(table, role.AGE)
    return found
