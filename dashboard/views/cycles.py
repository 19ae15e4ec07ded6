"""The findings of a rainflow count."""

from spanlife.dashboard.analyses.cycles import Outcome
from spanlife.dashboard.views.findings import Findings, KeyFigure

_LISTED = 10


def findings(outcome: Outcome) -> Findings:
    cycles, unit = outcome.cycles, outcome.history.unit or "the file's unit"
    largest = list(zip(cycles.ranges, cycles.counts, strict=True))[: -_LISTED - 1 : -1]
    headline = (
        f"{cycles.total:,.10g} cycles. The largest ranges, in {unit}:"
        if largest
        else "The signal is flat: it has no cycles."
    )
    figures = [KeyFigure(f"{size:.6g}", f"{count:,.10g}") for size, count in largest]
    return Findings(headline, figures, outcome.history.warnings, list, [], "", None)
