"""The findings on condition."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from spanlife.core.common import plural
from spanlife.core.condition.chain import Chain
from spanlife.dashboard.analyses.condition import figures as draw
from spanlife.dashboard.analyses.condition.analysis import Outcome
from spanlife.dashboard.analyses.condition.ranking import likeliest_poor, worst_for_age
from spanlife.dashboard.findings import data_check
from spanlife.dashboard.findings.blocks import Block, Chart, Findings, KeyFigure, Section, Sheet
from spanlife.dashboard.findings.phrases import money, number, percent, span

BUDGET, GROUPS = "Holding the line", "Groups"
METHOD = (
    "With two or more inspections of an asset, grades follow a continuous-time Markov chain, fitted by maximum "
    "likelihood to every pair of successive inspections, repaired ones included. An asset drops one grade at a "
    "time, and "
    "a repair lifts it to any better one. Age plays no part. With one inspection each, the share poor is fitted "
    "against "
    "age, and describes this stock under the upkeep that it has had. Intervals are 95 %."
)


def findings(outcome: Outcome) -> Findings:
    chain, counts, found = outcome.chain, outcome.counts, outcome.found
    headline = f"{counts[-1]:,} of {plural(counts.sum(), 'asset')} are poor ({percent(counts[-1] / counts.sum())})."
    figures, sections, last = list[KeyFigure](), list[tuple[str, Callable[[Outcome], list[Block]]]](), outcome.years[-1]
    if chain:
        kept, left = (outcome.by_grade(repairs)[-1, -1] for repairs in (True, False))
        headline += f" By {last}, expect {kept:,.0f} with upkeep as before, and {left:,.0f} with no repairs."
        figures = _figures(outcome, chain)
        sections = [
            (BUDGET, _budget),
            ("Forecast", _forecast),
            ("Time in each grade", _times),
            ("Ranked assets", _ranked),
        ]
    elif len(outcome.by_age.age):
        if fit := outcome.by_age.poor:
            poor = fit.interval(lambda curve: outcome.by_age.number_poor(curve, outcome.options.horizon)[-1])
            headline += f" As this stock ages under the same upkeep, expect {poor.value:,.0f} by {last}"
            headline += f"; 95 % interval {span(poor)}."
        sections = [*[("By age", _by_age)] * bool(fit), ("Worst for their age", _worst)]
    if not chain:
        figures = [
            KeyFigure(f"Grade: {name}", f"{count:,}", percent(count / counts.sum()))
            for name, count in zip(found.states, counts, strict=True)
        ]
    sections += [(GROUPS, _groups)] * bool(outcome.options.group)
    check = Section(
        data_check.TITLE,
        lambda: [f"{plural(len(found.state), 'inspection')} used.", *data_check.row_blocks(0, found.skipped)[1:]],
    )
    tabs = [*(Section(title, partial(blocks, outcome), title == GROUPS) for title, blocks in sections), check]
    return Findings(headline, figures, outcome.warnings, partial(_lead, outcome), tabs, METHOD, outcome.example)


def _a_year(outcome: Outcome, budget: float) -> str:
    return money(budget) if outcome.options.unit_cost else f"{number(budget)} repairs"


def _figures(outcome: Outcome, chain: Chain) -> list[KeyFigure]:
    mean, (share, year, budget), figures = chain.years_in(slice(None)), outcome.target, []
    if np.isfinite(mean.value):
        figures.append(
            KeyFigure("From new to poor", f"{number(mean.value)} years", f"with no repairs; 95 %: {span(mean)}")
        )
    figures.append(KeyFigure("Needed each year", _a_year(outcome, budget), f"for {percent(share)} poor in {year}"))
    if test := outcome.back_test:
        detail = f"turned out poor; a fit up to {test.last_fitted} forecast {test.expected[-1]:,.0f}"
        figures.append(KeyFigure("Back-test", f"{test.observed[-1]:,}", detail))
    return figures


def _lead(outcome: Outcome) -> list[Block]:
    states = outcome.found.states
    if outcome.chain:
        figure = draw.stock(outcome.years, states, outcome.by_grade(True), outcome.by_grade(False)[:, -1])
        return [
            Chart(
                "The stock by grade, with upkeep as before",
                figure,
                "Each asset goes on from its own latest inspection.",
            )
        ]
    return (
        [Chart("Grades by age", draw.grades_by_age(outcome.by_age.bands(), states))] if len(outcome.by_age.age) else []
    )


def _forecast(outcome: Outcome) -> list[Block]:
    assert outcome.chain is not None
    states, (low, high) = outcome.found.states, outcome.stock.poor_band(outcome.chain, outcome.options.horizon)
    frame = pd.DataFrame(outcome.by_grade(True), columns=[f"Grade: {name}" for name in states])
    frame = frame.assign(
        **{"Poor, 95 % low": low, "Poor, 95 % high": high, "Poor with no repairs": outcome.by_grade(False)[:, -1]}
    )
    formats = dict.fromkeys(frame.columns, "%,.0f")
    frame.insert(0, "Year", outcome.years)
    blocks: list[Block] = [
        Chart("The stock by grade, with no repairs", draw.stock(outcome.years, states, outcome.by_grade(False)))
    ]
    if test := outcome.back_test:
        tested = pd.DataFrame({"Grade": states, "Forecast": test.expected, "What happened": test.observed})
        blocks.append(
            Sheet(
                "Back-test",
                tested,
                f"{plural(test.assets, 'asset')}, forecast from a fit up to {test.last_fitted}.",
                {"Forecast": "%,.0f"},
            )
        )
    return [*blocks, Sheet("Forecast by year", frame, "With upkeep as in the fitted years.", formats)]


def _times(outcome: Outcome) -> list[Block]:
    chain, states = outcome.chain, outcome.found.states
    assert chain is not None
    stays = {f"In {name}": chain.years_in(slice(state, state + 1)) for state, name in enumerate(states[:-1])}
    stays |= {"From new to poor, mean": chain.years_in(slice(None)), "From new to poor, median": chain.median_to_poor()}
    frame = pd.DataFrame(
        [(name, number(each.value), span(each)) for name, each in stays.items()],
        columns=["Time", "Years", "95 % interval"],
    )
    blocks: list[Block] = [Sheet("Years in each grade", frame, "With no repairs.")]
    if chain.curve():
        blocks.append(
            Chart(
                "Not yet poor, from new",
                draw.not_yet_poor({"All": chain}),
                "The life table and the renewal plan can use this curve.",
            )
        )
    return blocks


def _budget(outcome: Outcome) -> list[Block]:
    options, (share, year, needed) = outcome.options, outcome.target
    horizon = max(options.horizon, year - outcome.stock.year)
    budgets = {"No budget": 0.0, f"{_a_year(outcome, needed)} a year": needed}
    said = f"For {percent(share)} poor in {year}, plan on {_a_year(outcome, needed)} a year."
    if options.budget is not None:
        budgets[f"{_a_year(outcome, options.budget)} a year"] = options.budget
        reached = outcome.upkeep.share_poor(options.budget, year - outcome.stock.year)[-1]
        said += f" With {_a_year(outcome, options.budget)} a year, {percent(reached)} are poor then."
    frame = pd.DataFrame(
        {"Year": outcome.stock.year + np.arange(horizon + 1)}
        | {name: 100 * outcome.upkeep.share_poor(budget, horizon) for name, budget in budgets.items()}
    )
    caption = (
        "Each repair restores a poor asset to the best grade. The budget takes the place of all other upkeep, such "
        f"as that of fair assets, from {outcome.stock.year} on."
    )
    return [
        said,
        Chart("Share poor, by budget", draw.budgets(frame), caption),
        Sheet("Percent poor, by budget", frame, "", dict.fromkeys(frame.columns[1:], "%.1f")),
    ]


def _ranked(outcome: Outcome) -> list[Block]:
    headers = ["Asset", "Latest grade", "Inspected", f"Poor in {outcome.years[-1]} (%)", "With no repairs (%)"]
    frame = likeliest_poor(outcome).set_axis(headers, axis=1)
    frame[headers[3:]] *= 100
    formats = dict.fromkeys(headers[3:], "%.1f") | {"Inspected": "%.0f"}
    return [
        Sheet("Ranked assets", frame, "It knows each asset's latest grade and its date, and nothing else.", formats)
    ]


def _by_age(outcome: Outcome) -> list[Block]:
    by_age, horizon = outcome.by_age, outcome.options.horizon
    assert by_age.poor is not None
    low, high = by_age.poor.band(lambda curve: by_age.number_poor(curve, horizon))
    frame = pd.DataFrame(
        {
            "Year": outcome.years,
            "Poor": by_age.number_poor(by_age.poor.curve, horizon),
            "95 % low": low,
            "95 % high": high,
        }
    )
    return [
        Chart(
            "Share poor by age",
            draw.poor_by_age({"All": by_age}),
            "It is no time to poor: the worst have been repaired or removed.",
        ),
        Sheet("Number poor as this stock ages", frame, "", dict.fromkeys(frame.columns[1:], "%,.0f")),
    ]


def _worst(outcome: Outcome) -> list[Block]:
    frame = worst_for_age(outcome).set_axis(["Asset", "Grade", "Age", "As bad at that age (%)"], axis=1)
    frame["As bad at that age (%)"] *= 100
    return [Sheet("Worst for their age", frame, "The rarest first.", {"Age": "%.1f", "As bad at that age (%)": "%.2f"})]


def _groups(outcome: Outcome) -> list[Block]:
    groups, stock, rows = outcome.groups(), outcome.stock, []
    chains = outcome.group_chains() if outcome.chain else {}
    for name, members in groups.items():
        states = stock.state[members[stock.assets]]
        row: dict[str, object] = {
            "Group": name,
            "Assets": len(states),
            "Poor": int((states == len(outcome.counts) - 1).sum()),
        }
        if chain := chains.get(name):
            mean = chain.years_in(slice(None))
            row |= {"Years from new to poor": number(mean.value), "95 % interval": span(mean)}
        rows.append(row)
    blocks: list[Block] = [Sheet("Groups", pd.DataFrame(rows), "At most the six largest that can be fitted are drawn.")]
    if fitted := [(name, chain) for name, chain in chains.items() if chain and chain.curve()]:
        blocks.append(Chart("Not yet poor, by group", draw.not_yet_poor(dict(fitted[:6]))))
    elif not outcome.chain and (
        aged := [(name, each) for name in list(groups)[:12] if (each := outcome.by_age_of(groups[name])).poor]
    ):
        blocks.append(Chart("Share poor by age, by group", draw.poor_by_age(dict(aged[:6]))))
    return blocks
