"""The renewal plan for the study's ledger."""

import datetime
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from spanlife.core.common import Settings
from spanlife.core.ledgers.records import Records
from spanlife.core.life.choice import CurveChoice, standing_cautions
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.renewal.plan import LONGEST_HORIZON, BackTest, RenewalPlan, back_test, plan_renewal
from spanlife.core.renewal.stock import Costs
from spanlife.dashboard.inputs.curve.source import chosen_curve
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.study.ties import About, Sections
from spanlife.dashboard.study.workbench import Workbench


class Options(Settings):
    year: Annotated[int | None, About("ledger")] = Field(None, ge=1000, le=2200)
    horizon: int = Field(50, ge=1, le=LONGEST_HORIZON)
    curve: Annotated[CurveChoice, About("ledger", "editions")] = CurveChoice()
    group: Annotated[str | None, About("ledger")] = None
    costs: Annotated[Costs, About("ledger")] = Costs()
    discount_rate: float = Field(0.02, ge=-0.1, le=0.5)
    fixed_age: Annotated[int | None, About("ledger")] = Field(None, ge=1, le=1000)
    within: int = Field(10, ge=1, le=LONGEST_HORIZON)
    split: Annotated[int | None, About("ledger")] = None


SECTIONS: Sections = {"renewal": Options, **ledger.SECTIONS}


@dataclass(frozen=True)
class Outcome:
    bench: Workbench
    plan: RenewalPlan
    options: Options
    assumed: SurvivalCurve | None
    example: str | None

    @property
    def fixed_age(self) -> int:
        return self.options.fixed_age or round(min(max(self.plan.mean_life, 1), 1000))

    @property
    def warnings(self) -> list[str]:
        guessed = self.options.year is None and self.example is None and self.plan.records.window
        year = [
            f"The stock is taken at the end of {self.plan.stock.year}, the latest year in the file. Set a later year "
            "if it is newer."
        ]
        return [
            *self.plan.warnings,
            *(year if guessed else []),
            *standing_cautions(self.assumed),
            *self.plan.records.readings,
        ]

    def back_test(self) -> BackTest:
        return self.bench.call(
            "back-test",
            back_test,
            self.plan.records,
            self.options.split,
            self.assumed,
            self.options.group,
            label="Back-testing",
        )


def usual_year(bench: Workbench, records: Records) -> int:
    """The ledger's last year; for a table with no calendar years, the year of its upload."""
    uploaded = bench.study.settings.get("ledger", {}).get("this_year")
    return records.window.last if records.window else uploaded or datetime.date.today().year


def run(bench: Workbench) -> Outcome:
    options, records = bench.study.options("renewal", Options), ledger.records(bench, ledger.SIMULATED)
    assumed = chosen_curve(bench, "renewal", options.curve)
    inputs = (
        records,
        options.year or usual_year(bench, records),
        options.horizon,
        assumed,
        options.group,
        options.costs,
    )
    plan = bench.call("renewal", plan_renewal, *inputs, label="Forecasting")
    return Outcome(bench, plan, options, assumed, ledger.described(bench.study, ledger.SIMULATED))


def settings(bench: Workbench) -> dict[str, Any]:
    return bench.study.options("renewal", Options).model_dump(mode="json") | ledger.settings(bench, ledger.SIMULATED)
