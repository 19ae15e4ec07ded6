"""Charts of system reliability."""

import datetime
from collections.abc import Mapping
from typing import Any

import numpy as np

from spanlife.core.common import Z_95
from spanlife.core.system.case import SystemCase
from spanlife.core.system.curve import Basis, reliability_index
from spanlife.core.system.estimate import Reliability
from spanlife.core.system.reltsys import ReltsysRun
from spanlife.core.system.structure import Structure
from spanlife.core.system.time_grid import first_grid
from spanlife.dashboard.findings import style
from spanlife.dashboard.findings.style import BLUE, GREY, ORANGE, RED, Figure

_TIME = "Time since opening (years)"
_CHANCE = {"cumulative": "Probability of failure so far", "yearly": "Probability of failure in the year"}
_DECADES = 12


def _time_axis(case: SystemCase, horizon: float) -> dict[str, Any]:
    opened = case.opened or 0
    return style.axis("Year" if opened else _TIME, range=[opened, opened + horizon], tickformat="~g")


def _today(case: SystemCase, horizon: float) -> dict[str, Any]:
    """As further layout. With no calendar, today is the end of the years survived."""
    age = datetime.date.today().year - case.opened if case.opened else case.survived
    return style.upright("Today", (case.opened or 0) + age) if 0 < age < horizon else {}


def probability(
    results: Mapping[str, Reliability],
    target: float | None = None,
    basis: Basis = "cumulative",
    reached: float = np.inf,
) -> Figure:
    """`reached` is the year in which the first result meets the target."""
    case, traces, shown = next(iter(results.values())).structure.case, [], []
    opened, horizon = case.opened or 0, max(result.cumulative.times[-1] for result in results.values())
    for index, (name, result) in enumerate(results.items()):
        curve = result.curve(basis)
        look, known, (low, high) = style.nth(index), curve.probability > 0, curve.band
        line = style.line(name, opened + curve.times[known], curve.probability[known], **look)
        traces += style.band(None, opened + curve.times[known], low[known], high[known], look["colour"])
        traces.append(line if index else style.answer(line))
        floor = 10.0**-_DECADES * curve.probability.max(initial=0)
        shown.append(np.maximum(curve.probability[known & (curve.times > 0)], floor))
    if target:
        label = f"Target: index {reliability_index(target):.2f}"
        traces.append(style.level(label, opened, opened + horizon, target))
        if np.isfinite(reached):
            when = f"{int(opened + reached)}" if opened else f"Year {reached:.1f}"
            traces.append(style.mark(when, opened + reached, target, BLUE, "bottom right"))
    y = style.log_axis(_CHANCE[basis], np.concatenate([*shown, [2 * (target or 0), (target or 0) / 3]]))
    x = _time_axis(case, horizon)
    return style.figure(traces, x, y | {"hoverformat": ".3~e"}, 400, showlegend=True, **_today(case, horizon))


def index(results: Mapping[str, Reliability], target: float, basis: Basis) -> Figure:
    traces = []
    for number, (name, result) in enumerate(results.items()):
        times, chances, _ = result.curve(basis)
        known, opened = (chances > 1e-20) & (chances < 1) & (times > 0), result.structure.case.opened or 0
        traces.append(style.line(name, opened + times[known], reliability_index(chances[known]), **style.nth(number)))
    case, horizon = result.structure.case, result.cumulative.times[-1]
    traces.append(style.level("Target", opened, opened + horizon, float(reliability_index(target))))
    y = style.axis(f"Reliability index ({basis})")
    return style.figure(traces, _time_axis(case, horizon), y, 340, **_today(case, horizon))


def repair_years(tried: Mapping[float, float], target: float, basis: Basis) -> Figure:
    years, lowest = list(tried), reliability_index(np.clip(list(tried.values()), 1e-20, 1 - 1e-9))
    traces = [
        style.line("Years tried", years, lowest, mode="lines+markers"),
        style.line(
            "Target", [years[0] - 1, years[-1] + 1], [float(reliability_index(target))] * 2, GREY, "dash", width=1.4
        ),
    ]
    return style.figure(
        traces, style.axis("Repair, after opening (years)"), style.axis(f"Lowest {basis} index in the period"), 320
    )


def strengths(structure: Structure) -> Figure:
    """Each kind of member at its mean values."""
    names, grid = structure.case.member_names, first_grid(structure)
    times = np.sort(np.append(np.setdiff1d(np.linspace(0, grid[-1], 150), grid), grid))
    strength = structure.strengths(structure.values(None), times)[0]
    _, firsts, counts = np.unique(structure.kinds[: structure.size], return_index=True, return_counts=True)
    traces = [
        style.line(
            names[first] + (f" ({count} alike)" if count > 1 else "") if len(firsts) <= 12 else None,
            times,
            strength[:, first],
            **style.nth(number),
        )
        for number, (first, count) in enumerate(zip(firsts, counts, strict=True))
    ]
    return style.figure(
        traces,
        style.axis(_TIME),
        style.axis(f"Strength ({structure.case.unit or 'as given'})", rangemode="tozero"),
        340,
        showlegend=True,
    )


def drawing(structure: Structure) -> Figure:
    """Side by side under a rigid beam, or in a chain. Members that decay are orange."""
    size, place = structure.size, (np.arange(structure.size) + 0.5) / structure.size
    decays = np.array([member.decays for member in structure.case.each_member])
    if structure.fail_safe or structure.adjacent > 1:
        frame: list[tuple[list[float], list[float]]] = [([0, 1], [1, 1]), ([0, 1], [0, 0]), ([0.5, 0.5], [0, -0.3])]
        ends = [(np.repeat(place[rows], 3), np.tile([0, 1, np.nan], rows.sum())) for rows in (~decays, decays)]
        load, labels = ([0.5], [-0.3], "triangle-down"), (place, np.full(size, 1.14))
    else:
        frame = [([0, 0], [0.1, 0.9]), ([0, 1.05], [0.5, 0.5])]
        ends = [
            ((place[rows, None] + np.array([-0.35, 0.35, np.nan]) / size).ravel(), np.full(3 * rows.sum(), 0.5))
            for rows in (~decays, decays)
        ]
        load, labels = ([1.05], [0.5], "triangle-right"), (place, np.full(size, 0.72))
    thickness = float(np.clip(200 / size, 2, 14))
    traces = [style.line(None, x, y, GREY, width=4, hoverinfo="skip") for x, y in frame]
    traces += [
        style.line(name, x, y, colour, width=thickness, hoverinfo="skip")
        for name, colour, (x, y) in zip(("Sound", "Decaying"), (BLUE, ORANGE), ends, strict=True)
        if len(x)
    ]
    every = size // 20 + 1
    traces += [
        style.points("Load", load[0], load[1], RED, load[2], 18, hoverinfo="skip"),
        style.points(
            None,
            labels[0][::every],
            labels[1][::every],
            mode="text",
            text=[str(number) for number in range(1, size + 1, every)],
            hoverinfo="skip",
        ),
    ]
    hidden = {"visible": False, "fixedrange": True}
    return style.figure(traces, hidden | {"range": [-0.05, 1.1]}, hidden | {"range": [-0.45, 1.3]}, 240)


def adaptations(runs: Mapping[float, ReltsysRun], reference: Reliability) -> Figure:
    """As ratios, since the years' probabilities lie decades apart and each would look flat."""
    traces, count = [], max(len(run.probability) for run in runs.values())
    rounds = np.arange(1, count + 1)
    for number, (year, run) in enumerate(runs.items()):
        if trusted := reference.at(year)[0]:
            look, ratio, error = style.nth(number), run.probability / trusted, Z_95 * run.error / trusted
            traces += style.band(None, rounds, np.maximum(ratio - error, 0), ratio + error, look["colour"])
            traces.append(style.line(f"Year {year:g}: {trusted:.2e}", rounds, ratio, mode="lines+markers", **look))
    traces.append(style.level("Converged", 1, count, 1))
    x = style.axis("Adaptations (number)", tickformat="d", nticks=min(count, 12))
    return style.figure(traces, x, style.axis("Probability / converged value"), 380)
