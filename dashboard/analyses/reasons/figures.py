"""Charts of removal reasons."""

from collections.abc import Mapping, Sequence

import numpy as np

from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life.observed import ObservedCurve
from spanlife.core.reasons.analysis import Reason, ReasonsResult
from spanlife.dashboard.findings import escape, style
from spanlife.dashboard.findings.style import GREY, Figure, Trace

_MOST_TWIGS = 6


def _label(x: float, y: float, text: str, position: str, bold: bool = False) -> Trace:
    shown = escape.chart(text, 30)
    return style.points(
        None,
        [x],
        [y],
        mode="text",
        text=[f"<b>{shown}</b>" if bold else shown],
        textposition=position,
        hoverinfo="skip",
        cliponaxis=False,
    )


def cause_and_effect(result: ReasonsResult) -> Figure:
    """A fishbone: a bone for each group, with a twig for each of its reasons."""
    bones: dict[str, list[Reason]] = {}
    for reason in result.reasons:
        bones.setdefault(result.grouping[reason.name] or "no group", []).append(reason)
    totals = {group.name: f" ({group.count:,.0f})" for group in result.groups}
    columns = (len(bones) + 1) // 2
    traces = [
        style.line(None, [0.1, columns + 0.1], [0, 0], GREY, width=4, hoverinfo="skip"),
        style.points(None, [columns + 0.1], [0], GREY, "triangle-right", 18, hoverinfo="skip"),
        _label(columns + 0.1, 0, "\u2003Removal", "middle right", bold=True),
    ]
    for index, (name, reasons) in enumerate(bones.items()):
        root, side, colour = index // 2 + 0.95, -1 if index % 2 else 1, style.nth(index)["colour"]
        traces += [
            style.line(None, [root, root - 0.2], [0, side], colour, width=3, hoverinfo="skip"),
            _label(root - 0.2, 1.12 * side, name + totals.get(name, ""), "middle center", bold=True),
        ]
        twigs = [f"{reason.name[:22]} ({reason.count:,.0f})" for reason in reasons]
        if len(twigs) > _MOST_TWIGS:
            twigs[_MOST_TWIGS - 1 :] = [f"{len(twigs) - _MOST_TWIGS + 1} more"]
        for height, twig in zip(np.linspace(1, 0, len(twigs) + 2)[1:], twigs, strict=False):
            joint = root - 0.2 * height
            traces += [
                style.line(None, [joint - 0.08, joint], [side * height] * 2, colour, width=1.5, hoverinfo="skip"),
                _label(joint - 0.1, side * height, twig, "middle left"),
            ]
    hidden = {"visible": False, "fixedrange": True}
    return style.figure(
        traces,
        hidden | {"range": [-0.15, 1.15 * columns + 0.3]},
        hidden | {"range": [-1.25 if len(bones) > 1 else -0.2, 1.25]},
        360,
    )


def ages(reasons: Sequence[Reason], unit: str) -> Figure:
    traces = []
    for index, reason in enumerate(reasons):
        distinct, where = np.unique(reason.removals.age, return_inverse=True)
        counts = np.bincount(where, reason.removals.count)
        size = np.clip(6 * np.sqrt(counts / max(counts.max() / 12, 1)), 4, 22) if len(distinct) <= 1000 else 5
        traces.append(
            style.points(
                None, distinct, [reason.name] * len(distinct), style.nth(index)["colour"], size=size, opacity=0.6
            )
        )
    traces.append(
        style.points(
            "Mean age",
            [reason.mean_age for reason in reasons],
            [reason.name for reason in reasons],
            GREY,
            "diamond-tall",
            18,
        )
    )
    return style.figure(
        traces,
        style.axis(f"Age at removal ({unit})"),
        style.category_axis("Reason", autorange="reversed"),
        130 + 45 * len(reasons),
        showlegend=True,
    )


def incidence(reasons: Sequence[Reason], observed: ObservedCurve, unit: str) -> Figure:
    x = np.append(0, observed.age)
    traces = [
        style.line(reason.name, x, np.append(0, 100 * reason.incidence(observed)), steps=True, **style.nth(index))
        for index, reason in enumerate(reasons)
    ]
    traces.append(
        style.line("Any reason", x, np.append(0, 100 - 100 * observed.kaplan_meier), GREY, "dash", steps=True)
    )
    return style.figure(traces, style.axis(f"Age ({unit})"), style.axis("Removed for the reason (% of assets)"), 400)


def lives(curves: Mapping[str, SurvivalCurve], oldest: float, unit: str) -> Figure:
    x = np.linspace(0, 1.5 * oldest, 200)
    traces = [
        style.line(name, x, 100 * curve.survival(x), **style.nth(index))
        for index, (name, curve) in enumerate(curves.items())
    ]
    return style.figure(
        traces, style.axis(f"Age ({unit})"), style.axis("Still standing (%)", range=[-2, 102]), 360, showlegend=True
    )
