"""The findings of a fatigue life."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from spanlife.core.common import round_step
from spanlife.core.fatigue.counting import METHODS
from spanlife.core.fatigue.damage import FatigueResult, Life, base_curve
from spanlife.dashboard.analyses.fatigue import figures as draw
from spanlife.dashboard.analyses.fatigue.analysis import Outcome
from spanlife.dashboard.analyses.fatigue.verdict_findings import (
    reliability_blocks,
    verdict_figures,
    verdict_sentence,
    years_text,
)
from spanlife.dashboard.analyses.snp.figures import sn_diagram
from spanlife.dashboard.findings import data_check
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Findings, KeyFigure, Section, Sheet
from spanlife.dashboard.findings.phrases import number, percent

RECORD, RELIABILITY = "Record", "Chance of failure"
_COUNTING = (
    "The stress history is counted by rainflow (ASTM E1049). Miner's rule adds the damage, and the life ends when it "
    "reaches 1; a year has 365 days."
)
_UNDER_TRAFFIC = (
    f"Vehicles cross the influence line. {_COUNTING} Konishi and Takemura count each peak as a cycle from zero; their "
    "analytic route is taken in its exact limit and shares nothing with the simulation. Source: I. Konishi and K. "
    "Takemura, on the fatigue life of road bridges under moving loads (Kyoto University, in Japanese)."
)


def findings(outcome: Outcome) -> Findings:
    assessment, result = outcome.assessment, outcome.assessment.result
    life, loading = result.rainflow, result.loading
    figures = [
        *verdict_figures(assessment),
        KeyFigure("Damage a year", percent(life.yearly_damage, 3), "of the life, at today's traffic"),
        KeyFigure(
            "Equivalent range",
            f"{number(life.spectrum.equivalent_range(life.curve.slope))} MPa",
            f"{number(life.spectrum.total)} cycles a day",
            f"The constant stress range that does the same damage on a slope of {number(life.curve.slope)}.",
        ),
    ]
    if served := result.service.years_served:
        figures.append(KeyFigure("Life used", percent(float(life.damage_after(served))), f"in {served:g} years served"))
    if run := loading.simulated:
        figures.append(
            KeyFigure(
                "Sampling error",
                f"{100 * life.error:.1f} %" if life.error and life.error > 5e-4 else "under 0.1 %",
                f"{run.vehicles:,} vehicles, seed {run.seed}",
                "Of the simulated damage alone. It says nothing of errors in the input.",
            )
        )
    sections: list[tuple[object, str, Callable[[], list[Block]]]] = [
        (
            assessment.case.history and (loading.whole_record or len(assessment.gauges) > 1),
            RECORD,
            partial(_record, outcome),
        ),
        (life.spectrum.total, "Cycles", lambda: [*_spectrum(life), *(_counting(result) if loading.sample else [])]),
        (life.spectrum.total, RELIABILITY, partial(reliability_blocks, assessment)),
        (life.spectrum.total, "S-N curve", partial(_curve, result, life)),
        (loading.line, "Influence line", partial(_line, result)),
        (loading.rows_used, data_check.TITLE, partial(data_check.row_blocks, loading.rows_used, loading.skipped)),
    ]
    gauge = f" That is at {next(iter(assessment.gauges))!r}, the worst of {len(assessment.gauges)} gauges." * (
        len(assessment.gauges) > 1
    )
    return Findings(
        _headline(result, life) + gauge + verdict_sentence(assessment),
        figures,
        outcome.warnings,
        lambda: [Chart("Damage over time", draw.damage_over_time(life))],
        [
            Section(title, blocks, title == RELIABILITY and bool(assessment.failure))
            for applies, title, blocks in sections
            if applies
        ],
        _COUNTING if assessment.case.history else _UNDER_TRAFFIC,
        outcome.example,
    )


def _headline(result: FatigueResult, life: Life) -> str:
    chance = result.spec.probability
    sentence = (
        f"The fatigue life is {years_text(life.years).replace('this curve', result.spec.category or 'this curve')}"
        + (f" at a {100 * chance:.3g} % chance of failure" if chance else "")
    )
    if result.service.years_served and life.years < 1e6:
        return sentence + (
            f"; {years_text(life.years_left)} remain."
            if life.years_left > 0
            else f"; it ran out {years_text(-life.years_left)} ago."
        )
    return f"{sentence}."


def _record(outcome: Outcome) -> list[Block]:
    gauges, history = outcome.assessment.gauges, outcome.assessment.case.history
    name = outcome.shown_gauge if outcome.shown_gauge in gauges else next(iter(gauges))
    loading, blocks = gauges[name].loading, list[Block]()
    if loading.whole_record and history:
        caption = (
            "Thinned for drawing: each short stretch keeps its lowest and highest reading. Gaps are grey, and cuts red."
        )
        blocks.append(
            Chart(f"The record of {name}", draw.whole_record(loading.whole_record, loading.gaps, history.cut), caption)
        )
    if len(gauges) > 1:
        lives = [(label, each.rainflow) for label, each in gauges.items()]
        rows = [
            (label, years_text(life.years), life.spectrum.exceeded_by(0), life.spectrum.total) for label, life in lives
        ]
        blocks.append(
            Sheet("Life by gauge", pd.DataFrame(rows, columns=["Gauge", "Life", "Largest range (MPa)", "Cycles a day"]))
        )
    if loading.gaps:
        blocks.append(
            Sheet("Gaps", pd.DataFrame(loading.gaps, columns=["From (s)", "To (s)"]), "They do not count as service.")
        )
    return blocks


def _spectrum(life: Life) -> list[Block]:
    spectrum, damage = life.spectrum, life.damage_by_range
    width = round_step(spectrum.exceeded_by(1e-4), 24)
    band = np.minimum(spectrum.ranges // width, 40).astype(int)
    cycles, harm = np.bincount(band, spectrum.counts), 100 * np.bincount(band, damage) / (damage.sum() or 1)
    starts = width * np.arange(len(cycles))
    ends = np.maximum(starts + width, np.where(starts == starts[-1], spectrum.ranges.max(), 0))
    frame = pd.DataFrame({"From (MPa)": starts, "To (MPa)": ends, "Cycles a day": cycles, "Share of damage (%)": harm})
    return [
        Chart("Where the damage comes from", draw.bands(starts + width / 2, 100 * cycles / cycles.sum(), harm)),
        Sheet("Rainflow spectrum", frame[cycles > 0], "", {"Share of damage (%)": "%.1f", "Cycles a day": "%,.2f"}),
    ]


def _line(result: FatigueResult) -> list[Block]:
    line = result.loading.line
    return (
        [Chart("Influence line", draw.influence_line(line), "The stress at the detail as one load crosses.")]
        if line
        else []
    )


def _counting(result: FatigueResult) -> list[Block]:
    sample, line = result.loading.sample, result.loading.line
    assert sample is not None
    sign = line.sign if line else int(sample.stress.min() >= 0) - int(sample.stress.max() <= 0)
    spectra = {
        name: count((sign or 1) * sample.stress).scaled(1 / sample.days)
        for name, count in METHODS.items()
        if sign or name != "Peak"
    }
    rows = [
        (name, number(spectrum.total), years_text(result.life(spectrum).years)) for name, spectrum in spectra.items()
    ]
    shown = int(np.searchsorted(sample.along, 25 * line.length)) if line else 3000
    caption = (
        "Rainflow is the one to use. Simple ranges miss large cycles and flatter the life; peaks and level crossings "
        "overstate the damage. " + f"Counted on the first part of the {'simulation' if line else 'record'}."
    )
    return [
        Chart("A stretch of the stress history", draw.stress_history(sample, min(shown, 20_000))),
        Chart("The counting methods", draw.exceedance(spectra)),
        Sheet("Life by counting method", pd.DataFrame(rows, columns=["Method", "Cycles a day", "Life"]), caption),
        *([] if sign else [Caution("The stress has both signs, so peak counting is unsafe and is left out.")]),
        *_peaks(result),
    ]


def _peaks(result: FatigueResult) -> list[Block]:
    notes: list[Block] = [Caution(result.loading.peak_note)] if result.loading.peak_note else []
    lives = {
        name: life
        for name, life in (("Analytic", result.peaks_analytic), ("Simulated", result.peaks_simulated))
        if life
    }
    if not lives:
        return notes
    rows = [
        (
            name,
            number(life.spectrum.total, 4),
            years_text(life.years),
            "" if life.error is None else f"{100 * life.error:.1f} %",
        )
        for name, life in lives.items()
    ]
    caption = (
        "Konishi and Takemura take each peak as a cycle from zero. That is safe, and pessimistic once vehicles overlap."
    )
    return [
        Chart(
            "Peak distribution",
            draw.exceedance({name: life.spectrum for name, life in lives.items()}, "Peak stress (MPa)"),
        ),
        Sheet(
            "Both routes to the peaks",
            pd.DataFrame(rows, columns=["Route", "Peaks a day", "Life", "Sampling error"]),
            caption,
        ),
        *notes,
    ]


def _curve(result: FatigueResult, life: Life) -> list[Block]:
    plain = base_curve(result.spec)
    lines = {"As used": life.curve.cycles} | ({"Before corrections": plain.cycles} if plain != life.curve else {})
    reach = np.array(
        [life.spectrum.equivalent_range(plain.slope) / 2, life.spectrum.exceeded_by(1e-4), plain.stress_at()]
    )
    blocks: list[Block] = [Chart("S-N curve", sn_diagram(lines, reach))]
    if not (lives := result.lives_by_probability()):
        return [
            *blocks,
            "This is a single curve. For life against the failure probability P, send a curve from the S-N-P builder.",
        ]
    table = pd.DataFrame(
        {"P (%)": [100 * chance for chance in lives], "Life": [years_text(years) for years in lives.values()]}
    )
    return [
        *blocks,
        Chart("Life against failure probability", draw.life_against_probability(lives)),
        Sheet("Life by failure probability", table),
    ]
