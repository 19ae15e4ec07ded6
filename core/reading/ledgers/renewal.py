"""Takes a renewal plan's groups, stock and costs from a ledger's columns."""

from dataclasses import replace

from spanlife.core.common import Progress, no_progress
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life.stock import standing_stock
from spanlife.core.reading.ledgers.costs import Costs, with_costs
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.ledgers.register import as_known_in
from spanlife.core.renewal.plan import Basis, RenewalPlan, renewal_plan
from spanlife.core.risk.analysis import Risks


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
    current = records if risks else as_known_in(records, year)
    stock = with_costs(standing_stock(current, year), current, costs or Costs())
    basis = Basis(curve, records.family, records.group_labels(group))
    plan = renewal_plan(records, current, stock, horizon, basis, progress, risks)
    return replace(plan, warnings=(*plan.warnings, *records.warnings))
