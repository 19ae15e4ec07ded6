"""Risk by asset, for the study's ledger."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import pandas as pd
from pydantic import Field

from spanlife.core.common import Bools, InputError
from spanlife.core.life.stock import Stock
from spanlife.core.life_model import LifeModel
from spanlife.core.options import option
from spanlife.core.reading.ledgers.costs import stock_in
from spanlife.core.reading.ledgers.reasons import reasons_in
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reasons.analysis import Reason
from spanlife.core.remarks import no_effect
from spanlife.core.risk.analysis import SECTION, Risks
from spanlife.core.risk.back_test import RiskBackTest, back_test_risk
from spanlife.core.risk.best_ages import BestAges, best_ages
from spanlife.core.risk.factors import FactorOptions
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.model import doubts_on_fit, life_model
from spanlife.dashboard.study.ties import About, Sections
from spanlife.dashboard.study.workbench import Workbench


class Options(FactorOptions):
    year: Annotated[int | None, About("ledger", "editions")] = option(
        None, "Stock at the end of", flag="--year YEAR", unset="The ledger's last year", ge=1000, le=2200
    )
    horizon: int = option(10, "Years ahead", step=5, flag="--horizon N", ge=1, le=100)
    were_suggested: Annotated[bool, About("ledger")] = False
    """Once factors have been suggested, half of the assets have had a part in choosing them."""
    described: Annotated[dict[str, str | float], About("ledger")] = Field(default_factory=dict)
    failure_cost: Annotated[float | None, About("ledger")] = option(
        None, "A failure costs this many replacements", unset="Such as 3", flag="--failure-cost RATIO", ge=1, le=1e6
    )
    """As a multiple of a planned replacement's."""
    discount_rate: float = option(0.02, "Discount rate", unit="%", step=0.5, flag="--discount-rate SHARE", ge=0, le=0.5)
    reason: Annotated[str | None, About("ledger")] = option(
        None, "The failures are", flag="--reason NAME", unset="All removals"
    )
    """The reason for removal that is a failure. By default, all are."""


class _Ties(Options):
    factors: Annotated[tuple[str, ...], About("ledger")] = ()
    as_levels: Annotated[tuple[str, ...], About("ledger")] = ()
    far_unknown: Annotated[tuple[str, ...], About("ledger")] = ()


SECTIONS: Sections = {SECTION: _Ties, **ledger.SECTIONS}


def reasons_of(records: Records) -> dict[str, Reason]:
    try:
        found = reasons_in(records, (), {})
    except InputError:
        return {}
    return {reason.name: reason for reason in (*found.reasons, *found.groups)}


@dataclass(frozen=True)
class Outcome:
    bench: Workbench
    options: Options
    records: Records
    model: LifeModel
    risks: Risks
    stock: Stock
    outlook: pd.DataFrame
    example: str | None

    @property
    def expected(self) -> float:
        return float(self.outlook["chance"] @ self.stock.count[self.outlook.index])

    @cached_property
    def back_test(self) -> RiskBackTest | str:
        """Or why there is none."""
        try:
            arguments = self.risks, self.options.were_suggested
            return self.bench.call("risk back-test", back_test_risk, *arguments, label="Back-testing")
        except InputError as error:
            return f"There is no back-test. {error}"

    @property
    def warnings(self) -> list[str]:
        remarks = [*self.model.cautions(self.stock), *doubts_on_fit(self.bench, SECTION, self.model)]
        if self.options.failure_cost is None:
            remarks += no_effect(self.options, "the cost of a failure is not given", "reason", "discount_rate")
        if not self.records.window:
            remarks += no_effect(self.options, "the file gives ages, and no calendar years", "year")
        if isinstance(test := self.back_test, str):
            remarks.append(test)
        elif abs(test.removed - (expected := test.tenths["expected"].sum())) > max(4 * expected**0.5, 0.2 * expected):
            remarks.append(
                f"The back-test expected {expected:,.0f} removals, and there were {test.removed:,.0f}. The "
                "chances may be as far out."
            )
        return [*remarks, *self.stock.warnings, *self.records.remarks]

    def _failures(self) -> Bools | None:
        if not (name := self.options.reason):
            return None
        if name not in (reasons := self.bench.call("risk reasons", reasons_of, self.records)):
            raise InputError(
                f"No removal has the reason {name!r}. The reasons: {', '.join(list(reasons)[:20]) or 'none'}."
            )
        return reasons[name].rows

    @cached_property
    def best_ages(self) -> BestAges | None:
        if (ratio := self.options.failure_cost) is None:
            return None
        lifetimes, rate = self.records.lifetimes, self.options.discount_rate
        return best_ages(self.risks, lifetimes, self.stock, self._failures(), ratio, rate)


def run(bench: Workbench) -> Outcome:
    options, model = bench.study.options(SECTION, Options), life_model(bench, SECTION, by_factors=True)
    assert model.risks is not None
    records, example = ledger.records(bench, ledger.SIMULATED), ledger.described(bench.study, ledger.SIMULATED)
    stock = bench.call("risk stock", stock_in, records, options.year or ledger.usual_year(bench, records))
    outlook = bench.call("outlook", LifeModel.outlook, model, stock, options.horizon)
    return Outcome(bench, options, records, model, model.risks, stock, outlook, example)


def settings(bench: Workbench) -> dict[str, Any]:
    return bench.study.options(SECTION, Options).model_dump(mode="json") | ledger.settings(bench, ledger.SIMULATED)
