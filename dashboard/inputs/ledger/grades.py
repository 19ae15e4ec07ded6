"""The inspection grades in the study's ledger, and the chain that is fitted to them."""

from collections.abc import Callable
from typing import Annotated, Literal

from spanlife.core.common import InputError, Settings, three_figures
from spanlife.core.condition.chain import Chain, TimeToPoor
from spanlife.core.condition.forecast import BackTest, back_test, chain_of
from spanlife.core.options import option
from spanlife.core.reading.inspections.read import SECTION, SLOT, InspectionRecords, read_inspections
from spanlife.core.reading.inspections.scales import ScaleSettings
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.core.remarks import Doubt, doubts_in, setting
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.study.ties import About
from spanlife.dashboard.study.workbench import Workbench

EXAMPLE = "simulated-inspections.csv"


class GradeOptions(Settings):
    scale: Annotated[ScaleSettings, About("ledger")] = ScaleSettings()
    model: Literal["plain"] | None = option(None, "Model", flag="--model")
    first_year: Annotated[int | None, About("ledger", ledger.EDITIONS)] = option(
        None, "Fit on", flag="--fit-on FIRST-LAST", help="The years whose inspections are fitted.", ge=1000, le=2200
    )
    last_year: Annotated[int | None, About("ledger", ledger.EDITIONS)] = option(
        None, "Fit up to", flag="--fit-on FIRST-LAST", ge=1000, le=2200
    )


def _options(bench: Workbench) -> GradeOptions:
    given = bench.study.settings.get(SECTION, {})
    return GradeOptions.parse({name: given[name] for name in GradeOptions.model_fields if name in given})


def inspections(bench: Workbench) -> InspectionRecords:
    editions = {0: bench.tables_or_example("ledger", EXAMPLE)}
    if len(ledger.slots(bench.study)) > 1:
        editions = {year: (bench.table(slot),) for slot, year in ledger.edition_years(bench.study).items()}
    register = bench.study.options("ledger", RecordSettings) if ledger.slots(bench.study) else RecordSettings()
    arguments = editions, _options(bench).scale, register.as_of or register.this_year, register.exclude_built
    found = bench.call("inspections", read_inspections, *arguments)
    bench.note_doubts(found.remarks)
    return found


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


def chain_test(bench: Workbench) -> BackTest | None:
    """It tests the chosen years where they leave room for it, and otherwise all."""
    found = inspections(bench)
    test = bench.call("condition back-test", back_test, found, _options(bench).first_year)
    return test or bench.call("whole back-test", back_test, found, None)


def _years_to_poor(fitted: Chain) -> str:
    return f"{three_figures(fitted.years_in(slice(None)).value)} years from new to poor"


def on_the_chain(bench: Workbench, fitted: Chain, outcome_of: Callable[[Chain], str] | None = None) -> list[str]:
    """What could overturn the chain, for every page that builds on it. `outcome_of` adds what is at stake there."""
    found, options, test, remarks = inspections(bench), _options(bench), chain_test(bench), list[str]()
    if len(fitted.never_left):
        text = (
            f"No asset ever left the grade {found.states[fitted.never_left[0]]!r} for a worse one. If grades "
            "are copied from year to year, the forecast is too hopeful."
        )
        remarks.append(Doubt(text, "never-left", slot=SLOT))
    if test is None or not test.missed:
        return remarks
    text = (
        f"The back-test missed: a fit up to {test.last_fitted} forecast {test.expected[-1]:,.0f} poor, and there were "
        f"{test.observed[-1]:,.0f}. Upkeep or grading has changed, and may change again."
    )
    if options.first_year:
        return [*remarks, text]
    last = round(found.time.max())
    other = bench.call("recent chain", chain_of, found, last - 5, options.last_year)
    if other and not (len(other.never_left) or len(fitted.never_left)):
        own, theirs = (_years_to_poor(each) + (outcome_of(each) if outcome_of else "") for each in (fitted, other))
        text += f" As fitted: {own}. Fitted on {last - 5}–{last}: {theirs}."
    recent = setting(f"Fit on {last - 5}–{last} only", SECTION, "first_year", last - 5, f"--fit-on {last - 5}-{last}")
    return [*remarks, Doubt(text, "back-test", recent, slot=SLOT)]


def on_the_time_to_poor(bench: Workbench) -> list[str]:
    """For another page that takes it as its curve."""
    found, fitted = inspections(bench), chain(bench)
    poor = int((found.state[found.latest()] == len(found.states) - 1).sum())
    limit = (
        f"The time to poor goes by age alone, not by each asset's present grade: the {poor:,} that are poor already "
        "do not count as due. Condition gives a budget and a ranking from the grades."
    )
    return [*doubts_in(found.remarks), *(on_the_chain(bench, fitted) if fitted else ()), limit]
