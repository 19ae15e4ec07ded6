"""The renewal plan for the study's ledger."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

from spanlife.core.common import Progress, Settings
from spanlife.core.life.choice import CurveChoice
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.options import option
from spanlife.core.reading.ledgers.costs import Costs
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.ledgers.renewal import plan_renewal
from spanlife.core.renewal.back_test import BackTest, back_test
from spanlife.core.renewal.plan import LONGEST_HORIZON, Basis, RenewalPlan
from spanlife.core.risk.analysis import Risks
from spanlife.dashboard.inputs.curve.source import chosen_curve, on_the_curve
from spanlife.dashboard.inputs.ledger import risks
from spanlife.dashboard.inputs.ledger import source as ledger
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
    risks: Risks | None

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
        on_fit = [] if self.assumed or self.risks else ledger.doubts_on_fit(self.bench, ledger.SIMULATED)
        return [
            *on_the_curve(self.bench, self.options.curve, self.assumed),
            *(self.risks.remarks if self.risks else ()),
            *self.plan.warnings,
            *on_fit,
            *(year if guessed else []),
            *self.records.readings,
        ]

    def back_test(self) -> BackTest:
        return self.bench.call(
            "back-test",
            _back_test,
            self.records,
            self.options.split,
            self.assumed,
            self.options.group,
            label="Back-testing",
        )


def _back_test(
    records: Records, split: int | None, curve: SurvivalCurve | None, group: str | None, progress: Progress
) -> BackTest:
    return back_test(records, Basis(curve, records.family, records.group_labels(group)), split, progress)


def _plan(own: Risks | None, *inputs: Any, progress: Progress) -> RenewalPlan:
    return partial(plan_renewal, progress=progress, risks=own)(*inputs)


def run(bench: Workbench) -> Outcome:
    options, records = bench.study.options("renewal", Options), ledger.records(bench, ledger.SIMULATED)
    assumed = chosen_curve(bench, "renewal", options.curve)
    own = risks.risks(bench) if options.by_risk and not assumed else None
    inputs = (
        records,
        options.year or ledger.usual_year(bench, records),
        options.horizon,
        assumed,
        None if own else options.group,
        options.costs,
    )
    plan = bench.call("renewal", _plan, own, *inputs, label="Forecasting")
    return Outcome(bench, records, plan, options, assumed, ledger.described(bench.study, ledger.SIMULATED), own)


def settings(bench: Workbench) -> dict[str, Any]:
    return bench.study.options("renewal", Options).model_dump(mode="json") | ledger.settings(bench, ledger.SIMULATED)
