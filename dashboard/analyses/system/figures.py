"""Charts of system reliability."""

from collections.abc import Mapping

import numpy as np

from spanlife.core.system.estimate import Reliability, reliability_index
from spanlife.core.system.paper_method import PaperRun
from spanlife.core.system.structure import Structure
from spanlife.dashboard.findings import style
from spanlife.dashboard.findings.style import BLUE, GREY, ORANGE, RED, Figure

_TIME, _CHANCE = "Time (years)", "Probability of failure so far"
_DECADES = 12


def probability(results: Mapping[str, Reliability], target: float | None = None) -> Figure:
    traces, shown = [], []
    for index, (name, result) in enumerate(results.items()):
        look, known = style.nth(index), result.probability > 0
        low, high = result.band
        traces += [
            *style.band(None, result.grid[known], low[known], high[known], look["colour"]),
            style.line(name, result.grid[known], result.probability[known], **look),
        ]
        shown.append(
            np.maximum(result.probability[known & (result.grid > 0)], 10.0**-_DECADES * result.probability[-1])
        )
    horizon = max(result.grid[-1] for result in results.values())
    if target:
        traces.append(style.line("Target", [0, horizon], [target, target], GREY, "dash", width=1.4))
    y = style.log_axis(_CHANCE, np.concatenate([*shown, [target or 0]]), hoverformat=".3~e")
    return style.figure(traces, style.axis(_TIME, range=[0, horizon]), y, 400, showlegend=True)


def index(results: Mapping[str, Reliability], target: float) -> Figure:
    traces = []
    for number, (name, result) in enumerate(results.items()):
        known = (result.probability > 1e-20) & (result.probability < 1) & (result.grid > 0)
        traces.append(
            style.line(name, result.grid[known], reliability_index(result.probability[known]), **style.nth(number))
        )
    traces.append(
        style.line("Target", [0, result.grid[-1]], [float(reliability_index(target))] * 2, GREY, "dash", width=1.4)
    )
    return style.figure(traces, style.axis(_TIME), style.axis("Reliability index (cumulative)"), 340)


def strengths(structure: Structure) -> Figure:
    """Each kind of member at its mean values."""
    case, names = structure.case, structure.case.member_names
    times = np.sort(
        np.append(np.setdiff1d(np.linspace(0, max(case.years), 150), structure.time_grid()), structure.time_grid())
    )
    means = [
        np.array([[[getattr(part, name).mean for part in structure.parts]]])
        for name in ("resistance", "k1", "k2", "initiation")
    ]
    strength = structure.strengths(means, times)[0]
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
        traces, style.axis(_TIME), style.axis("Strength (the case's unit)", rangemode="tozero"), 340, showlegend=True
    )


def drawing(structure: Structure) -> Figure:
    """Side by side under a rigid beam, or in a chain. Members that decay are orange."""
    size, place = structure.size, (np.arange(structure.size) + 0.5) / structure.size
    decays = np.array([member.k1.mean > 0 or member.k2.mean < 0 for member in structure.case.each_member])
    if structure.fail_safe:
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


def adaptations(runs: Mapping[float, PaperRun], reference: Reliability) -> Figure:
    traces, values = [], []
    for number, (year, run) in enumerate(runs.items()):
        rounds, colour, trusted = (
            np.arange(1, len(run.probability) + 1),
            style.nth(number)["colour"],
            reference.at(year)[0],
        )
        traces += [
            style.line(f"Year {year:g}", rounds, run.probability, colour, mode="lines+markers"),
            style.line(None, rounds[[0, -1]], [trusted] * 2, colour, "dot", width=1.2),
        ]
        values += [*run.probability, trusted]
    return style.figure(
        traces,
        style.axis("Adaptations (number)", tickformat="d", nticks=min(len(rounds), 12)),
        style.log_axis(_CHANCE, values),
        380,
    )
