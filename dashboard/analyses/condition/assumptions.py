"""What the forecast of condition rests on, in words."""

from spanlife.dashboard.analyses.condition.analysis import Outcome
from spanlife.dashboard.findings.phrases import band, exact, those_that_apply
from spanlife.dashboard.inputs.ledger.grade_remarks import model_line


def assumptions(outcome: Outcome) -> list[str]:
    options = outcome.options
    each = f"unit of {options.size!r}" if options.size else "asset"
    years = band("years", options.first_year, options.last_year)
    return those_that_apply(
        f"The grades, from the best, are {', '.join(outcome.found.states)}. The last is poor.",
        options.scale.cuts and f"The index is cut at {', '.join(map(exact, options.scale.cuts))}.",
        f"The forecast starts from {outcome.stock.year}, and the number of assets stays the same.",
        outcome.chain and not outcome.chain.is_assumed and f"Assets go on wearing as the inspections of {years} show.",
        outcome.model and model_line(outcome.model),
        outcome.chain and options.unit_cost and f"A repair costs {exact(options.unit_cost)} for each {each}.",
    )
