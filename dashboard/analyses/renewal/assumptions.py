"""What the renewal plan rests on, in words."""

from spanlife.dashboard.analyses.renewal.analysis import Outcome
from spanlife.dashboard.findings.phrases import exact, those_that_apply
from spanlife.dashboard.inputs.ledger.assumptions import of_curve, of_records


def assumptions(outcome: Outcome) -> list[str]:
    plan, options, costs = outcome.plan, outcome.options, outcome.options.costs
    each = f"unit of {costs.size_column!r}" if costs.size_column else "asset"
    return those_that_apply(
        *of_records(outcome.records),
        *(["Each asset follows its own risk."] if outcome.model.risks else of_curve(outcome.records, outcome.assumed)),
        len(plan.parts) > 1 and not outcome.model.risks and f"Each group in {options.group!r} has its own curve.",
        f"The stock is that at the end of {plan.stock.year}, and every asset that goes is replaced by a like one.",
        costs.unit_cost and f"A replacement costs {exact(costs.unit_cost)} for each {each}.",
        plan.spending and f"Costs are at today's prices, discounted at {100 * options.discount_rate:g} % a year.",
    )
