"""Hands each part of a stated mapping to whichever of a command's files it speaks of."""

from collections.abc import Callable, Sequence
from typing import Any

from spanlife.core.common import InputError
from spanlife.core.reading.tables.header_match import Role
from spanlife.core.reading.tables.joining import chosen_tables
from spanlife.core.reading.tables.kinds import EDITION_ROLES, KINDS
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.roles import column_named
from spanlife.core.reading.tables.table import label_key
from spanlife.dashboard.commands.files import MAPPING
from spanlife.dashboard.commands.flags import Given, flags_of, settings_from
from spanlife.dashboard.study.mappings import SavedMapping, family_of, read_mappings
from spanlife.dashboard.study.workbench import Workbench

_FAMILIES = ("ledger", "plant", "tests", "history", "trucks", "influence-line", "terms", "treatments", "curve-table")
"""The first that a command has is its main file, to which the options of the format go."""


def _roles_of(family: str) -> list[Role]:
    """Plant accounts may come from any kind of ledger."""
    families = (family, "ledger") if family == "plant" else (family,)
    roles = [each for kind in KINDS.values() if kind.slot in families for each in kind.roles]
    return [*roles, *EDITION_ROLES] if "ledger" in families else roles


class _Router:
    def __init__(self, bench: Workbench) -> None:
        self.bench = bench
        # The files of a record share one mapping, and are read one at a time.
        self.slots = [slot for slot in bench.study.uploads if not slot.startswith("history-and")]
        first = min(self.slots, key=lambda slot: _FAMILIES.index(family_of(slot)))
        self.main = [slot for slot in self.slots if family_of(slot) == family_of(first) and slot != "balances"]

    def put(self, slots: Sequence[str], part: str, key: str, value: Any) -> None:
        for slot in slots:
            self.bench.study.settings.setdefault(f"file:{slot}", {}).setdefault(part, {})[key] = value

    def with_role(self, name: str) -> list[str]:
        if slots := [slot for slot in self.slots if name in (each.name for each in _roles_of(family_of(slot)))]:
            return slots
        known = dict.fromkeys(each.name for slot in self.slots for each in _roles_of(family_of(slot)))
        raise InputError(f"{name!r} is not a column role of these files. Their roles: {', '.join(known)}.")

    def main_of(self, slots: Sequence[str]) -> list[str]:
        return [slot for slot in slots if slot in self.main] or list(slots)

    def those(self, slots: Sequence[str], has_it: Callable[[str], bool]) -> list[str]:
        """Where no file has it, the main one gets it, and its reader says so."""
        return (len(slots) > 1 and list(filter(has_it, slots))) or self.main_of(slots)

    def with_header(self, slots: Sequence[str], header: str) -> list[str]:
        if not header or header.isdecimal():
            return self.main_of(slots)
        return self.those(
            slots, lambda slot: any(column_named(each, header) for each in chosen_tables([self.bench.table(slot)]))
        )

    def holds(self, slot: str, value: str) -> bool:
        table = self.bench.table(slot)
        cells = (text for header in table.headers for text in table.distinct(header)[0])
        return value in table.cells or label_key(value) in map(label_key, cells)

    def apply_saved(self, mappings: Sequence[SavedMapping]) -> None:
        """Each file takes the mapping with most of its headers."""
        used = False
        for slot in self.slots:
            upload = self.bench.study.uploads[slot]
            fitting = [each for each in mappings if each.family in (None, family_of(slot))]
            if len(fitting) > 1 or len(self.slots) > 1:
                shared = [
                    len(each.headers_of(upload) & set(each.headers)) / max(len(each.headers), 1) for each in fitting
                ]
                fitting = [each for each, share in zip(fitting, shared, strict=True) if share == max(shared) > 0.5]
            if fitting:
                fitting[0].apply(self.bench.study, slot)
                used = True
        if not used:
            raise InputError("The mapping is for another kind of file than these, or for other headers.")


def state_mapping(bench: Workbench, given: Given) -> None:
    """A saved mapping fills in what the options leave open."""
    stated = settings_from(flags_of(ReadOptions, ""), given)
    if not bench.study.uploads:
        if stated or MAPPING.keyword in given:
            raise InputError("Options for reading a file have no effect, since this case names no file.")
        return
    router, parts = _Router(bench), {name: stated.pop(name, {}) for name in ("columns", "units", "means", "where")}
    for slot in router.main:
        bench.study.settings.setdefault(f"file:{slot}", {}).update(stated)
    if MAPPING.keyword in given:
        router.apply_saved(read_mappings(given[MAPPING.keyword].data))
    for name, header in parts["columns"].items():
        slots = router.with_header(router.with_role(name), header)
        router.put(slots, "columns", name, header)
        for slot in slots:
            _give_way(bench.study.settings[f"file:{slot}"], name, header, parts["columns"])
    for name, unit in parts["units"].items():
        router.put(router.with_role(name), "units", name, unit)
    for value, meaning in parts["means"].items():
        slots = router.those(router.slots, lambda slot, value=value: router.holds(slot, value))  # type: ignore[misc]
        router.put(slots, "means", value, meaning)
    for header, values in parts["where"].items():
        slots = router.with_header(router.slots, header)
        if any(slot.startswith("edition-") for slot in router.slots) and set(slots) & set(router.main):
            slots = list(
                dict.fromkeys([*slots, *router.main])
            )  # an edition that went unfiltered would seem to gain assets
        router.put(slots, "where", header, values)


def _give_way(mapping: dict[str, Any], name: str, header: str, stated: dict[str, str]) -> None:
    """A saved mapping's other role for this column yields to the option."""
    for own in mapping.get("sheet_columns", {}).values():
        own.pop(name, None)
    for other, taken in mapping["columns"].items():
        if taken == header and other not in stated:
            mapping["columns"][other] = ""
