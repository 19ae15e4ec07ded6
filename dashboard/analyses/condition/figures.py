"""Charts of condition."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from spanlife.core.common import Floats
from spanlife.core.condition.by_age import ByAge
from spanlife.core.condition.chain import Chain
from spanlife.dashboard.findings import style
from spanlife.dashboard.findings.style import BLUE, GREY, RED, Figure, Trace


def _stacked(x: Floats, states: Sequence[str], values: Floats) -> list[Trace]:
    """Poor is at the bottom, where it can be read off the axis."""
    colours = style.grade_colours(len(states))
    return [
        style.bars(name, x, column, colour) for name, column, colour in zip(states, values.T, colours, strict=True)
    ][::-1]


def stock(years: Floats, states: Sequence[str], by_grade: Floats) -> Figure:
    traces = _stacked(years, states, by_grade)
    return style.figure(
        traces, style.axis("Year", tickformat="d"), style.axis("Assets (number)"), 400, barmode="stack", bargap=0.08
    )


def share_poor(years: Floats, lines: Mapping[str, Floats], band: Floats, past: Mapping[int, float]) -> Figure:
    """The band is that of the last line. The end of each line is marked with its value."""
    colours = (RED, BLUE)[: len(lines)]
    traces = style.band("95 % range", years, 100 * band[0], 100 * band[1], colours[-1])
    for (name, shares), colour in zip(lines.items(), colours, strict=True):
        line = style.line(name, years, 100 * shares, colour, "solid" if colour == colours[-1] else "dash")
        traces.append(style.answer(line) if colour == colours[-1] else line)
        end: dict[str, Any] = {
            "mode": "markers+text",
            "text": [f"{100 * shares[-1]:.2g} %"],
            "textposition": "top left",
        }
        traces.append(style.points(None, years[-1:], 100 * shares[-1:], colour, cliponaxis=False, **end))
    if past:
        traces.append(style.points("As inspected", list(past), 100 * np.array(list(past.values())), GREY))
    return style.figure(traces, style.axis("Year", tickformat="d"), style.axis("Poor (%)", rangemode="tozero"))


def grades_by_age(bands: pd.DataFrame, states: Sequence[str]) -> Figure:
    labels = np.array([f"{age:g}+" for age in bands.index], object)
    return style.figure(
        _stacked(labels, states, bands.to_numpy()),
        style.category_axis("Age (years)"),
        style.axis("Assets (number)"),
        400,
        barmode="stack",
    )


def not_yet_poor(chains: Mapping[str, Chain]) -> Figure:
    curves = {name: curve for name, chain in chains.items() if (curve := chain.curve())}
    ages, traces = np.linspace(0, np.median([curve.quantile(0.95) for curve in curves.values()]), 120), []
    for index, (name, curve) in enumerate(curves.items()):
        low, high = np.quantile([each.survival(ages) for each in chains[name].plausible_curves], [0.025, 0.975], axis=0)
        look = style.nth(index)
        traces += [
            *style.band(None, ages, 100 * low, 100 * high, look["colour"]),
            style.line(name, ages, 100 * curve.survival(ages), **look),
        ]
    return style.figure(
        traces, style.axis("Years from new"), style.axis("Not yet poor (%), with 95 % band", range=[-2, 102]), 360
    )


def poor_by_age(groups: Mapping[str, ByAge]) -> Figure:
    traces = []
    for index, (name, each) in enumerate(groups.items()):
        assert each.poor is not None
        ages, look = np.linspace(0.5, np.quantile(each.age, 0.995), 100), style.nth(index)
        low, high = each.poor.band(lambda curve, ages=ages: 100 - 100 * curve.survival(ages))  # type: ignore[misc]
        traces += [
            *style.band(None, ages, low, high, look["colour"]),
            style.line(name, ages, 100 - 100 * each.poor.curve.survival(ages), **look),
        ]
        if len(groups) == 1 and len(bands := each.bands()) > 1:
            middles = bands.index + np.diff(bands.index).min() / 2
            traces.append(style.points("Observed", middles, 100 * bands.iloc[:, -1] / bands.sum(axis=1)))
    return style.figure(
        traces, style.axis("Age (years)"), style.axis("Poor (%), with 95 % band", rangemode="tozero"), 380
    )
