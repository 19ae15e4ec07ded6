"""The findings on condition."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from spanlife.core.common import plural
from spanlife.core.condition.chain import Chain
from spanlife.core.condition.forecast import past_share_poor
from spanlife.dashboard.analyses.condition import figures as draw
from spanlife.dashboard.analyses.condition.analysis import Outcome
from spanlife.dashboard.analyses.condition.ranking import WEIGHT, likeliest_poor, tie_breaker, worst_for_age
from spanlife.dashboard.findings import data_check
from spanlife.dashboard.findings.blocks import Block, Chart, Findings, KeyFigure, Section, Sheet
from spanlife.dashboard.findings.phrases import in_units, money, number, percent, span
from spanlife.dashboard.inputs.currency import currency_of

GROUPS = "Groups"
METHOD = (
    "With two or more inspections of an asset, grades follow a continuous-time Markov chain, fitted by maximum "
    "likelihood to all successive inspections, repaired ones included. An asset drops one grade at a time, and a "
    "repair lifts it to any better one. Where the data call for it, the model also allows for misgrading, for wear "
    "that changes with age, and for assets that leave the register. The budget's range covers the fit's interval, and "
    "fits to the earlier and the later half of the years. With one inspection each, the share poor is fitted against "
    "age, and describes this stock under the upkeep that it has had. Intervals are 95 %."
)
_TITLES = {"id": "Asset", "name": "Name", "place": "Place", "grade": "Latest grade"}


def findings(outcome: Outcome) -> Findings:
    chain, counts, found, last = outcome.chain, outcome.counts, outcome.found, outcome.years[-1]
    by_size = f"; {percent(outcome.share_in(-1, True))} by {outcome.size_header}" if outcome.size_header else ""
    headline = (
        f"{counts[-1]:,} of {plural(counts.sum(), 'asset')} are poor ({percent(outcome.share_in(-1, False))}{by_size})."
    )
    sections: list[tuple[str, Callable[[Outcome], list[Block]]]] = []
    if chain:
        kept, left = (outcome.by_grade(upkeep)[-1, -1] for upkeep in (True, False))
        with_upkeep = f"{kept:,.0f} with upkeep as before, and " if chain.knows_upkeep else ""
        basis = "On the years that you assumed, by" if chain.is_assumed else "By"
        headline += f" {basis} {last}, expect {with_upkeep}{left:,.0f} with no repairs."
        sections = [("Forecast", _forecast), ("Time in each grade", _times), ("Ranked assets", _ranked)]
    elif len(outcome.by_age.age):
        if fit := outcome.by_age.poor:
            poor = fit.interval(lambda curve: outcome.by_age.number_poor(curve, outcome.options.horizon)[-1])
            headline += f" As this stock ages under the same upkeep, expect {poor.value:,.0f} by {last}"
            headline += f"; 95 % interval {span(poor)}."
            sections.append(("By age", _by_age))
        sections.append(("Worst for their age", _worst))
    sections.append(("Today", _today))
    if outcome.options.group:
        sections.append((GROUPS, _groups))
    check = Section(
        data_check.TITLE,
        lambda: [f"{plural(len(found.state), 'inspection')} used.", *data_check.row_blocks(0, found.skipped)[1:]],
    )
    tabs = [*(Section(title, partial(blocks, outcome), title == GROUPS) for title, blocks in sections), check]
    figures = _figures(outcome, chain) if chain else _grade_figures(outcome)
    return Findings(headline, figures, outcome.warnings, partial(_lead, outcome), tabs, METHOD, outcome.example)


def _grade_figures(outcome: Outcome) -> list[KeyFigure]:
    figures = []
    for state, (name, count) in enumerate(zip(outcome.found.states, outcome.counts, strict=True)):
        by_size = f"; {percent(outcome.share_in(state, True))} by size" if outcome.size_header else ""
        figures.append(KeyFigure(f"Grade: {name}", f"{count:,}", percent(outcome.share_in(state, False)) + by_size))
    return figures


def _figures(outcome: Outcome, chain: Chain) -> list[KeyFigure]:
    mean, (share, year), budget, figures = chain.years_in(slice(None)), outcome.target, outcome.budget, []
    if np.isfinite(mean.value):
        basis = "as you assumed" if chain.is_assumed else f"95 %: {span(mean)}"
        figures.append(KeyFigure("From new to poor", f"{number(mean.value)} years", f"with no repairs; {basis}"))
    said, label = (money, "Needed each year") if outcome.options.unit_cost else (number, "Repairs each year")
    if outcome.options.unit_cost:
        label = in_units(label, currency_of(outcome.bench, is_example=bool(outcome.example)))
    aim = f"for {percent(share)} poor in {year}"
    if chain.is_assumed:
        figures.append(KeyFigure(label, said(budget.needed), f"{aim}, if those years hold"))
    else:
        halves = " ".join(f"Fitted on {first}–{last}: {said(each)}." for (first, last), each in budget.by_half.items())
        meaning = f"Each repair restores a poor asset to the best grade. {halves}"
        ends = f"{said(budget.low)} to {said(budget.high)}"
        figures.append(KeyFigure(label, ends, f"{aim}; {said(budget.needed)} on all the years", meaning))
    if (given := outcome.options.budget) is not None:
        reached = outcome.upkeep.share_poor(given, year - outcome.stock.year)[-1]
        figures.append(KeyFigure(f"With {said(given)} a year", percent(reached), f"poor in {year}"))
    if test := outcome.back_test:
        detail = f"turned out poor; a fit up to {test.last_fitted} forecast {test.expected[-1]:,.0f}"
        figures.append(KeyFigure("Back-test", f"{test.observed[-1]:,}", detail))
    return figures


def _lead(outcome: Outcome) -> list[Block]:
    if not outcome.chain:
        bands = outcome.by_age.bands() if len(outcome.by_age.age) else None
        return [] if bands is None else [Chart("Grades by age", draw.grades_by_age(bands, outcome.found.states))]
    by_size, horizon = outcome.options.by_size and outcome.size_header, outcome.options.horizon
    forecast, has_upkeep = outcome.forecast_by_size if by_size else outcome.forecast, outcome.chain.knows_upkeep
    total = forecast.weights.sum()
    lines = {"With no repairs": forecast.by_grade(horizon, False)[:, -1] / total}
    if has_upkeep:
        lines["With upkeep as before"] = forecast.by_grade(horizon, True)[:, -1] / total
    weights = outcome.sizes.values if by_size else np.ones(len(outcome.found.assets))
    past = past_share_poor(outcome.found, outcome.stock.year, weights)
    figure = draw.share_poor(outcome.years, lines, np.array(forecast.poor_band(horizon, has_upkeep)) / total, past)
    title = f"The share poor, by {outcome.size_header if by_size else 'number'}"
    return [Chart(title, figure, "Each asset goes on from its own latest inspection.")]


def _today(outcome: Outcome) -> list[Block]:
    states = range(len(outcome.counts))
    frame = pd.DataFrame({"Grade": outcome.found.states, "Assets": outcome.counts})
    frame["By number (%)"] = [100 * outcome.share_in(state, False) for state in states]
    if outcome.size_header:
        frame[f"By {outcome.size_header} (%)"] = [100 * outcome.share_in(state, True) for state in states]
    return [
        Sheet(
            "The stock by grade", frame, "At each asset's latest inspection.", dict.fromkeys(frame.columns[2:], "%.1f")
        )
    ]


def _forecast(outcome: Outcome) -> list[Block]:
    states, has_upkeep = outcome.found.states, outcome.forecast.chain.knows_upkeep
    basis, by_grade = "with upkeep as before" if has_upkeep else "with no repairs", outcome.by_grade(has_upkeep)
    frame = pd.DataFrame(by_grade, columns=[f"Grade: {name}" for name in states])
    frame["Poor, 95 % low"], frame["Poor, 95 % high"] = outcome.forecast.poor_band(outcome.options.horizon, has_upkeep)
    if has_upkeep:
        frame["Poor with no repairs"] = outcome.by_grade(False)[:, -1]
    formats = dict.fromkeys(frame.columns, "%,.0f")
    frame.insert(0, "Year", outcome.years)
    blocks: list[Block] = [Chart(f"The stock by grade, {basis}", draw.stock(outcome.years, states, by_grade))]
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
    return [*blocks, Sheet("Forecast by year", frame, f"The grades are {basis}.", formats)]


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


def _titled(outcome: Outcome, frame: pd.DataFrame, titles: dict[str, str]) -> pd.DataFrame:
    return frame.rename(columns=_TITLES | titles | {WEIGHT: f"Ranked among equals by {tie_breaker(outcome)}"})


def _ranked(outcome: Outcome) -> list[Block]:
    chances = {"probability": f"Poor in {outcome.years[-1]} (%)", "without_repairs": "With no repairs (%)"}
    frame = likeliest_poor(outcome)
    frame[list(chances)] *= 100
    frame = _titled(outcome, frame.dropna(axis=1, how="all"), chances | {"inspected": "Inspected"})
    formats = dict.fromkeys(chances.values(), "%.1f") | {"Inspected": "%.0f"}
    return [Sheet("Ranked assets", frame, "The likeliest to be poor with no repairs come first.", formats)]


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
    frame = _titled(outcome, worst_for_age(outcome), {"age": "Age", "share_as_bad": "As bad at that age (%)"})
    frame["As bad at that age (%)"] *= 100
    return [Sheet("Worst for their age", frame, "The rarest first.", {"Age": "%.1f", "As bad at that age (%)": "%.2f"})]


def _groups(outcome: Outcome) -> list[Block]:
    groups, stock, rows = outcome.groups(), outcome.stock, []
    chains = outcome.group_chains()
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
