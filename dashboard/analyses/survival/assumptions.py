"""What a life from a ledger rests on, in words."""

from spanlife.dashboard.analyses.survival.analysis import Outcome
from spanlife.dashboard.findings.phrases import those_that_apply
from spanlife.dashboard.inputs.ledger.assumptions import of_curve, of_records


def assumptions(outcome: Outcome) -> list[str]:
    records, options = outcome.records, outcome.options
    return those_that_apply(
        *of_records(records),
        *of_curve(records, outcome.result.overall.assumed),
        options.start_age and f"The observed curve is of assets that reached the age of {options.start_age:g}.",
    )
