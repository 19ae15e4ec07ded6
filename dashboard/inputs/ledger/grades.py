"""The inspection grades in the study's ledger, and the chain that is fitted to them."""

import datetime
import re
from dataclasses import replace
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field, field_validator

from spanlife.core.common import Floats, InputError, Settings, plural
from spanlife.core.condition.chain import PARTS, Chain, Part, TimeToPoor
from spanlife.core.condition.fitting import ConditionModel, fit_condition
from spanlife.core.condition.forecast import BackTest, Stock, back_test
from spanlife.core.options import option
from spanlife.core.reading.inspections.read import SECTION, InspectionRecords, read_inspections
from spanlife.core.reading.inspections.scales import ScaleSettings
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import Note
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.study.ties import About
from spanlife.dashboard.study.workbench import Workbench

EXAMPLE, _EXAMPLE_SIZE = "simulated-inspections.csv", "deck area (m2)"


class GradeOptions(Settings):
    scale: Annotated[ScaleSettings, About("ledger")] = ScaleSettings()
    model: str | None = option(
        None,
        "Model",
        flag="--model PARTS",
        help="plain, or any of misgrading, age and gone, with commas.",
        unset="The parts that the data call for",
    )
    saved_as_plain: Annotated[bool, About("ledger")] = False
    """An older study keeps the plain chain, until its user chooses."""
    years_in_grade: Annotated[tuple[Annotated[float, Field(ge=0.2, le=1000)], ...], About("ledger")] = option(
        (),
        "Years in each grade",
        flag="--years-in-grade A,B,...",
        help="The mean years in each grade above poor, from the best, in place of a fit.",
    )
    year: Annotated[int | None, About("ledger", ledger.EDITIONS)] = option(
        None, "Forecast from", flag="--year YEAR", unset="The last inspection's", ge=1000, le=2200
    )
    size: Annotated[str | None, About("ledger")] = option(
        None,
        "Size",
        flag="--size HEADER",
        unset="None",
        help="A column such as the deck area. Shares are given by it, and unit costs are multiplied by it.",
    )
    first_year: Annotated[int | None, About("ledger", ledger.EDITIONS)] = option(
        None, "Fit on", flag="--fit-on FIRST-LAST", help="The years whose inspections are fitted.", ge=1000, le=2200
    )
    last_year: Annotated[int | None, About("ledger", ledger.EDITIONS)] = option(
        None, "Fit up to", flag="--fit-on FIRST-LAST", ge=1000, le=2200
    )

    @field_validator("model")
    @classmethod
    def _known_parts(cls, model: str | None) -> str | None:
        if model is None:
            return None
        named = [part.strip().lower() for part in model.split(",")]
        if named != ["plain"] and not set(named) <= set(PARTS):
            raise ValueError(f"it must be plain, or any of {', '.join(PARTS)} with commas")
        return ",".join(part for part in ("plain", *PARTS) if part in named)

    @property
    def parts(self) -> tuple[Part, ...] | None:
        """None where they are left to the data."""
        if self.model is None:
            return () if self.saved_as_plain else None
        return tuple(part for part in PARTS if part in self.model.split(","))


def grade_options(bench: Workbench) -> GradeOptions:
    given = bench.study.settings.get(SECTION, {})
    return GradeOptions.parse({name: given[name] for name in GradeOptions.model_fields if name in given})


def _without_departures(found: InspectionRecords) -> InspectionRecords:
    said = "Ids that vanish are taken as transferred."
    if found.assets.get("vanished") is None or found.assets["vanished"].isna().all():
        said = "No id vanishes between editions, so --transferred has no effect."
    return replace(found, assets=found.assets.assign(vanished=np.nan), remarks=(*found.remarks, Note(said)))


def inspections(bench: Workbench) -> InspectionRecords:
    editions = {0: bench.tables_or_example("ledger", EXAMPLE)}
    if len(ledger.slots(bench.study)) > 1:
        editions = {year: (bench.table(slot),) for slot, year in ledger.edition_years(bench.study).items()}
    register = bench.study.options("ledger", RecordSettings) if ledger.slots(bench.study) else RecordSettings()
    arguments = editions, grade_options(bench).scale, register.as_of or register.this_year, register.exclude_built
    found = bench.call("inspections", read_inspections, *arguments)
    if register.vanished_are_transfers:
        found = bench.call("transferred", _without_departures, found)
    bench.note_doubts(found.remarks)
    return found


def _assumed(found: InspectionRecords, years: tuple[float, ...]) -> ConditionModel:
    if len(years) != len(found.states) - 1:
        raise InputError(
            f"Give the years in each grade above poor: one number for each of {', '.join(found.states[:-1])}."
        )
    return ConditionModel(found, Chain.assumed(years), {})


def fitted_with(bench: Workbench, parts: tuple[Part, ...] | None) -> ConditionModel | None:
    options, found = grade_options(bench), inspections(bench)
    name = "chosen chain" if parts is None else "stated chain"
    model = bench.call(
        name, fit_condition, found, parts, options.first_year, options.last_year, label="Fitting the grades"
    )
    if model is None and (options.first_year or options.last_year) and len(found.pairs):
        raise InputError("The years to fit on hold too few pairs of inspections. Widen them.")
    return model


def condition_model(bench: Workbench) -> ConditionModel | None:
    """None where assets have one inspection each, and the user has given no years in grade."""
    options = grade_options(bench)
    if options.years_in_grade:
        return bench.call("assumed chain", _assumed, inspections(bench), options.years_in_grade)
    return fitted_with(bench, options.parts)


def time_to_poor(bench: Workbench) -> TimeToPoor:
    model = condition_model(bench) if ledger.slots(bench.study) else None
    if not (model and (curve := bench.call("time to poor", Chain.curve, model.chain))):
        raise InputError(
            "The time to poor needs your own ledger, with two or more inspections of its assets. See Condition."
        )
    return curve


def chain_test(bench: Workbench, chain: Chain) -> BackTest | None:
    """It tests the chosen years where they leave room for it, and otherwise all."""
    if chain.is_assumed:
        return None
    found = inspections(bench)
    test = bench.call("condition back-test", back_test, found, grade_options(bench).first_year, chain)
    return test or bench.call("whole back-test", back_test, found, None, chain)


def graded_stock(bench: Workbench) -> Stock:
    found = inspections(bench)
    return bench.call("graded stock", Stock.at, found, grade_options(bench).year or usual_year(bench, found))


def described(bench: Workbench) -> str | None:
    return None if ledger.slots(bench.study) else "Simulated inspections of 700 bridges. No figure in them is real."


def size_header(bench: Workbench) -> str | None:
    """The size of a US inventory, and of the example, is its deck area."""
    if stated := grade_options(bench).size:
        return stated
    if not ledger.slots(bench.study):
        return _EXAMPLE_SIZE
    return "deck area" if _has_deck_area(inspections(bench).tables[-1]) else None


def _has_deck_area(table: Table) -> bool:
    return table.layout.is_nbi and "deck area" in table.cells


class Amounts(NamedTuple):
    """A number above zero for each asset of the register."""

    values: Floats
    remarks: tuple[str, ...]


def _amounts(found: InspectionRecords, stock: Stock, header: str) -> Amounts:
    values = found.listing.values(header)
    if not (known := values[stock.assets] > 0).any():
        raise InputError(f"No asset has a number above zero in {header!r}.")
    filled = np.where(values > 0, values, values[stock.assets][known].mean())
    if known.all():
        return Amounts(filled, ())
    lacking = found.assets["id"].to_numpy()[stock.assets[~known]]
    text = f"{header!r} is missing or zero for {plural(len(lacking), 'asset')}, such as {lacking[0]}."
    return Amounts(filled, (f"{text} The others' mean is used.",))


def amounts(bench: Workbench, purpose: str, header: str | None) -> Amounts:
    """Such as sizes. With no column, each is 1."""
    found = inspections(bench)
    if header is None:
        return bench.call("ones", lambda assets: Amounts(np.ones(assets), ()), len(found.assets))
    return bench.call(f"amounts:{purpose}", _amounts, found, graded_stock(bench), header)


def usual_year(bench: Workbench, found: InspectionRecords) -> int:
    """Of the last inspection; or else of the newest asset, or of the file's name if that is later."""
    if np.isfinite(found.time).any():
        return round(float(np.nanmax(found.time)))
    this_year = bench.study.settings.get("ledger", {}).get("this_year") or datetime.date.today().year
    named = [int(year) for year in re.findall(r"(?<!\d)20\d\d(?!\d)", found.tables[-1].title)]
    return int(
        max(
            (year for year in [*found.assets["built"].dropna().unique(), *named] if year <= this_year),
            default=this_year,
        )
    )
