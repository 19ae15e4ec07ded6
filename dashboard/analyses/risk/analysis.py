"""Risk by asset, for the study's ledger."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import Field

from spanlife.core.common import Floats, InputError
from spanlife.core.life.cautions import FEW_REMOVALS
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life.family_fits import FAMILIES, fit_family
from spanlife.core.life.stock import Stock, standing_stock
from spanlife.core.options import option
from spanlife.core.reading.ledgers.reasons import reasons_in
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reasons.analysis import Reason
from spanlife.core.risk.analysis import SECTION, Risks
from spanlife.core.risk.back_test import RiskBackTest, back_test_risk
from spanlife.core.risk.replacement import Replacement, best_replacement
from spanlife.dashboard.inputs.ledger import risks as shared
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.study.ties import About, Sections
from spanlife.dashboard.study.workbench import Workbench


class Options(shared.FactorOptions):
    year: Annotated[int | None, About("ledger", "editions")] = option(
        None, "Stock at the end of", flag="--year YEAR", unset="The ledger's last year", ge=1000, le=2200
    )
    horizon: int = option(10, "Years ahead", step=5, flag="--horizon N", ge=1, le=100)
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


SECTIONS: Sections = {SECTION: Options, **ledger.SECTIONS}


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
            return self.bench.call("risk back-test", back_test_risk, self.risks, label="Back-testing")
        except InputError as error:
            return f"There is no back-test. {error}"

    @property
    def warnings(self) -> list[str]:
        records, remarks = self.records, list(self.risks.remarks)
        if records.lifetimes.removed < FEW_REMOVALS:
            remarks.append("The fit rests on under ten removals, so every chance is rough.")
        if (family := records.settings.family or "weibull") != "weibull":
            remarks.append(
                f"The risks rest on a Weibull, not on the {FAMILIES[family]} that you chose. Where that fits better, "
                "trust their order more than their size."
            )
        elif ledger.doubts_on_fit(self.bench, ledger.SIMULATED):
            remarks.append(
                "A Weibull fits these removals poorly, and the risks rest on one. Trust their order more than "
                "their size."
            )
        if isinstance(test := self.back_test, str):
            remarks.append(test)
        elif abs(test.removed - (expected := test.tenths["expected"].sum())) > max(4 * expected**0.5, 0.2 * expected):
            remarks.append(
                f"The back-test expected {expected:,.0f} removals, and there were {test.removed:,.0f}. The "
                "chances may be as far out."
            )
        return [*remarks, *self.stock.warnings, *records.remarks]

    def _failure_curve(self) -> SurvivalCurve:
        records, name = self.records, self.options.reason
        if name and name not in (reasons := self.bench.call("risk reasons", reasons_of, records)):
            raise InputError(
                f"No removal has the reason {name!r}. The reasons: {', '.join(list(reasons)[:20]) or 'none'}."
            )
        fit = reasons[name].weibull if name else fit_family(records.lifetimes, records.settings.family or "weibull")
        if fit is None:
            raise InputError("No curve fits these failures, so there is no best age.")
        return fit.curve

    def replacement(self) -> tuple[Replacement, Floats] | None:
        """For the stock as a whole, and the best age of each standing row by its own risk."""
        if (ratio := self.options.failure_cost) is None:
            return None
        whole = best_replacement(self._failure_curve(), ratio, self.options.discount_rate)
        if self.options.reason or not self.risks.model.factors:
            return whole, np.full(len(self.stock.age), whole.best_age)
        log_risk = self.risks.log_risk(self.stock)
        knots = np.linspace(log_risk.min(), log_risk.max(), 15)
        ages = [
            best_replacement(self.risks.model.curve(knot), ratio, self.options.discount_rate).best_age for knot in knots
        ]
        return whole, np.exp(np.interp(log_risk, knots, np.log(np.minimum(ages, 1e12))))


def run(bench: Workbench) -> Outcome:
    options, risks = bench.study.options(SECTION, Options), shared.risks(bench)
    records = ledger.records(bench, ledger.SIMULATED)
    stock = bench.call("risk stock", standing_stock, records, options.year or ledger.usual_year(bench, records))
    outlook = bench.call("outlook", Risks.outlook, risks, stock, options.horizon)
    return Outcome(bench, options, records, risks, stock, outlook, ledger.described(bench.study, ledger.SIMULATED))


def settings(bench: Workbench) -> dict[str, Any]:
    return bench.study.options(SECTION, Options).model_dump(mode="json") | ledger.settings(bench, ledger.SIMULATED)
