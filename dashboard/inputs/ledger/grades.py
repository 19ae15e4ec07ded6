"""The inspection grades in the study's ledger, and the chain that is fitted to them."""

from typing import Annotated

from pydantic import Field

from spanlife.core.common import InputError, Settings
from spanlife.core.condition.chain import Chain, TimeToPoor
from spanlife.core.condition.forecast import chain_of
from spanlife.core.condition.inspections import SECTION, Inspections, read_inspections
from spanlife.core.condition.scales import ScaleSettings
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.study.ties import About
from spanlife.dashboard.study.workbench import Workbench

EXAMPLE = "simulated-inspections.csv"


class GradeOptions(Settings):
    scale: Annotated[ScaleSettings, About("ledger")] = ScaleSettings()
    first_year: Annotated[int | None, About("ledger", ledger.EDITIONS)] = Field(None, ge=1000, le=2200)
    last_year: Annotated[int | None, About("ledger", ledger.EDITIONS)] = Field(None, ge=1000, le=2200)
    """The years to fit on."""


def _options(bench: Workbench) -> GradeOptions:
    given = bench.study.settings.get(SECTION, {})
    return GradeOptions.parse({name: given[name] for name in GradeOptions.model_fields if name in given})


def inspections(bench: Workbench) -> Inspections:
    editions = {0: bench.tables_or_example("ledger", EXAMPLE)}
    if len(ledger.slots(bench.study)) > 1:
        editions = {year: (bench.table(slot),) for slot, year in ledger.edition_years(bench.study).items()}
    dates = bench.study.settings.get("ledger", {})
    now = dates.get("as_of") or dates.get("this_year") if ledger.slots(bench.study) else None
    return bench.call("inspections", read_inspections, editions, _options(bench).scale, now)


def chain(bench: Workbench) -> Chain | None:
    options = _options(bench)
    return bench.call("chain", chain_of, inspections(bench), options.first_year, options.last_year)


def time_to_poor(bench: Workbench) -> TimeToPoor:
    fitted = chain(bench) if ledger.slots(bench.study) else None
    if not (fitted and (curve := bench.call("time to poor", Chain.curve, fitted))):
        raise InputError(
            "The time to poor needs your own ledger, with two or more inspections of its assets. See Condition."
        )
    return curve
