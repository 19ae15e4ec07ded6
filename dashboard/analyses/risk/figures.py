"""Charts of risk by asset."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spanlife.core.common import Z_95, Estimate, Floats
from spanlife.core.risk.replacement import Replacement
from spanlife.dashboard.findings import escape, style
from spanlife.dashboard.findings.style import BLUE, GREY, ORANGE, Figure

_MOST_PLACES = 3000


def effects(ratios: Mapping[str, Estimate]) -> Figure:
    value, low, high = 100 * (np.minimum(np.array(list(ratios.values())), 4).T - 1)
    whiskers = {"array": high - value, "arrayminus": value - low}
    trace = style.points(None, value, np.array(list(ratios), object), BLUE, size=10, error_x=whiskers)
    x = style.axis(
        "Change in life (%), with its 95 % interval" + ", cut at 300" * bool(high.max() >= 300),
        zeroline=True,
        rangemode="tozero",
        zerolinecolor=GREY,
    )
    y = style.category_axis("Factor", autorange="reversed")
    return style.figure([style.answer(trace)], x, y, 150 + 32 * len(ratios))


def back_test(tenths: pd.DataFrame) -> Figure:
    traces = [
        style.answer(style.bars("Removed", tenths["tenth"], tenths["observed"], ORANGE)),
        style.bars("Removed, if ranked by age alone", tenths["tenth"], tenths["by_age"], GREY),
        style.points("Predicted", tenths["tenth"] - 0.2, tenths["expected"], BLUE, "diamond", 10),
    ]
    return style.figure(
        traces, style.axis("Tenth of the ranking, the riskiest first", dtick=1), style.axis("Assets (number)"), 340
    )


def places(longitude: Floats, latitude: Floats, chance: Floats, names: Floats) -> Figure:
    """Sorted with the likeliest first, which are drawn last. Stray coordinates stay outside the view."""
    known = np.flatnonzero(np.isfinite(longitude + latitude))
    rest = known[_MOST_PLACES:]
    shown = np.append(known[:_MOST_PLACES], rest[:: len(rest) // _MOST_PLACES + 1])[::-1]
    marker = {"color": 100 * chance[shown], "colorscale": [[0, style.SKY], [0.4, ORANGE], [1, "#B2182B"]], "size": 6}
    trace = {
        "type": "scatter",
        "mode": "markers",
        "x": longitude[shown],
        "y": latitude[shown],
        "marker": marker | {"colorbar": {"title": {"text": "Chance (%)"}}},
        "text": [f"{escape.chart(names[at])}: {100 * chance[at]:.1f} %" for at in shown],
        "hoverinfo": "text",
    }
    return style.figure([trace], *style.map_axes(longitude[known], latitude[known]), 520)


def survival(ages: Floats, spent: Floats, log_error: Floats) -> Figure:
    low, high = (100 * np.exp(-spent * np.exp(np.minimum(side * Z_95 * log_error, 50))) for side in (1, -1))
    traces = [*style.band("95 % band", ages, low, high), style.line("This asset", ages, 100 * np.exp(-spent))]
    return style.figure(traces, style.axis("Age (years)"), style.axis("Still standing (%)", range=[-2, 102]), 360)


def yearly_cost(best: Replacement) -> Figure:
    waiting = 100 * best.yearly_cost[-1]
    shown = np.flatnonzero(100 * best.yearly_cost[:4000] < 2.5 * waiting)[::10]
    ages, cost = best.ages[shown], 100 * best.yearly_cost[shown]
    traces = [
        style.line("Replacing at this age", ages, cost),
        style.line("Waiting for failure", [0, ages[-1]], [waiting] * 2, GREY, "dash"),
    ]
    if np.isfinite(best.best_age):
        traces.append(style.points("Best", [best.best_age], [100 * best.yearly_cost.min()], size=11))
    return style.figure(
        traces,
        style.axis("Age (years)"),
        style.axis("Yearly cost (% of a planned replacement)", rangemode="tozero"),
        360,
    )


def chance_by_age(outlook: pd.DataFrame, horizon: int) -> Figure:
    by_age = 100 * outlook.groupby("age")["chance"].mean()
    y = style.axis(f"Chance of removal in {horizon} years (%)", rangemode="tozero")
    return style.figure([style.answer(style.line(None, by_age.index, by_age))], style.axis("Age today (years)"), y, 340)
