"""What each kind of file comes to once it is read: a sentence, a picture, and its remarks."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from spanlife.core.common import plural, three_figures
from spanlife.core.fatigue.loading.fleet import Fleet
from spanlife.core.life.iowa import UPLOADED
from spanlife.core.reading.fatigue.influence import LINE_ROLES, line_columns, read_line
from spanlife.core.reading.fatigue.record import RecordOptions, read_record
from spanlife.core.reading.fatigue.truck_records import read_trucks, truck_columns
from spanlife.core.reading.plant.accounts import read_accounts
from spanlife.core.reading.plant.terms import read_terms
from spanlife.core.reading.tables.joining import one_table
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.treatments import read_treatments
from spanlife.core.remarks import Skipped
from spanlife.dashboard.analyses.fatigue import analysis as fatigue
from spanlife.dashboard.analyses.snp.analysis import specimens
from spanlife.dashboard.inputs.curve.source import curve_set
from spanlife.dashboard.inputs.ledger import grades
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.plant import source as plant
from spanlife.dashboard.study.mappings import family_of
from spanlife.dashboard.study.workbench import Workbench

_TIMES = {1: "once", 2: "about twice", 3: "about three times", 4: "about four times"}
_SECONDS_IN = {"days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}


class AsRead(NamedTuple):
    what: str
    """It goes on from "1,200 rows are"."""
    remarks: Sequence[str]
    skipped: Sequence[Skipped]
    data: Any
    """What the reader gave, for the picture."""
    assets: float | None = None


def _years(values: np.ndarray) -> str:
    first, last = (round(float(end(values))) for end in (np.nanmin, np.nanmax))
    return f"in {first}" if first == last else f"from {first} to {last}"


def _lives(bench: Workbench, slot: str) -> AsRead:
    records = ledger.records(bench)
    lives, built = records.lifetimes, f", built {_years(records.ledger.built)}" if records.ledger else ""
    removed = f"{lives.removed:,.0f} removed" if lives.removed else "none removed"
    window = f" in {records.window}" if records.window and lives.removed else ""
    what = f"{plural(lives.assets, 'asset')}{built}, with {removed}{window}"
    return AsRead(what, records.remarks, records.skipped, records, lives.assets)


def _inspections(bench: Workbench, slot: str) -> AsRead:
    found = grades.inspections(bench)
    latest = found.state[found.latest()]
    times = round(len(found.state) / len(latest))
    when = f" {_years(found.time)}" if np.isfinite(found.time).any() else ", with no date"
    what = (
        f"{plural(len(latest), 'asset')}, each inspected {_TIMES.get(times, f'about {times} times')}{when}. "
        f"At their last inspection {(latest == len(found.states) - 1).sum():,} were poor"
    )
    if len((stock := grades.graded_stock(bench)).rows) < len(latest):
        poor = (stock.state == len(found.states) - 1).sum()
        what += f", and {poor:,} of the {len(stock.rows):,} on the register in {stock.year}"
    return AsRead(what, found.remarks, found.skipped, found, len(latest))


def _plant(bench: Workbench, slot: str) -> AsRead:
    is_balances = slot == plant.BALANCES
    found = bench.call(slot, read_accounts, bench.table(slot), "balances") if is_balances else plant.accounts(bench)
    until = f", up to {found.last_year}" if found.last_year else ""
    return AsRead(f"the books of {plural(len(found.by_name), 'account')}{until}", found.warnings, found.skipped, found)


def _terms(bench: Workbench, slot: str) -> AsRead:
    terms, remarks = read_terms(bench.table(slot))
    return AsRead(f"the terms of {plural(len(terms), 'account')}", remarks, (), terms)


def _treatments(bench: Workbench, slot: str) -> AsRead:
    found = read_treatments(bench.table(slot))
    return AsRead(plural(len(found.rows), "treatment"), found.remarks, (), found.rows)


def _curves(bench: Workbench, slot: str) -> AsRead:
    curves, remarks = curve_set(bench)
    own = {label: curve for label, curve in curves.items() if curve.standing == UPLOADED}
    return AsRead(f"{plural(len(own), 'survivor curve')}", remarks, (), own)


def _tests(bench: Workbench, slot: str) -> AsRead:
    tests = specimens(bench)
    low, high = (three_figures(end(tests.stress_range)) for end in (np.min, np.max))
    runouts = plural(tests.runout.sum(), "run-out")
    what = f"{plural(len(tests.cycles), 'test')} at ranges from {low} to {high} MPa, with {runouts}"
    return AsRead(what, tests.warnings, tests.skipped, tests)


def _duration(seconds: float) -> str:
    """In the largest unit of which there are two."""
    unit = next((unit for unit, length in _SECONDS_IN.items() if seconds >= 2 * length), "seconds")
    return f"{three_figures(seconds / _SECONDS_IN[unit])} {unit}"


def _record(bench: Workbench, slot: str) -> AsRead:
    spec = bench.study.settings.get(fatigue.SECTION, {}).get("history", {})
    options = RecordOptions.parse({key: spec[key] for key in RecordOptions.model_fields if key in spec})
    record = bench.call("record as read", read_record, fatigue.record_files(bench), options, label="Reading the record")
    gauges, seconds = plural(len(record.gauges), "gauge"), record.gauges[0].seconds
    what = f"a {'histogram' if record.is_histogram else 'record'} of {gauges}"
    if seconds:
        what += f", over {_duration(seconds)}"
    return AsRead(what, record.warnings, record.skipped, record)


def _fleet(tables: Sequence[Table]) -> Fleet:
    return read_trucks(one_table(tables, truck_columns))


def _trucks(bench: Workbench, slot: str) -> AsRead:
    fleet = bench.call("trucks as read", _fleet, bench.tables("trucks"))
    gross = np.add.reduceat(fleet.loads, fleet.first_axle[:-1])
    what = f"{plural(fleet.kinds, 'truck')}, of {three_figures(gross.min())} to {three_figures(gross.max())} kN"
    return AsRead(what, fleet.warnings, fleet.skipped, gross)


def _line(bench: Workbench, slot: str) -> AsRead:
    modulus = bench.study.settings.get(fatigue.SECTION, {}).get("influence_line", {}).get("section_modulus")
    line = read_line(one_table(bench.tables(slot), line_columns, *LINE_ROLES), modulus)
    return AsRead(f"an influence line {three_figures(line.length)} m long", line.warnings, (), line)


_BY_FAMILY: dict[str, Callable[[Workbench, str], AsRead]] = {
    "ledger": _lives,
    "plant": _plant,
    "terms": _terms,
    "treatments": _treatments,
    "curve-table": _curves,
    "tests": _tests,
    "history": _record,
    "trucks": _trucks,
    "influence-line": _line,
}


def as_read(bench: Workbench, slot: str, kind: str) -> AsRead:
    """Of all the files that are read as one with this one. Raises `InputError` where they cannot be read so."""
    return (_inspections if kind == "inspections" else _BY_FAMILY[family_of(slot)])(bench, slot)
