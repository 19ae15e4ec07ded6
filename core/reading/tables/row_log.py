"""Keeps account of a table as it is read: the rows that cannot be used, the remarks, and how it was read."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from spanlife.core.common import Bools, Floats, InputError, plural
from spanlife.core.reading.formats.cells import NO_VALUE
from spanlife.core.reading.tables.header_match import Role
from spanlife.core.reading.tables.table import Part, Table, label_key
from spanlife.core.reading.tables.vocabulary import CODED_ROLES, LABELS, role_label
from spanlife.core.reading.tables.words import quoted
from spanlife.core.remarks import MATERIAL, Choice, Doubt, Guess, Note, Remark, Skipped, no_effect

_UNWORKED = "a formula has no stored value"
_AMOUNTS = {"amount", "cost", "count"}
Units = Mapping[str, str | None]


class Lacking(Remark):
    """A cause of setting rows aside that is no fault of the reading: the file does not know."""


class Listed(Remark):
    """A cause that an earlier row log has already remarked on."""


class UsedColumn(NamedTuple):
    role: str
    column: str
    unit: str | None
    values: tuple[str, ...]
    sheet: str | None


class Reading(Note):
    """How one file was read."""

    file = ""
    sheets: tuple[str, ...] = ()
    rows = rows_used = rows_filtered = 0
    columns: tuple[UsedColumn, ...] = ()

    def in_words(self) -> "Reading":
        place = (self.file or "The table") + (f" ({', '.join(self.sheets)})" if self.sheets else "")
        roles = dict.fromkeys(f"{role_label(each.role).lower()} from {each.column!r}" for each in self.columns)
        return self.reworded(f"{place}: {self.rows_used:,} of {plural(self.rows, 'row')} used; {', '.join(roles)}.")


class RowLog:
    """Each row is set aside under the first cause found.

    The cause's own level says what that means: a `Note` is by design, `Lacking` is a warning, and any other cause is a
    fault, which is a doubt once it takes more than a few rows, or a row with much at stake.
    """

    def __init__(self, table: Table) -> None:
        self.table = table
        self.keep: Bools = np.ones(len(table), bool)
        self.warnings = list(table.warnings)
        self.stakes: Floats = np.zeros(len(table))
        """What each row weighs in the answer, such as its money or its removal; infinite where that is unknown."""
        self.material_stake = MATERIAL
        """The share of the stakes whose loss is a doubt."""
        self._faulty: Bools = np.zeros(len(table), bool)
        self._skipped = list(table.skipped)
        self._ends = np.cumsum([len(part.table) for part in table.parts])

    def reject(self, faulty: Bools, cause: str, header: str | None = None) -> int:
        """Set rows aside, quoting their cell in `header`. Returns how many were not set aside already."""
        faulty = faulty & self.keep
        self._skipped += self.listed(faulty, cause, header)
        self.keep[faulty] = False
        self._faulty[faulty] = not isinstance(cause, Remark)
        return int(faulty.sum())

    def listed(self, rows: Bools, cause: str, header: str | None = None) -> list[Skipped]:
        table, indices = self.table, np.flatnonzero(rows)
        if not len(indices):
            return []
        values = table.text(header, table.positions[indices]).to_pylist() if header else [""] * len(indices)
        titles = np.array([part.table.title for part in table.parts] or [""], object)
        places = titles[np.searchsorted(self._ends, indices, "right")]
        return [
            Skipped(row, _UNWORKED if value == NO_VALUE else cause, value[:60], place)
            for row, value, place in zip(table.rows[indices].tolist(), values, places, strict=True)
        ]

    def warn(self, *remarks: str) -> None:
        self.warnings += remarks

    def note(self, text: str) -> None:
        self.warnings.append(Note(text))

    def doubt(self, text: str, topic: str, *choices: Choice) -> None:
        self.warnings.append(Doubt(text, topic, *choices, slot=self.table.slot))

    def guess(self, text: str, topic: str, *choices: Choice) -> None:
        self.warnings.append(Guess(text, topic, *choices, slot=self.table.slot))

    def refuse_if_empty(self) -> None:
        if not self.keep.any():
            cause = _commonest(sorted(self._skipped))
            raise InputError(f"No row can be used. The commonest cause: {cause}. Check the choice of columns.")

    def finish(
        self, headers: Mapping[str, str], units: Units | None = None
    ) -> tuple[tuple[Skipped, ...], tuple[str, ...]]:
        """The rows set aside, and the remarks. `headers` and `units` are by role. Raises if no row is left."""
        self.refuse_if_empty()
        skipped = tuple(sorted(self._skipped, key=lambda entry: (entry.place, entry.row)))
        parts = list(zip(self.table.parts_with(headers), np.split(self.keep, self._ends[:-1]), strict=True))
        remarks = self.warnings + [_on_merged_cells(part, keep) for part, keep in parts if part.table.merged]
        remarks += _idle_statements(self.table, headers) + _idle_layout([part.table for part, _ in parts])
        remarks += self._set_aside(skipped) + _readings(parts, units or {})
        return skipped, tuple(dict.fromkeys(remarks))

    def _is_material(self, faulty_rows: int) -> bool:
        """The faulty rows hold much of what is at stake, or are many."""
        is_weighty = self.stakes[self._faulty].sum() > self.material_stake * self.stakes[self.keep].sum()
        return bool(is_weighty or faulty_rows > MATERIAL * (faulty_rows + self.keep.sum()))

    def _set_aside(self, skipped: tuple[Skipped, ...]) -> list[str]:
        by_level: dict[type, list[Skipped]] = {}
        for entry in skipped:
            by_level.setdefault(type(entry.cause), []).append(entry)
        by_level.pop(Listed, None)
        remarks: list[str] = []
        for level, entries in by_level.items():
            text = f"Set aside: {plural(len(entries), 'row')}. The commonest cause: {_commonest(entries)}."
            if level is str and any(entry.cause == _UNWORKED for entry in entries):
                text += " Open the workbook in a spreadsheet and save it, so that its formulas get their values."
                remarks.append(Doubt(text, "formulas", slot=self.table.slot))
            elif level is str and self._is_material(len(entries)):
                text += " Check the columns, or mend those rows: the answer rests on the others alone."
                remarks.append(Doubt(text, "set-aside", slot=self.table.slot))
            else:
                share = len(entries) / (len(skipped) + int(self.keep.sum()))
                remarks.append((Note if level is Note else Remark)(text).concerning(share))
        return remarks


def _idle_statements(table: Table, headers: Mapping[str, str]) -> list[str]:
    """A stated meaning that changes nothing is said to. One that its column cannot have is refused."""
    stated = {None: table.options.means} | table.options.column_means
    remarks: list[str] = []
    for column, value, meaning in [(key, *pair) for key, own in stated.items() for pair in own.items()]:
        coded = [each for each in CODED_ROLES if each.name in headers and column in (None, headers[each.name])]
        holders = [each for each in coded if _holds(table, headers[each.name], value)]
        if holders and not any(meaning in each.meanings or not each.meanings for each in holders):
            raise InputError(f"{value!r} cannot mean {meaning!r}. It can mean {', '.join(holders[0].meanings)}.")
        if holders or value in table.cells or (column and not coded):
            continue
        others = (header for header in table.headers if label_key(value) in map(label_key, table.sample(header, 5000)))
        if other := None if column else next(others, None):
            remarks.append(Note(f"The meaning of {value!r} has no effect here: {other!r} is not read for codes."))
        else:
            remarks.append(f"No row holds {value!r}, so its meaning, {meaning!r}, has no effect.")
    return remarks


def _idle_layout(tables: Sequence[Table]) -> list[str]:
    notes: list[str] = []
    if not any(table.layout.sheet for table in tables):
        notes += no_effect(tables[0].options, "the file has no sheets", "sheets")
    if not any(table.merged for table in tables):
        notes += no_effect(tables[0].options, "no cell is merged down several rows", "merged")
    return notes


def idle_roles(tables: Sequence[Table], roles: Sequence[Role]) -> list[Note]:
    """For a column or a unit that was stated of a role which this kind of file does not have."""
    own = {*LABELS, *(each.name for each in roles)}
    stated = (pair for table in tables for pair in (*table.options.columns.items(), *table.options.units.items()))
    idle = dict.fromkeys((name, value) for name, value in stated if value and name not in own)
    return [Note(f"{value!r} has no effect here, since the role {name!r} is not read.") for name, value in idle]


def _holds(table: Table, header: str, value: str) -> bool:
    def keys() -> set[str]:
        return {label_key(text) for piece in table.pieces(header) for text in table.distinct(piece)[0]}

    return label_key(value) in table.cached(("keys", header), keys)


def _on_merged_cells(part: Part, keep: Bools) -> str:
    """Repeating a label is safe. Repeating an amount, or all that is read of a row, may count something twice."""
    table = part.table
    text = (
        f"Cells are merged down several rows in {quoted(table.merged)}. Each was read as "
        f"holding for {'its first row alone' if table.options.merged == 'blank' else 'all its rows'}."
    )
    shared = {role: table.is_merged_above(header) for role, header in part.headers.items()}
    own = [~shared[role] & table.mask(header, bool) for role, header in part.headers.items()]
    adds_nothing = np.any([*shared.values()], axis=0) & ~np.any(own, axis=0)
    twice = [adds_nothing, *(shared[role] for role in _AMOUNTS & {*shared})]
    if table.options.merged or not any((rows & keep).any() for rows in twice):
        return Note(text)
    choice = table.choice("Only for its first row", ("merged",), "blank", "--merged blank")
    return Guess(text, "merged-cells", choice, slot=table.slot)


def _commonest(entries: list[Skipped]) -> str:
    cause, count = Counter(entry.cause for entry in entries).most_common(1)[0]
    example = next(entry for entry in entries if entry.cause == cause)
    place = f" of {example.place!r}" if example.place else ""
    value = f": {example.value!r}" if example.value else ""
    return f"{cause} ({plural(count, 'row')}, such as row {example.row}{place}{value})"


def _shortened(cell: str) -> str:
    """The end of a long number may be its exponent."""
    return " ".join((cell if len(cell) <= 24 else f"{cell[:18]}…{cell[-5:]}").split())


def some_values(table: Table, header: str) -> tuple[str, ...]:
    def pick() -> tuple[str, ...]:
        filled = list(dict.fromkeys(_shortened(cell) for cell in table.sample(header, 5000) if cell))
        return tuple(dict.fromkeys(filled[index] for index in (0, len(filled) // 2, -1))) if filled else ()

    return table.cached(("some values", header), pick)


def _readings(parts: list[tuple[Part, Bools]], units: Units) -> list[str]:
    """One for each file."""
    files: dict[tuple[str, str], Reading] = {}
    for (table, headers), keep in parts:
        if table.source:
            reading = files.setdefault((table.source.slot, table.source.name), Reading())
            sheet = table.layout.sheet
            reading.file = table.source.name
            reading.sheets += (sheet,) if sheet else ()
            reading.rows += len(table) + len(table.skipped) + len(table.filtered)
            reading.rows_used += int(keep.sum())
            reading.rows_filtered += len(table.filtered)
            for role, header in headers.items():
                reading.columns += (UsedColumn(role, header, units.get(role), some_values(table, header), sheet),)
    return [reading.in_words() for reading in files.values()]
