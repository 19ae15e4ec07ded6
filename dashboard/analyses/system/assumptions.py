"""What the reliability of a system rests on, besides the inputs that its calculation sheet lists."""

from spanlife.core.system.curve import reliability_index
from spanlife.dashboard.analyses.system.analysis import Outcome
from spanlife.dashboard.findings.phrases import those_that_apply


def assumptions(outcome: Outcome) -> list[str]:
    case, options = outcome.case, outcome.options
    code = f" ({options.target_code})" if options.target_code else ""
    return those_that_apply(
        f"Loads and strengths are in {case.unit}." if case.unit else "Loads and strengths share one unit.",
        "Load is independent of strength, and only this one way of failing is assessed.",
        case.is_observed and "Every probability is conditional on the observations among the inputs.",
        f"The target is a {options.basis} index of {reliability_index(options.target):.2f}{code}.",
    )
