"""What the ranking rests on, in words."""

from spanlife.core.life.family_fits import FAMILIES
from spanlife.dashboard.analyses.risk.analysis import Outcome
from spanlife.dashboard.findings.phrases import exact, those_that_apply
from spanlife.dashboard.inputs.ledger.assumptions import of_records


def assumptions(outcome: Outcome) -> list[str]:
    options, family = outcome.options, FAMILIES[outcome.risks.family]
    factors = ", ".join(repr(factor.name) for factor in outcome.risks.model.factors)
    return those_that_apply(
        *of_records(outcome.records),
        f"Lives follow a {family}, whose risk at every age is multiplied by {factors}."
        if factors
        else f"Lives follow a {family}, and age alone sets the risk.",
        f"The chances are for the {options.horizon} years after {outcome.stock.year}.",
        options.failure_cost
        and f"A failure costs {exact(options.failure_cost)} times a planned replacement, and money is discounted at "
        f"{100 * options.discount_rate:g} % a year.",
        options.failure_cost and options.reason and f"Only a removal for {options.reason!r} is a failure.",
    )
