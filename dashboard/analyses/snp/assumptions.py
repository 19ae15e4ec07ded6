"""What the S-N curve rests on, in words."""

from spanlife.dashboard.analyses.snp.analysis import Outcome
from spanlife.dashboard.findings.phrases import exact, percent, those_that_apply


def assumptions(outcome: Outcome) -> list[str]:
    shown, options = outcome.shown, outcome.options
    return those_that_apply(
        shown.result.specimens.understood,
        f"Lives are read at a range of {exact(shown.stress)} MPa and a failure probability of "
        f"{percent(shown.probability)}.",
        options.like_details and f"That probability is for the first of {options.like_details:,} like details.",
        options.model == "design" and f"The design curve has {100 * options.confidence:g} % confidence.",
        options.slope and f"The slope is fixed at {options.slope:g}.",
        options.minimum_stress_difference
        and f"The minimum stress is {options.minimum_stress_difference:+g} MPa from that of the tests.",
        options.corten_dolan and f"Corten-Dolan's factor on the slope is {options.corten_dolan:g}.",
    )
