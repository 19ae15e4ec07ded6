"""What a works programme rests on, in words."""

from spanlife.core.common import plural
from spanlife.dashboard.analyses.programme.analysis import Outcome
from spanlife.dashboard.findings.phrases import those_that_apply


def assumptions(outcome: Outcome) -> list[str]:
    setting, options = outcome.setting, outcome.options
    own_target = (
        "The target is" if options.target_share is not None else "With none given, the target is today's share:"
    )
    return those_that_apply(
        f"The stock is {plural(len(setting.stock.rows), 'asset')}, graded {', '.join(setting.found.states)}.",
        "The last of those grades counts as poor.",
        f"The programme starts in {setting.years[0]}, and aims at the least mean share poor to {setting.years[-1]}, "
        f"by {outcome.counted_by}.",
        "Costs are at today's prices. A treated asset wears like any other of its new grade.",
        "Unspent money carries over." if options.carries_over else "Unspent money is lost.",
        f"{own_target} {outcome.target_words}.",
        options.committed and f"Committed, and paid for first: {plural(len(options.committed), 'project')}.",
        options.left_alone and f"Left alone: {plural(len(options.left_alone), 'asset')}.",
        "The programme weighs condition and cost alone. It does not judge whether an asset is safe.",
    )
