"""Changes to a file's mapping. Each changes one thing, and leaves the rest as it was shown."""

from typing import Any

from spanlife.core.reading.proposal import propose_columns
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.dashboard import front_door
from spanlife.dashboard.catalogue import forget_about
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.mappings import OF_THE_FORMAT, family_of
from spanlife.dashboard.your_data.description import Description, SheetMapping


def _stated(study: Study, slot: str) -> dict[str, Any]:
    return study.settings.setdefault(f"file:{slot}", {})


def set_role(shown: Description, sheet: SheetMapping, header: str, name: str | None, joins: bool = False) -> None:
    """The column takes this role, or none. With `joins`, it plays it beside the columns that do now."""
    table, columns = sheet.table, {}
    for role in KINDS[shown.kind].roles:
        pieces = [piece for piece in table.pieces(sheet.columns[role.name]) if piece and piece != header]
        if role.name == name:
            pieces = [*pieces, header] if joins else [header]
        columns[role.name] = "+".join(pieces)
    set_columns(shown, sheet, columns)


def _least_to_state(kind: str, sheet: SheetMapping, columns: dict[str, str]) -> dict[str, str]:
    """What changes, and what would then be guessed anew. The other roles stay guesses, and so keep their doubts."""
    before = sheet.table.options.columns
    least = {name: header for name, header in columns.items() if name in before or header != sheet.columns[name]}
    while True:
        proposed = propose_columns(sheet.table.with_columns(least), kind)
        moved = {name: header for name, header in columns.items() if name not in least and proposed[name] != header}
        if not moved:
            return least
        least |= moved


def set_columns(shown: Description, sheet: SheetMapping, columns: dict[str, str]) -> None:
    stated, table = _stated(shown.bench.study, shown.slot), sheet.table
    stated["kind"], least = shown.kind, _least_to_state(shown.kind, sheet, columns)
    if len(table.layout.sheets) > 1:
        stated.setdefault("sheet_columns", {})[table.layout.sheet] = least
    else:
        stated["columns"] = least
    # A unit or a meaning goes with the column that it was said of.
    for name in [name for name, header in columns.items() if header != sheet.columns[name]]:
        if not set(table.pieces(columns[name])) & set(table.pieces(sheet.columns[name])):
            stated.get("units", {}).pop(name, None)
        stated.get("column_means", {}).pop(sheet.columns[name], None)


def set_meaning(shown: Description, header: str, value: str, meaning: str | None) -> None:
    stated = _stated(shown.bench.study, shown.slot)
    stated.get("means", {}).pop(value, None)
    place = stated.setdefault("column_means", {}).setdefault(header, {}) if header else stated.setdefault("means", {})
    place.pop(value, None)
    if meaning:
        place[value] = meaning


def set_kind(study: Study, slot: str, kind: str) -> str:
    """Returns the file's slot, which may now be another. What was said of its columns no longer holds."""
    of_the_format = {key: value for key, value in _stated(study, slot).items() if key in OF_THE_FORMAT}
    if KINDS[kind].slot != family_of(slot):
        upload = study.uploads[slot]
        forget_about(study, slot)
        study.remove(slot)
        slot = front_door.put_beside(study, front_door.door_for(kind), upload)
    # Older studies keep the kind with the analysis's settings.
    study.settings.get({"ledger": "ledger", "plant": "curves"}.get(slot, ""), {}).pop("kind", None)
    if slot == "history":
        study.settings.get("fatigue-case", {}).get("history", {}).pop("kind", None)
    study.settings[f"file:{slot}"] = of_the_format | {"kind": kind}
    return slot
