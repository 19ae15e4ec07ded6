"""The findings of a depreciation schedule."""

from spanlife.core.plant.depreciation import Depreciation
from spanlife.dashboard.analyses.curves import figures as draw
from spanlife.dashboard.analyses.curves.analysis import Outcome
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Findings, Sheet
from spanlife.dashboard.findings.phrases import amount, number, percent

_HEADERS = [
    "Vintage",
    "Age",
    "Cost",
    "Remaining life",
    "Theoretical reserve",
    "Book reserve",
    "To recover",
    "Annual accrual",
]


def sentence(result: Depreciation) -> str:
    cost, accrual = result.total("cost"), result.total("accrual")
    return (
        f"On the curve {result.curve.name}, by the {result.terms.procedure} procedure, plant costing {amount(cost)} "
        f"at the end of {result.year} has {number(result.remaining_life)} years left. The theoretical reserve is "
        f"{amount(result.total('theoretical_reserve'))}, and the annual accrual {amount(accrual)} "
        f"({percent(accrual / cost, 3)} of cost)."
    )


def blocks(outcome: Outcome) -> list[Block]:
    result, warnings = outcome.depreciation()
    money = "%,.0f" if result.total("cost") >= 1e4 else "%.2f"
    formats = dict.fromkeys(_HEADERS[2:], money) | {"Age": "%.1f", "Remaining life": "%.2f"}
    caption = "Ages and lives are in years. The total remaining life above is weighted by cost."
    return [
        sentence(result),
        *map(Caution, warnings),
        Sheet("Depreciation schedule", result.schedule.set_axis(_HEADERS, axis=1), caption, formats),
        Chart("Recovered and still to recover", draw.reserve_by_vintage(result.schedule)),
    ]


def findings(outcome: Outcome) -> Findings:
    """For the command, which shows depreciation without the fits."""
    result, warnings = outcome.depreciation()
    return Findings(sentence(result), [], [*warnings, *outcome.warnings], list, [], "", outcome.example)
