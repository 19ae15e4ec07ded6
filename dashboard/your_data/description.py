"""One file as it is read: its mapping in full, its columns' profiles, and where its rows went."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from spanlife.core.common import InputError, plural
from spanlife.core.reading.fatigue.histogram import histogram_columns
from spanlife.core.reading.inspections.layout import find_layout
from spanlife.core.reading.inspections.scales import NOT_INSPECTED, is_blank
from spanlife.core.reading.ledgers.events import lists_events_of
from spanlife.core.reading.ledgers.kinds import guess_kind, is_inspection_log
from spanlife.core.reading.plant.accounts import guess_account_kind
from spanlife.core.reading.profile import MOST_VALUES
from spanlife.core.reading.proposal import Coded, Headers, propose_columns, propose_meanings
from spanlife.core.reading.recognition import recognise_table
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.numbers import is_number
from spanlife.core.reading.tables.row_log import Reading
from spanlife.core.reading.tables.table import Table, label_key
from spanlife.dashboard.inputs.ledger import grades
from spanlife.dashboard.study.mappings import SavedMapping, family_of, saved_mapping
from spanlife.dashboard.study.workbench import Workbench
from spanlife.dashboard.your_data.readings import AsRead, as_read

_PLAIN_GRADES = ("good", "fair", "poor")


def _ledger_kind(bench: Workbench, slot: str, table: Table) -> str:
    others = [bench.table(each) for each in bench.study.slots("ledger") if each != slot]
    if slot.startswith("ledger") and others and is_inspection_log(table):
        return "inspections"
    if slot.startswith("ledger") and any(lists_events_of(other, table) for other in others):
        return "events"
    if kind := bench.study.settings.get("ledger", {}).get("kind"):
        return str(kind)
    # A register may have grades too, but a list of its events is there to give it lives.
    if any(lists_events_of(table, other) and not is_inspection_log(other) for other in others):
        return "ledger"
    return "inspections" if recognise_table(table) == "inspections" else guess_kind(table)


def kind_of(bench: Workbench, slot: str) -> str:
    family = family_of(slot)
    kinds = [name for name, kind in KINDS.items() if kind.slot == family]
    with suppress(InputError):
        table, settings = bench.table(slot), bench.study.settings
        if table.options.kind in kinds:
            return str(table.options.kind)
        if family == "ledger":
            return _ledger_kind(bench, slot, table)
        if family == "plant":
            return (
                "balances"
                if slot == "balances"
                else settings.get("curves", {}).get("kind") or guess_account_kind(table)
            )
        if family == "history":
            stated = settings.get("fatigue-case", {}).get("history", {}).get("kind")
            return "histogram" if histogram_columns(table, stated) else "record"
    return kinds[0]


@dataclass(frozen=True, eq=False)
class SheetMapping:
    """One table of a file, with every role and coded value as it is read."""

    table: Table
    columns: Headers
    coded: dict[str, Coded]

    def role_of(self, header: str) -> str | None:
        return next((name for name, taken in self.columns.items() if header in self.table.pieces(taken)), None)

    def counts(self, header: str) -> Counter[str]:
        """Of the values under a header that may be combined."""
        counts: Counter[str] = Counter()
        for piece in self.table.pieces(header) if header else ():
            texts, codes = self.table.distinct(piece)
            counts.update(dict(zip(texts, np.bincount(codes, minlength=len(texts)).tolist(), strict=True)))
        return counts


@dataclass(frozen=True, eq=False)
class Description:
    bench: Workbench
    slot: str
    kind: str
    read: AsRead | None
    refusal: str
    """Why there is no reading, if there is none."""

    @property
    def name(self) -> str:
        return self.bench.study.uploads[self.slot].name

    @cached_property
    def readings(self) -> list[Reading]:
        return [each for each in (self.read.remarks if self.read else ()) if isinstance(each, Reading)]

    @cached_property
    def sheets(self) -> list[SheetMapping]:
        """Those in use. None where not even the file's cells can be read."""
        try:
            table = self.bench.table(self.slot)
        except InputError:
            return []
        assert table.source is not None
        own = [each for each in self.readings if each.file == self.name]
        names = (own and own[0].sheets) or table.source.options.chosen_sheets
        tables = [table.source.read(table.source.options, name) for name in names] or [table]
        return [self._mapping_of(each, own) for each in tables]

    def _mapping_of(self, table: Table, readings: list[Reading]) -> SheetMapping:
        columns = propose_columns(table, self.kind)
        # Editions are matched on an id that only all of them together can show.
        for used in (used for reading in readings for used in reading.columns):
            if used.role == "id" and "id" in columns and used.sheet == table.layout.sheet:
                columns["id"] = used.column
        coded = propose_meanings(table, columns) if all(map(table.has, filter(None, columns.values()))) else {}
        if (header := columns.get("grade")) and table.has(header):
            coded |= self._grades(table, header)
        return SheetMapping(table, columns, coded)

    def _grades(self, table: Table, header: str) -> dict[str, Coded]:
        """An index is cut, so only its values that are no numbers need a meaning."""
        layout, found = find_layout(table), None
        with suppress(InputError):
            found = grades.inspections(self.bench)
        states = (*(found.states if found else ()), *_PLAIN_GRADES, NOT_INSPECTED)
        choices, stated = tuple(dict.fromkeys(states)), table.meanings(header)
        if layout.ticked:
            return {"": Coded({name: table.options.means.get(name, "") for name in layout.ticked}, choices)}
        values = list(dict.fromkeys(text for piece in table.pieces(header) for text in table.distinct(piece)[0]))
        if len(values) > MOST_VALUES:
            values = [text for text in values if not is_number(text)][:MOST_VALUES]
        known = dict(found.meanings) if found else {text: NOT_INSPECTED for text in values if is_blank(text)}
        meanings = {text: known.get(text) or stated.get(label_key(text), "") for text in sorted(values) if text}
        return {header: Coded(meanings, choices)} if meanings else {}

    @property
    def rows(self) -> int:
        """In all the files that are read as one."""
        tables = [sheet.table for sheet in self.sheets]
        own = sum(len(table) + len(table.skipped) + len(table.filtered) for table in tables)
        return sum(each.rows for each in self.readings) or own

    @property
    def sentence(self) -> str:
        if not self.read:
            return ""
        rows = f"{plural(self.rows, 'row')} {'is' if self.rows == 1 else 'are'} {self.read.what}."
        if self.kind == "events":
            return f"It lists {plural(sum(len(each.table) for each in self.sheets), 'event')}. The ledger's {rows}"
        return rows

    def row_counts(self) -> dict[str, int]:
        """They add up to `rows`."""
        if not (self.read and self.readings):
            return {}
        used = sum(each.rows_used for each in self.readings)
        filtered = sum(each.rows_filtered for each in self.readings)
        # A row is counted once, and a derived ledger's own rows are not the files'.
        causes = Counter({(entry.place, entry.row): str(entry.cause) for entry in self.read.skipped}.values())
        aside = {f"Set aside: {cause}": count for cause, count in causes.most_common()}
        if sum(aside.values()) > self.rows - used - filtered:
            used = self.rows - filtered - sum(aside.values())
        rest = self.rows - used - filtered - sum(aside.values())
        counts = {"Used": used, "Left out by your filter": filtered, **aside, "Set aside, as the notes say": rest}
        return {label: count for label, count in counts.items() if count or label == "Used"}

    def in_full(self) -> SavedMapping:
        """With all that was proposed stated."""
        first = self.sheets[0].table
        assert first.source is not None
        stated: dict[str, Any] = first.source.options.model_dump() | {"kind": self.kind}
        for sheet in self.sheets:
            if len(self.sheets) > 1:
                stated["sheet_columns"][sheet.table.layout.sheet] = sheet.columns
            else:
                stated |= {"columns": sheet.columns, "sheet_columns": {}}
            for header, coded in sheet.coded.items():
                place = stated["column_means"].setdefault(header, {}) if header else stated["means"]
                place.update({value: each for value, each in coded.meanings.items() if each and value not in place})
        if len(self.sheets) > 1:
            stated["sheets"] = [sheet.table.layout.sheet for sheet in self.sheets]
        return saved_mapping(self.bench.study, self.slot, first.headers, ReadOptions.parse(stated))


def describe(bench: Workbench, slot: str) -> Description:
    kind = kind_of(bench, slot)
    try:
        return Description(bench, slot, kind, as_read(bench, slot, kind), "")
    except InputError as error:
        return Description(bench, slot, kind, None, str(error))
