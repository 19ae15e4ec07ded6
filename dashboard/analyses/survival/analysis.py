"""Survival curves from the study's ledger."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from spanlife.core.common import Settings
from spanlife.core.life.choice import CurveChoice
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life.goodness import fit_doubts
from spanlife.core.life.mixture import MixtureFit, fit_mixture
from spanlife.core.options import option
from spanlife.core.reading.ledgers.editions import DerivedLedger
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.survival.analysis import Cohort, SurvivalResult, analyse_survival
from spanlife.dashboard.inputs.curve.source import chosen_curve, on_the_curve
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.study.ties import About, Sections
from spanlife.dashboard.study.workbench import Workbench


class Options(Settings):
    example: Literal["niigata-steel.csv", "simulated-bridges.csv"] = option("niigata-steel.csv", "Example")
    group: Annotated[str | None, About("ledger")] = option(
        None, "Compare groups by", flag="--group HEADER", unset="No groups"
    )
    start_age: Annotated[float, About("ledger")] = option(
        0,
        "Start the observed curve at age",
        help="Use it when one removal among very few young assets pulls the observed curve down. Fits do not change.",
        flag="--start-age AGE",
        ge=0,
    )
    curve: Annotated[CurveChoice, About("ledger", "editions")] = option(
        CurveChoice(),
        "Curve for the life table",
        flag="--curve CURVE",
        help="An Iowa curve and its average life (R3-75), or weibull:SHAPE,SCALE.",
    )
    mixture: bool = option(
        False, "Also fit a mixture of two Weibulls", help="For a stock in which some assets go early.", flag="--mixture"
    )
    asset_age: Annotated[float | None, About("ledger")] = option(None, "An asset now aged", ge=0)


SECTIONS: Sections = {"survival": Options, **ledger.SECTIONS}


@dataclass(frozen=True)
class Outcome:
    records: Records
    result: SurvivalResult
    mixture: MixtureFit | None
    options: Options
    derived: DerivedLedger | None
    example: str | None
    section: str
    """Where the study keeps this ledger's settings."""
    on_assumed: list[str]

    @property
    def warnings(self) -> list[str]:
        mixture = self.mixture.warnings if self.mixture else ()
        on_fit = (
            fit_doubts(self.result.overall.fits, self.section) if _family_is_open(self.records, self.result) else []
        )
        # Doubts on the reading come first, since settling them may end the doubt on the fit.
        return [*self.result.overall.warnings, *self.records.remarks, *on_fit, *mixture, *self.on_assumed]


def _family_is_open(records: Records, result: SurvivalResult) -> bool:
    return not (records.settings.family or result.overall.assumed)


def _analysed(records: Records, group: str | None, start_age: float, curve: SurvivalCurve | None) -> SurvivalResult:
    return analyse_survival(records, records.group_labels(group), start_age, curve, records.family)


def run(bench: Workbench) -> Outcome:
    options = bench.study.options("survival", Options)
    records = ledger.records(bench, options.example)
    result = bench.call(
        "survival",
        _analysed,
        records,
        options.group,
        options.start_age,
        chosen_curve(bench, "survival", options.curve),
    )
    if _family_is_open(records, result):
        bench.call("families", Cohort.compare_families, result.overall, label=ledger.COMPARING)
    mixture = None
    if options.mixture:
        mixture = bench.call(
            "mixture", fit_mixture, result.overall.lifetimes, result.overall.weibull, label="Fitting the mixture"
        )
    return Outcome(
        records,
        result,
        mixture,
        options,
        ledger.derived(bench),
        ledger.described(bench.study, options.example),
        ledger.section(bench.study, options.example),
        on_the_curve(bench, options.curve, result.overall.assumed),
    )


def settings(bench: Workbench) -> dict[str, Any]:
    options = bench.study.options("survival", Options)
    return options.model_dump(mode="json", exclude={"example"}) | ledger.settings(bench, options.example)
