"""The findings of a depreciation study."""

from functools import partial

import pandas as pd

from spanlife.core.common import plural
from spanlife.core.plant.schedule import schedule, totals
from spanlife.dashboard.analyses.depreciation import figures as draw
from spanlife.dashboard.analyses.depreciation.analysis import Outcome
from spanlife.dashboard.findings import data_check
from spanlife.dashboard.findings.blocks import Block, Chart, Findings, KeyFigure, Section, Sheet
from spanlife.dashboard.findings.phrases import amount, money, number, percent
from spanlife.dashboard.inputs.plant.source import check_blocks

SCHEDULE, VINTAGES = "Depreciation schedule", "By vintage"
_CURVES_A_CHART = 6
HEADERS = {
    "name": "Account",
    "curve": "Curve",
    "net_salvage": "Salvage (%)",
    "final_year": "Final year",
    "cost": "Cost",
    "book_reserve": "Book reserve",
    "theoretical_reserve": "Theoretical",
    "unrecovered": "To recover",
    "accrual": "Accrual",
    "rate": "Rate (%)",
    "composite_remaining_life": "Years left",
}
METHOD = (
    "The theoretical reserve is cost × (1 − net salvage) × the share of life that is used up. The book reserve "
    "is shared "
    "among vintages in proportion to it, but none gets more than it has to recover. What is left accrues over each "
    "vintage's remaining life, which is never taken as under the least life. The composite remaining life is what is "
    "still to recover over the accrual. With a final year, each vintage's curve is cut at its age in the middle "
    "of that year."
)


def _headline(outcome: Outcome, total: dict[str, float]) -> str:
    first = next(iter(outcome.results.values()))
    what = (
        f"On the curve {first.curve.name}"
        if len(outcome.terms) == 1
        else f"Over {plural(len(outcome.results), 'account')}"
    )
    return (
        f"{what}, plant costing {amount(total['cost'], outcome.currency)} at the end of {outcome.year} needs an "
        f"annual accrual of {amount(total['accrual'], outcome.currency)} ({percent(total['rate'], 3)} of cost)."
    )


def findings(outcome: Outcome) -> Findings:
    check = Section(data_check.TITLE, partial(check_blocks, outcome.accounts))
    if not outcome.results:
        headline = f"No account can be depreciated yet. {next(iter(outcome.faults.values()))}"
        return Findings(headline, [], outcome.warnings, lambda: [_schedule(outcome)], [check], METHOD, outcome.example)
    total = totals(schedule(outcome.results))
    gap = total["book_reserve"] - total["theoretical_reserve"]
    books = (
        "the books match it"
        if abs(gap) < 1e-6 * total["cost"]
        else f"the books are {amount(abs(gap))} {'over' if gap > 0 else 'short'}"
    )
    if unbooked := sum(outcome.terms[name].book_reserve is None for name in outcome.results):
        lacking = f"no book reserve for {plural(unbooked, 'account')}"
        books = "no book reserve is given" if unbooked == len(outcome.results) else f"{books}; {lacking}"
    figures = [
        KeyFigure(
            "Theoretical reserve",
            money(total["theoretical_reserve"], outcome.currency),
            books,
            "What should have been recovered by now.",
        ),
        KeyFigure("Still to recover", money(total["unrecovered"], outcome.currency), "with net salvage"),
        KeyFigure(
            "Remaining life",
            f"{number(total['composite_remaining_life'])} years",
            f"composite; {outcome.options.procedure} procedure",
        ),
    ]
    sections = [
        Section(VINTAGES, partial(_by_vintage, outcome)),
        Section("Survivor curves", partial(_survivor_curves, outcome), in_brief=True),
        check,
    ]
    return Findings(
        _headline(outcome, total),
        figures,
        outcome.warnings,
        lambda: [_schedule(outcome)],
        sections,
        METHOD,
        outcome.example,
    )


def _money_format(cost: float) -> str:
    return "%,.0f" if cost >= 1e4 else "%.2f"


def _schedule(outcome: Outcome) -> Sheet:
    """An account that cannot be worked out keeps its row, with its terms."""
    worked = schedule(outcome.results)
    rows = {row["name"]: row for row in worked.to_dict("records")}
    listed = [rows.get(name) or {"name": name} | terms.model_dump() for name, terms in outcome.terms.items()]
    total = [{"name": "Total"} | totals(worked)] if len(worked) > 1 else []
    frame = pd.DataFrame([*listed, *total], columns=list(HEADERS)).astype(dict.fromkeys(list(HEADERS)[2:], float))
    frame[["net_salvage", "rate"]] *= 100
    formats = dict.fromkeys(list(HEADERS.values())[4:9], _money_format(worked["cost"].sum()))
    formats |= {"Salvage (%)": "%g", "Final year": "%.0f", "Rate (%)": "%.2f", "Years left": "%.1f"}
    caption = (
        "Salvage is net, and negative where removal costs more than it brings. Years left is the composite remaining "
        "life."
    )
    if outcome.currency:
        caption += f" Sums are in {outcome.currency}."
    return Sheet(SCHEDULE, frame.rename(columns=HEADERS), caption, formats, in_full=True)


def _survivor_curves(outcome: Outcome) -> list[Block]:
    """The accounts of most cost first, a few to a chart."""
    observed = {fit.account.name: fit.points for fit in outcome.fits() if fit.points}
    names = sorted(outcome.results, key=lambda name: -outcome.results[name].total("cost"))
    caption = (
        "Lines are the curves that the schedule uses. Points are what the books show, where they have retirements."
    )
    blocks: list[Block] = []
    for start in range(0, len(names), _CURVES_A_CHART):
        own = {name: outcome.results[name].curve for name in names[start : start + _CURVES_A_CHART]}
        which = f", accounts {start + 1} to {start + len(own)} by cost" if len(names) > _CURVES_A_CHART else ""
        blocks.append(Chart(f"Survivor curves{which}", draw.survivor_curves(own, observed), caption))
    return blocks


def _by_vintage(outcome: Outcome) -> list[Block]:
    name = outcome.options.account if outcome.options.account in outcome.results else next(iter(outcome.results))
    headers = [
        "Vintage",
        "Age",
        "Cost",
        "Remaining life",
        "Theoretical reserve",
        "Book reserve",
        "To recover",
        "Annual accrual",
    ]
    each = {key: result.schedule.set_axis(headers, axis=1) for key, result in outcome.results.items()}
    frame = pd.concat({name: each[name]} | each, names=["Account"]).reset_index(level=0).reset_index(drop=True)
    formats = dict.fromkeys(headers[2:], _money_format(frame["Cost"].sum())) | {"Age": "%.1f", "Remaining life": "%.2f"}
    return [
        Chart(
            "Recovered and still to recover",
            draw.reserve_by_vintage(outcome.results[name].schedule, outcome.currency),
            f"Account: {name}.",
        ),
        Sheet("Every vintage", frame, "Ages and lives are in years.", formats),
    ]
