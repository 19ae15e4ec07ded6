"""Takes a renewal plan's groups, stock and costs from a ledger's columns."""

from dataclasses import replace

from spanlife.core.common import Progress, no_progress
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life.stock import Stock, standing_stock
from spanlife.core.life_model import Basis, fit_life
from spanlife.core.reading.ledgers.costs import Costs, with_costs
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.ledgers.register import as_known_in
from spanlife.core.renewal.plan import RenewalPlan, renewal_plan
from spanlife.core.risk.analysis import Risks


def stock_in(records: Records, year: int, costs: Costs | None = None) -> Stock:
    """What stands at the end of this year, by all that the file records until then, even after the window."""
    current = as_known_in(records, year)
    stock = standing_stock(current, year)
    return with_costs(stock, current, costs) if costs else stock


def plan_renewal(
    records: Records,
    year: int,
    horizon: int,
    curve: SurvivalCurve | None = None,
    group: str | None = None,
    costs: Costs | None = None,
    progress: Progress = no_progress,
    *,
    risks: Risks | None = None,
) -> RenewalPlan:
    """From the stock at the end of `year`. With no `curve`, a Weibull is fitted, by `group` if that names a column."""
    model = replace(fit_life(records, Basis(curve, records.family, records.group_labels(group))), risks=risks)
    plan = renewal_plan(model, stock_in(records, year, costs or Costs()), horizon, progress)
    return replace(plan, warnings=(*plan.warnings, *records.warnings))
