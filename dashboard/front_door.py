"""Says what a dropped file is, and puts it where its pages look for it."""

import copy
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from spanlife.core.common import InputError
from spanlife.core.fatigue.case import FatigueCase
from spanlife.core.reading.case_files import read_case
from spanlife.core.reading.fatigue.histogram import histogram_columns
from spanlife.core.reading.fatigue.influence import LINE_ROLES
from spanlife.core.reading.fatigue.signals import channel
from spanlife.core.reading.fatigue.specimens import specimen_columns
from spanlife.core.reading.fatigue.truck_records import lists_trucks
from spanlife.core.reading.inspections.layout import find_layout
from spanlife.core.reading.ledgers.age_columns import lifetime_columns
from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.ledgers.kinds import guess_kind
from spanlife.core.reading.plant.accounts import guess_account_kind
from spanlife.core.reading.plant.terms import terms_columns
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import holds_numbers
from spanlife.core.reading.tables.numbers import read_numbers
from spanlife.core.reading.tables.reader import read_table
from spanlife.core.reading.tables.roles import assign_roles, fit
from spanlife.core.reading.tables.sieve import Sieve
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import doubts_in
from spanlife.core.system.case import SystemCase
from spanlife.dashboard.analyses.fatigue import analysis as fatigue
from spanlife.dashboard.catalogue import forget_about
from spanlife.dashboard.inputs.ledger import source as ledger_source
from spanlife.dashboard.inputs.plant.source import BALANCES
from spanlife.dashboard.study.cases import open_case
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.file import is_study


class Kind(NamedTuple):
    name: str
    slot: str
    """Of the upload; or the section of a case."""
    pages: tuple[str, ...]
    """What can be answered from it. The first is opened."""


STUDY = Kind("a saved study", "", ("home",))
FATIGUE_CASE = Kind("a fatigue case", "fatigue-case", ("fatigue",))
SYSTEM_CASE = Kind("a system case", "system-case", ("system",))
LEDGER = Kind("a ledger of assets", "ledger", ("survival", "renewal", "risk", "reasons"))
INVENTORY = Kind("an inventory with no removals", "ledger", ("survival", "renewal"))
GRADED_LEDGER = Kind("a ledger with inspection grades", "ledger", ("survival", "condition", "risk", "renewal"))
INSPECTIONS = Kind("a list of inspection grades", "ledger", ("condition", "renewal"))
PLANT = Kind("a plant ledger", "plant", ("depreciation", "curves"))
LIFE_TABLE = Kind("an observed life table", "plant", ("curves", "depreciation"))
TERMS = Kind("a list of depreciation terms", "terms", ("depreciation",))
TESTS = Kind("a set of fatigue tests", "tests", ("snp",))
RECORD = Kind("a record or histogram of stress", "history", ("fatigue",))
TRUCKS = Kind("a record of trucks", "trucks", ("fatigue",))
LINE = Kind("an influence line", "influence-line", ("fatigue",))
TABLES = (LEDGER, INSPECTIONS, PLANT, TERMS, TESTS, RECORD, TRUCKS, LINE)


def _is_plant(table: Table, ledger: dict[str, str]) -> Kind | None:
    kind = guess_account_kind(table)
    # An inventory with a year and a cost for each asset would pass for a list of balances.
    if kind == "assets" or table.layout.is_nbi or (kind == "balances" and ("id" in ledger or len(table.headers) > 4)):
        return None
    return LIFE_TABLE if kind == "life table" else PLANT


def _is_fatigue(table: Table) -> Kind | None:
    tests = specimen_columns(table)
    has_stress = role.STRESS in tests or role.MAXIMUM in tests
    if role.CYCLES in tests and has_stress:
        # Tests repeat their stresses or mark their run-outs; a histogram has each class once, in even steps.
        stress = table.sample(tests.get(role.STRESS) or tests[role.MAXIMUM])
        steps = np.diff(read_numbers(Sieve(table), tests.get(role.STRESS) or tests[role.MAXIMUM]))
        is_even = len(set(stress)) == len(stress) > 2 and not np.ptp(steps) > 1e-6 * np.abs(steps).max()
        if role.RUNOUT in tests or role.FAILED in tests or not is_even:
            return TESTS
    if lists_trucks(table):
        return TRUCKS
    if len(assign_roles(table, LINE_ROLES).headers) == 2 or (
        len(table.headers) == 2 and role.POSITION.match(table.headers[0])
    ):
        return LINE
    measured = any(channel(table, header).unit or channel(table, header).measures for header in table.headers[:60])
    return RECORD if measured or (guess_kind(table) == "ledger" and histogram_columns(table, None)) else None


def _table_kind(table: Table) -> Kind | None:
    ledger, terms, grades = ledger_columns(table)[0].headers, terms_columns(table), find_layout(table)
    if role.ACCOUNT in terms and (role.CURVE in terms or role.NET_SALVAGE in terms):
        return TERMS
    if plant := _is_plant(table, ledger):
        return plant
    is_dated = "built" in ledger and ledger["built"] != grades.columns.get(role.INSPECTED)
    # A logger's time stamps are years too, so only a column that is named as the year built rules out fatigue.
    if not (is_dated and fit(table, role.BUILT, ledger["built"]) >= 1) and (found := _is_fatigue(table)):
        return found
    if guess_kind(table) == "age table" or (
        guess_kind(table) == "lifetimes" and len(lifetime_columns(table).headers) > 1
    ):
        return LEDGER
    if grades.has_grades and all(doubt.choices for doubt in doubts_in(grades.guesses)):  # not by its letters alone
        return GRADED_LEDGER if is_dated and "removed" in ledger else INSPECTIONS
    if is_dated:
        return LEDGER if ledger.keys() & {"removed", "status"} else INVENTORY
    return (
        RECORD
        if len(table) > 200 and all(holds_numbers(table, header) for header in table.headers[1:] or table.headers)
        else None
    )


def recognise(upload: Upload) -> Kind | None:
    """None for a table that could be anything. Raises `InputError` for a file that cannot be read at all."""
    if is_study(upload.data):
        return STUDY
    is_named = upload.name.lower().endswith(".toml")
    with suppress(*(() if is_named else (InputError,))):
        if is_named or b"=" in upload.data[:2000]:
            return SYSTEM_CASE if read_case(upload.data).keys() & {"members", "system", "live_load"} else FATIGUE_CASE
    return _table_kind(read_table(upload.data, name=upload.name))


def _into_fatigue_case(study: Study, kind: Kind, name: str) -> None:
    """The case's other source of stress is put by, as on the page."""
    # The example's years served and growth say nothing of the user's structure.
    start = {key: value for key, value in fatigue.example().items() if key != "service"}
    case = study.settings.setdefault(fatigue.SECTION, copy.deepcopy(start))
    put_by = study.settings.setdefault(f"{fatigue.SECTION}-put-by", {})
    is_awaited = study.settings.get(fatigue.AWAITED, {}).pop(kind.slot, None)
    if kind is RECORD:
        if "traffic" in case:
            put_by["traffic"] = {key: case.pop(key, None) for key in ("traffic", "influence_line", "simulation")}
        case["history"] = (case.get("history", {}) if is_awaited else {}) | {"file": name}
        return
    if "history" in case:
        put_by["history"] = {"history": case.pop("history")}
        case |= {key: copy.deepcopy(fatigue.example()[key]) for key in ("traffic", "influence_line")}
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


def in_the_way(study: Study, kind: Kind) -> str | None:
    """What taking a file of this kind would replace."""
    if kind is STUDY:
        return "your current work" if study.has_work else None
    if kind.slot in study.uploads:
        return repr(study.uploads[kind.slot].name)
    return "your current case" if kind in (FATIGUE_CASE, SYSTEM_CASE) and kind.slot in study.settings else None
