"""Says what a dropped file is, and puts it where its pages look for it."""

import copy
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from spanlife.assets import ASSETS
from spanlife.core.cases import FROM_EXAMPLE
from spanlife.core.common import InputError
from spanlife.core.fatigue.case import FatigueCase
from spanlife.core.reading.case_files import read_case
from spanlife.core.reading.plant.accounts import guess_account_kind
from spanlife.core.reading.recognition import recognise_table
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.reader import read_table
from spanlife.core.reading.tables.table import Table
from spanlife.core.system.case import SystemCase
from spanlife.dashboard.analyses.fatigue import analysis as fatigue
from spanlife.dashboard.analyses.fatigue.inputs import without_service
from spanlife.dashboard.catalogue import forget_about
from spanlife.dashboard.inputs.ledger import source as ledger_source
from spanlife.dashboard.inputs.plant.source import BALANCES
from spanlife.dashboard.study.cases import open_case
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.file import is_study
from spanlife.dashboard.study.origins import marks_with


class Kind(NamedTuple):
    name: str
    slot: str
    """Of the upload; or the section of a case."""
    pages: tuple[str, ...]
    """What can be answered from it. The first is opened."""


STUDY = Kind("a saved study", "", ("findings",))
FATIGUE_CASE = Kind("a fatigue case", "fatigue-case", ("fatigue",))
SYSTEM_CASE = Kind("a system case", "system-case", ("system",))
LEDGER = Kind("a ledger of assets", "ledger", ("survival", "renewal", "risk", "reasons"))
INVENTORY = Kind("an inventory with no removals", "ledger", ("survival", "renewal"))
GRADED_LEDGER = Kind(
    "a ledger with inspection grades", "ledger", ("survival", "condition", "programme", "risk", "renewal")
)
INSPECTIONS = Kind("a list of inspection grades", "ledger", ("condition", "programme", "renewal"))
TREATMENTS = Kind("a list of treatments", "treatments", ("programme",))
PLANT = Kind("a plant ledger", "plant", ("depreciation", "curves"))
LIFE_TABLE = Kind("an observed life table", "plant", ("curves", "depreciation"))
TERMS = Kind("a list of depreciation terms", "terms", ("depreciation",))
TESTS = Kind("a set of fatigue tests", "tests", ("snp",))
RECORD = Kind("a record or histogram of stress", "history", ("fatigue",))
TRUCKS = Kind("a record of trucks", "trucks", ("fatigue",))
LINE = Kind("an influence line", "influence-line", ("fatigue",))
_BY_NAME = {
    "graded ledger": GRADED_LEDGER,
    "ledger": LEDGER,
    "inventory": INVENTORY,
    "inspections": INSPECTIONS,
    "plant": PLANT,
    "life table": LIFE_TABLE,
    "terms": TERMS,
    "treatments": TREATMENTS,
    "tests": TESTS,
    "record": RECORD,
    "trucks": TRUCKS,
    "influence line": LINE,
}
CURVES = Kind("a table of survivor curves", "curve-table", ("curves", "depreciation"))
MAPPING = Kind("a saved mapping", "", ("data",))
TABLES = (LEDGER, INSPECTIONS, TREATMENTS, PLANT, TERMS, TESTS, RECORD, TRUCKS, LINE)


def door_of_table(recognised: str | None) -> Kind | None:
    return _BY_NAME.get(recognised or "")


def door_for(kind: str) -> Kind:
    """For one of the reader's kinds of file."""
    return _BY_NAME.get(kind) or next(each for each in (*TABLES, CURVES) if each.slot == KINDS[kind].slot)


def is_standard(table: Table) -> bool:
    """Whether it is laid out as a template, an example or the US inventory, so that nothing in it is guessed."""
    return table.layout.is_nbi or any(set(table.headers) <= headers for headers in _standard_headers())


@cache
def _standard_headers() -> list[set[str]]:
    paths = [*(ASSETS / "templates").glob("*.csv"), *(ASSETS / "examples").glob("*.csv")]
    found = [set(path.read_text("utf-8").partition("\n")[0].split(",")) for path in paths]
    return [headers for headers in found if headers != {"stress", "cycles"}]  # those head a histogram as well as tests


def recognise(upload: Upload) -> Kind | None:
    """None for a table that could be anything. Raises `InputError` for a file that cannot be read at all."""
    if is_study(upload.data):
        return STUDY
    is_named = upload.name.lower().endswith(".toml")
    with suppress(*(() if is_named else (InputError,))):
        if is_named or b"=" in upload.data[:2000]:
            keys = read_case(upload.data).keys()
            if "mapping" in keys:
                return MAPPING
            return SYSTEM_CASE if keys & {"members", "system", "live_load"} else FATIGUE_CASE
    return door_of_table(recognise_table(read_table(upload.data, name=upload.name)))


def _into_fatigue_case(study: Study, kind: Kind, name: str) -> None:
    """The case's other source of stress is put by, as on the page."""
    case = study.settings.setdefault(fatigue.SECTION, copy.deepcopy(without_service()))
    put_by = study.settings.setdefault(f"{fatigue.SECTION}-put-by", {})
    is_awaited = study.settings.get(fatigue.AWAITED, {}).pop(kind.slot, None)
    if kind is RECORD:
        if "traffic" in case:
            put_by["traffic"] = {key: case.pop(key, None) for key in ("traffic", "influence_line", "simulation")}
        case["history"] = (case.get("history", {}) if is_awaited else {}) | {"file": name}
        return
    if "history" in case:
        put_by["history"] = {"history": case.pop("history")}
        invented = {key: copy.deepcopy(fatigue.example()[key]) for key in ("traffic", "influence_line")}
        case |= invented | {FROM_EXAMPLE: marks_with(case.get(FROM_EXAMPLE, {}), invented)}
    if kind is LINE:
        line = case.get("influence_line", {})
        case["influence_line"] = {key: line[key] for key in line.keys() - {"spans", "section", "near_support"}} | {
            "file": name
        }
        return
    others = ("weight", "classes", "histogram", "model")
    case["traffic"] = {key: value for key, value in case["traffic"].items() if key not in others} | {"records": name}


def take(study: Study, kind: Kind, upload: Upload) -> None:
    """A case or a table, in place of whatever the study had of this kind."""
    if kind in (FATIGUE_CASE, SYSTEM_CASE):
        open_case(study, kind.slot, FatigueCase if kind is FATIGUE_CASE else SystemCase, upload)
        if kind is FATIGUE_CASE:
            fatigue.await_files(study)
    else:
        if kind.slot == "plant":
            study.settings.get("curves", {}).pop("source", None)
        forget_about(study, kind.slot)
        study.put(kind.slot, upload)
        if kind.slot == "ledger":
            ledger_source.start_afresh(study)
        elif kind in (RECORD, TRUCKS, LINE):
            _into_fatigue_case(study, kind, upload.name)


def join(study: Study, kind: Kind, upload: Upload) -> Kind:
    """Beside what the study has: as an edition, as a life table's balances, or else as more of the same.

    Returns the kind, with the pages that the files answer together.
    """
    years = [ledger_source.year_in(each.name) for each in (study.uploads[kind.slot], upload)]
    if kind.slot == "ledger" and all(years) and years[0] != years[1]:
        forget_about(study, ledger_source.EDITIONS)
        ledger_source.add_edition(study, upload)
        return kind._replace(pages=tuple(dict.fromkeys([*kind.pages, "survival", "risk"])))
    both = (study.uploads[kind.slot], upload) if kind.slot == "plant" else ()
    if (by_kind := {guess_account_kind(read_table(each.data)): each for each in both}).keys() == {
        "life table",
        "balances",
    }:
        take(study, LIFE_TABLE, by_kind["life table"])
        study.put(BALANCES, by_kind["balances"])
        return kind._replace(pages=PLANT.pages)
    study.add(kind.slot, upload)
    return kind


def put_beside(study: Study, kind: Kind, upload: Upload) -> str:
    """Without replacing anything. Returns the slot that the file went to."""
    if kind.slot in study.uploads:
        return study.add(kind.slot, upload)
    take(study, kind, upload)
    return kind.slot


def in_the_way(study: Study, kind: Kind) -> str | None:
    """What taking a file of this kind would replace."""
    if kind is STUDY:
        return "your current work" if study.has_work else None
    if kind.slot in study.uploads:
        return repr(study.uploads[kind.slot].name)
    return "your current case" if kind in (FATIGUE_CASE, SYSTEM_CASE) and kind.slot in study.settings else None
