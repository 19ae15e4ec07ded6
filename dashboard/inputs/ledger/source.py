"""The asset ledger of a study: an upload, several editions, or an example."""

import datetime
import re
from typing import Annotated, Any

from spanlife.core.common import InputError, Settings
from spanlife.core.reading.ledgers.editions import DerivedLedger, read_editions
from spanlife.core.reading.ledgers.kinds import records_from
from spanlife.core.reading.ledgers.records import Records, RecordSettings
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.ties import About, Sections
from spanlife.dashboard.study.workbench import Workbench

NIIGATA = "niigata-steel.csv"
SIMULATED = "simulated-bridges.csv"
EXAMPLES = {
    NIIGATA: "Steel bridges of Niigata prefecture, from Iizuka (1987), Table 2.",
    SIMULATED: "A simulated bridge ledger, with removals from 2005 to 2024. No figure in it is real.",
}
_EXAMPLE_SETTINGS = {SIMULATED: {"first_year": 2005, "last_year": 2024}}

EDITIONS = "editions"
"""Stands for the further editions, as a file that a setting can speak of."""


class _Window(Settings):
    first_year: Annotated[int | None, About(EDITIONS)] = None
    last_year: Annotated[int | None, About(EDITIONS)] = None


SECTIONS: Sections = {"ledger": Annotated[_Window, About("ledger")], EDITIONS: Annotated[dict, About("ledger")]}


def slots(study: Study) -> list[str]:
    """The ledger's slot, then those of further editions."""
    editions = sorted(slot for slot in study.uploads if slot.startswith("edition-"))
    return ["ledger", *editions] if "ledger" in study.uploads else []


def section(study: Study, example: str) -> str:
    """An example has settings of its own, so that its window is never applied to an upload."""
    return "ledger" if slots(study) else f"example:{example.removesuffix('.csv')}"


def described(study: Study, example: str) -> str | None:
    return None if slots(study) else EXAMPLES[example]


def _editions(bench: Workbench) -> tuple[DerivedLedger, Records] | None:
    study = bench.study
    if len(slots(study)) < 2:
        return None
    tables = {year: bench.table(slot) for slot, year in edition_years(study).items()}
    return bench.call("editions", read_editions, tables, study.options("ledger", RecordSettings))


def year_in(name: str) -> int | None:
    return int(found[0]) if (found := re.search(r"(?<!\d)(19|20)\d\d(?!\d)", name)) else None


def add_edition(study: Study, upload: Upload) -> None:
    study.put(f"edition-{len(slots(study))}", upload)
    for slot in slots(study):
        if year := year_in(study.uploads[slot].name):
            study.settings.setdefault(EDITIONS, {}).setdefault(slot, year)


def drop_editions(study: Study) -> None:
    for slot in [slot for slot in study.uploads if slot.startswith("edition-")]:
        study.put(slot, None)
    study.settings.pop(EDITIONS, None)


def start_afresh(study: Study) -> None:
    """Once the ledger has been replaced or removed."""
    drop_editions(study)
    if "ledger" in study.uploads:
        study.settings.setdefault("ledger", {})["this_year"] = datetime.date.today().year


def edition_years(study: Study) -> dict[str, int]:
    """By slot."""
    years: dict[str, Any] = {slot: study.settings.get(EDITIONS, {}).get(slot) for slot in slots(study)}
    if undated := [study.uploads[slot].name for slot, year in years.items() if not isinstance(year, int)]:
        raise InputError(f"Give the year of the edition {undated[0]!r}.")
    if len(set(years.values())) < len(years):
        raise InputError("Two editions have the same year. Give each its own.")
    return years


def derived(bench: Workbench) -> DerivedLedger | None:
    return found[0] if (found := _editions(bench)) else None


def records(bench: Workbench, example: str = NIIGATA) -> Records:
    if editions := _editions(bench):
        found = editions[1]
    else:
        name = section(bench.study, example)
        defaults = {} if slots(bench.study) else _EXAMPLE_SETTINGS.get(example, {})
        settings = RecordSettings.parse(defaults | bench.study.settings.get(name, {}))
        found = bench.call(f"records:{name}", records_from, bench.tables_or_example("ledger", example), settings)
    bench.note_doubts(found.remarks)
    return found


def usual_year(bench: Workbench, records: Records) -> int:
    """The ledger's last year; for a table with no calendar years, the year of its upload."""
    uploaded = bench.study.settings.get("ledger", {}).get("this_year")
    return records.window.last if records.window else uploaded or datetime.date.today().year


def settings(bench: Workbench, example: str) -> dict[str, Any]:
    found, study = records(bench, example), bench.study
    worked_out = {"kind": found.kind, "window": found.window and str(found.window), "columns": found.columns.headers}
    chosen = worked_out | study.settings.get(section(study, example), {})
    return {"ledger": chosen, "editions": study.settings.get("editions", {})} | bench.reading(*slots(study))
