"""Charts of traffic and damage."""

from collections.abc import Mapping, Sequence

import numpy as np

from spanlife.core.common import Floats
from spanlife.core.fatigue.cautions import LONGEST_LIFE, rests_on_absurd_growth
from spanlife.core.fatigue.counting import Spectrum
from spanlife.core.fatigue.damage import Life
from spanlife.core.fatigue.loading.daily import Sample
from spanlife.core.fatigue.loading.influence import InfluenceLine
from spanlife.dashboard.findings import style
from spanlife.dashboard.findings.phrases import number
from spanlife.dashboard.findings.style import BLUE, GREEN, ORANGE, PINK, RED, Figure

_STRESS = "Stress range (MPa)"


def influence_line(line: InfluenceLine) -> Figure:
    trace = style.line(None, line.position, 100 * line.stress, fill="tozeroy", fillcolor=style.faint(BLUE), thin=False)
    return style.figure(
        [trace], style.axis("Position of the load (m)"), style.axis("Stress (MPa per 100 kN)", zeroline=True), 280
    )


def stress_history(sample: Sample, points: int) -> Figure:
    trace = style.line(None, sample.along[:points], sample.stress[:points], width=1.4, thin=False)
    return style.figure([trace], style.axis(sample.along_title), style.axis("Stress (MPa)", zeroline=True), 300)


def exceedance(spectra: Mapping[str, Spectrum], x_title: str = _STRESS) -> Figure:
    """How many cycles a day exceed each range."""
    top = max(spectrum.exceeded_by(1e-5) for spectrum in spectra.values())
    edges, traces, counts = np.linspace(0, 1.05 * top or 1, 250), [], []
    for index, (name, spectrum) in enumerate(spectra.items()):
        beyond = np.cumsum(np.histogram(spectrum.ranges, np.append(edges, np.inf), weights=spectrum.counts)[0][::-1])[
            ::-1
        ]
        counts.append(beyond[beyond > 1e-6 * beyond[0]])
        traces.append(
            style.line(
                name,
                edges,
                np.where(beyond > 0, beyond, np.nan),
                (BLUE, ORANGE, GREEN, PINK)[index],
                "dash" if index else "solid",
            )
        )
    return style.figure(
        traces,
        style.axis(x_title),
        style.log_axis("Exceeded (times a day)", np.concatenate(counts)),
        380,
        showlegend=True,
    )


def damage_over_time(life: Life) -> Figure:
    served, is_given = life.service.years_served, life.years <= LONGEST_LIFE and not rests_on_absurd_growth(life)
    years = np.linspace(
        0,
        max(1.1 * life.years if is_given else 120, 1.1 * served, life.service.design_life or 0),
        100,
    )
    traces = [
        style.answer(style.line("Miner's sum", years, life.damage_after(years))),
        style.line("End of fatigue life", years[[0, -1]], [1, 1], RED, "dash"),
    ]
    if is_given:
        traces.append(style.mark(f"{number(life.years)} years", life.years, 1, RED, "top left"))
    if design := life.service.design_life:
        traces.append(style.points("Design life", [design], [float(life.damage_after(design))], GREEN, "diamond", 11))
    if served:
        traces.append(style.points("Today", [served], [float(life.damage_after(served))], size=11))
    return style.figure(
        traces,
        style.axis("Time since opening (years)"),
        style.axis("Damage (1 = life used up)", rangemode="tozero"),
        360,
    )


def bands(middles: Floats, cycles: Floats, damage: Floats) -> Figure:
    traces = [style.bars("Share of cycles", middles, cycles), style.bars("Share of damage", middles, damage, ORANGE)]
    return style.figure(traces, style.axis(_STRESS), style.axis("Share (%)"), 360)


def life_against_probability(lives: Mapping[float, float]) -> Figure:
    chances, years = 100 * np.array(list(lives)), np.array(list(lives.values()))
    trace = style.line(None, chances, np.where(np.isfinite(years), years, np.nan), mode="lines+markers")
    return style.figure(
        [trace],
        style.log_axis("Failure probability P (%)", chances),
        style.axis("Life (years)", rangemode="tozero"),
        340,
    )


def whole_record(record: Sample, gaps: Sequence[tuple[float, float]], cuts: Sequence[tuple[float, float]]) -> Figure:
    shapes = [
        {
            "type": "rect",
            "yref": "paper",
            "x0": start,
            "x1": end,
            "y0": 0,
            "y1": 1,
            "fillcolor": style.faint(colour),
            "line": {"width": 0},
        }
        for spans, colour in ((gaps[:100], style.GREY), (cuts, RED))
        for start, end in spans
    ]
    trace = style.line(None, record.along, record.stress, width=1, thin=False)
    return style.figure(
        [trace], style.axis(record.along_title, hoverformat=".9~g"), style.axis("Stress (MPa)"), 340, shapes=shapes
    )


def failure_over_time(years: Floats, chances: Floats, target: float | None) -> Figure:
    shown = chances > 1e-12
    traces = [style.line("Chance of failure", years[shown], chances[shown])]
    if target:
        traces.append(style.line("Target", years[[0, -1]], [target, target], RED, "dash"))
    reach = np.append(chances[shown], target or np.nan)
    return style.figure(
        traces, style.axis("Time since opening (years)"), style.log_axis("Probability of failure", reach), 360
    )


def index_over_time(years: Floats, indices: Floats, target: float | None) -> Figure:
    traces = [style.line("Reliability index", years, np.where(np.abs(indices) < 7, indices, np.nan))]
    if target is not None:
        traces.append(style.line("Target", years[[0, -1]], [target, target], RED, "dash"))
    return style.figure(traces, style.axis("Time since opening (years)"), style.axis("Reliability index"), 320)
