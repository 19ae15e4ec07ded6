"""What a fatigue life rests on, besides the inputs that its calculation sheet lists."""

from spanlife.dashboard.analyses.fatigue.analysis import Outcome
from spanlife.dashboard.findings.phrases import those_that_apply


def assumptions(outcome: Outcome) -> list[str]:
    case = outcome.assessment.case
    return those_that_apply(
        case.history and "The measured stresses stand for all service.",
        case.traffic and "The stress at the detail is proportional to the loads, and follows the influence line.",
        "Traffic grows in number, and not in weight." if case.service.growth else "Traffic will not grow.",
        "The order of the cycles plays no part, and the detail is neither inspected nor repaired.",
    )
