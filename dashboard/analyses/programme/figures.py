"""Charts of a works programme."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spanlife.core.common import Floats
from spanlife.dashboard.analyses.programme.analysis import Outcome
from spanlife.dashboard.findings import escape, style
from spanlife.dashboard.findings.phrases import in_units, money_scale
from spanlife.dashboard.findings.style import BLUE, GREEN, GREY, OLIVE, ORANGE, PINK, RED, SKY, Figure, Trace

# Red and grey are kept for worst first and for doing nothing.
_OF_BUDGETS = (BLUE, GREEN, ORANGE, PINK, SKY, OLIVE)
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "x")
_MOST_ON_A_MAP = 3000


def share_poor(outcome: Outcome) -> Figure:
    setting, traces = outcome.setting, list[Trace]()
    years = np.append(setting.stock.year, setting.years)

    def from_today(shares: Floats) -> Floats:
        return np.append(100 * setting.share_today, 100 * shares)

    for scenario, colour, symbol in zip(outcome.scenarios.values(), _OF_BUDGETS, _SYMBOLS, strict=False):
        marks = {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 7, "maxdisplayed": 11}}
        name = f"{outcome.budget_words(scenario)} a year"
        low, high = scenario.band
        traces += style.band(None, years, from_today(low), from_today(high), colour)
        line = style.line(name, years, from_today(scenario.share_poor), colour) | marks
        traces.append(style.answer(line) if scenario is outcome.chosen else line)
    usual = f"Worst first, {outcome.budget_words(outcome.chosen)}"
    traces.append(style.line(usual, years, from_today(outcome.chosen.worst_first.share_poor), RED, "dash"))
    traces.append(style.line("Doing nothing", years, from_today(setting.doing_nothing.share_poor), GREY, "dot"))
    held = years[outcome.target.year + 1 :]
    traces.append(
        style.line("Target", held, np.full(len(held), 100 * outcome.target.share), GREY, "dashdot", width=1.3)
    )
    return style.figure(traces, style.axis("Year", tickformat="d"), style.axis("Poor (%)", rangemode="tozero"))


def spending(by_treatment: pd.DataFrame, budgets: Floats, currency: str) -> Figure:
    """`by_treatment` has a row for each year."""
    size, unit = money_scale(budgets.max())
    years, traces = by_treatment.index.to_numpy(), []
    for place, (name, sums) in enumerate(by_treatment.items()):
        traces.append(style.bars(str(name), years, sums / size, style.nth(place)["colour"]))
    traces.append(style.line("Budget", years, budgets / size, GREY, "dash"))
    y = style.axis(in_units("Spent", unit, currency))
    return style.figure(traces, style.axis("Year", tickformat="d"), y, barmode="stack", bargap=0.1)


def against_budget(curve: pd.DataFrame, plans: Mapping[float, float], currency: str) -> Figure:
    """`plans` are the mean shares poor of the scenarios, by their mean budgets."""
    size, unit = money_scale(curve["budget"].max())
    budgets = curve["budget"] / size
    traces = [
        style.line("Best possible", budgets, 100 * curve["best"]),
        style.line("Worst first", budgets, 100 * curve["worst_first"], RED, "dash"),
        style.points("This programme", np.array(list(plans)) / size, 100 * np.array(list(plans.values())), size=11),
    ]
    x = style.axis(in_units("Yearly budget", unit, currency))
    return style.figure(traces, x, style.axis("Mean share poor (%)", rangemode="tozero"))


def works_map(stock: pd.DataFrame, works: pd.DataFrame) -> Figure:
    """Both have a longitude and a latitude."""
    others = stock[:: len(stock) // _MOST_ON_A_MAP + 1]
    traces = [style.points("The stock", others["longitude"], others["latitude"], style.faint(GREY, 0.35), size=3)]
    for place, (name, own) in enumerate(works.groupby("treatment", sort=False)):
        own = own[:_MOST_ON_A_MAP]
        texts = [escape.chart(f"{asset}, {year}") for asset, year in zip(own["id"], own["year"], strict=True)]
        colour, symbol = style.nth(place)["colour"], _SYMBOLS[place % len(_SYMBOLS)]
        traces.append(style.points(str(name), own["longitude"], own["latitude"], colour, symbol, 6, text=texts))
    return style.figure(traces, *style.map_axes(stock["longitude"], stock["latitude"]), 460)
