"""The renewal plan for the study's ledger."""

from dataclasses import dataclass
from typing import Annotated, Any

from spanlife.core.common import Progress, Settings
from spanlife.core.life.choice import CurveChoice
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life_model import LifeModel
from spanlife.core.options import option
from spanlife.core.reading.ledgers.costs import Costs, stock_in
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.remarks import no_effect
from spanlife.core.renewal.back_test import BackTest, back_test
from spanlife.core.renewal.plan import LONGEST_HORIZON, RenewalPlan, renewal_plan
from spanlife.dashboard.inputs.currency import currency_of
from spanlife.dashboard.inputs.curve.source import chosen_curve, on_the_curve
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.model import doubts_on_fit, life_model
from spanlife.dashboard.study.ties import About, Sections
from spanlife.dashboard.study.workbench import Workbench


class Options(Settings):
    year: Annotated[int | None, About("ledger")] = option(
        None, "Stock at the end of", flag="--year YEAR", unset="The ledger's last year", ge=1000, le=2200
    )
    horizon: int = option(50, "Years ahead", step=10, flag="--horizon N", ge=1, le=LONGEST_HORIZON)
    curve: Annotated[CurveChoice, About("ledger", "editions")] = option(
        CurveChoice(),
        "Survival curve",
        flag="--curve CURVE",
        help="An Iowa curve and its average life (R3-75), or weibull:SHAPE,SCALE.",
        unset="The fitted one",
    )
    group: Annotated[str | None, About("ledger")] = option(
        None, "A curve for each", flag="--group HEADER", unset="No groups"
    )
    costs: Annotated[Costs, About("ledger")] = Costs()
    discount_rate: float = option(
        0.02,
        "Discount rate",
        unit="%",
        step=0.5,
        help="Real: after inflation.",
        flag="--discount-rate SHARE",
        ge=-0.1,
        le=0.5,
    )
    fixed_age: Annotated[int | None, About("ledger")] = option(None, "Replace at age", step=5, ge=1, le=1000)
    within: int = option(10, "Within how many years", ge=1, le=LONGEST_HORIZON)
    by_risk: Annotated[bool, About("ledger")] = option(
        False, "Use each asset's own risk", help="Of the factors chosen on the page Risk by asset."
    )
    split: Annotated[int | None, About("ledger")] = option(None, "Last year to fit on", unset="Two thirds in")


SECTIONS: Sections = {"renewal": Options, **ledger.SECTIONS}


@dataclass(frozen=True)
class Outcome:
    bench: Workbench
    records: Records
    plan: RenewalPlan
    options: Options
    assumed: SurvivalCurve | None
    example: str | None
    model: LifeModel

    @property
    def currency(self) -> str:
        cost = None if self.options.costs.unit_cost else self.records.columns.headers.get("cost")
        return currency_of(self.bench, cost, is_example=bool(self.example))

    @property
    def fixed_age(self) -> int:
        return self.options.fixed_age or round(min(max(self.plan.mean_life, 1), 1000))

    @property
    def warnings(self) -> list[str]:
        guessed = self.options.year is None and self.example is None and self.records.window
        year = [
            f"The stock is taken at the end of {self.plan.stock.year}, the latest year in the file. Set a later year "
            "if it is newer."
        ]
        return [
            *on_the_curve(self.bench, "renewal", self.options.curve, self.assumed),
            *self._idle_choices(),
            *([] if self.plan.spending else no_effect(self.options, "there are no costs", "discount_rate")),
            *self.plan.warnings,
            *self.records.warnings,
            *doubts_on_fit(self.bench, "renewal", self.model),
            *(year if guessed else []),
            *self.records.readings,
        ]

    def _idle_choices(self) -> list[str]:
        options = self.options
        chosen = {"group": options.group, "factors": options.by_risk, "family of curves": self.records.settings.family}
        idle = [name for name, value in chosen.items() if value and self.assumed]
        return [f"The choice of {name} has no effect, since every asset follows the assumed curve." for name in idle]

    def back_test(self) -> BackTest:
        return self.bench.call("back-test", _back_test, self.model, self.options.split, label="Back-testing")


def _back_test(model: LifeModel, split: int | None, progress: Progress) -> BackTest:
    return back_test(model.data, model.basis, split, progress)


def run(bench: Workbench) -> Outcome:
    options, records = bench.study.options("renewal", Options), ledger.records(bench, ledger.SIMULATED)
    assumed = chosen_curve(bench, "renewal", options.curve)
    model = life_model(bench, "renewal", assumed=assumed, group=options.group, by_factors=options.by_risk)
    year = options.year or ledger.usual_year(bench, records)
    stock = bench.call("renewal stock", stock_in, records, year, options.costs)
    plan = bench.call("renewal", renewal_plan, model, stock, options.horizon, label="Forecasting")
    return Outcome(bench, records, plan, options, assumed, ledger.described(bench.study, ledger.SIMULATED), model)


def settings(bench: Workbench) -> dict[str, Any]:
    return bench.study.options("renewal", Options).model_dump(mode="json") | ledger.settings(bench, ledger.SIMULATED)
