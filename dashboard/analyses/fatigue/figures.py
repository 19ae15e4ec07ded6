"""Charts of traffic and damage."""

from collections.abc import Mapping

import numpy as np

from spanlife.core.common import Floats
from spanlife.core.fatigue.counting import Spectrum
from spanlife.core.fatigue.damage import Life
from spanlife.core.fatigue.loading.daily import Sample
from spanlife.core.fatigue.loading.influence import InfluenceLine
from spanlife.dashboard.findings import style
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
    served = life.service.years_served
    years = np.linspace(0, max(1.1 * min(life.years, 1e6) if np.isfinite(life.years) else 120, 1.1 * served), 100)
    traces = [
        style.line("Miner's sum", years, life.damage_after(years)),
        style.line("End of fatigue life", years[[0, -1]], [1, 1], RED, "dash"),
    ]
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
