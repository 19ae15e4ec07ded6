"""Survival curves from the study's ledger."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from spanlife.core.common import Settings
from spanlife.core.life.choice import CurveChoice
from spanlife.core.life.mixture import MixtureFit, fit_mixture
from spanlife.core.options import option
from spanlife.core.reading.ledgers.editions import DerivedLedger
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.survival.analysis import SurvivalResult, analyse_survival
from spanlife.dashboard.inputs.curve.source import chosen_curve, on_the_curve
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.model import doubts_on_fit, life_model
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
    old_age: Annotated[float, About("ledger")] = option(
        50, "Count the assets past age", step=5, flag="--past-age AGE", help="Now, and in 10 and 20 years.", gt=0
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
    on_fit: list[str]
    on_assumed: list[str]

    @property
    def shares_past(self) -> dict[int, float]:
        """Of the standing assets, by years from now, if none goes. Empty where none stands."""
        data = self.result.overall.lifetimes
        ages, counts = data.age[~data.is_removed], data.count[~data.is_removed]
        ahead = (0, 10, 20) if self.result.data.unit == "years" else (0,)
        is_past = {years: ages + years >= self.options.old_age for years in ahead if len(ages)}
        return {years: float(counts[rows].sum() / counts.sum()) for years, rows in is_past.items()}

    @property
    def warnings(self) -> list[str]:
        mixture = self.mixture.warnings if self.mixture else ()
        # Doubts on the reading come first, since settling them may end the doubt on the fit.
        return [*self.result.overall.warnings, *self.records.remarks, *self.on_fit, *mixture, *self.on_assumed]


def run(bench: Workbench) -> Outcome:
    options = bench.study.options("survival", Options)
    records = ledger.records(bench, options.example)
    assumed = chosen_curve(bench, "survival", options.curve)
    model = life_model(bench, "survival", options.example, assumed, options.group, start_age=options.start_age)
    result = bench.call("survival", analyse_survival, model)
    on_fit = doubts_on_fit(bench, "survival", model, options.example)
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
        on_fit,
        on_the_curve(bench, "survival", options.curve, result.overall.assumed),
    )


def settings(bench: Workbench) -> dict[str, Any]:
    options = bench.study.options("survival", Options)
    return options.model_dump(mode="json", exclude={"example"}) | ledger.settings(bench, options.example)
