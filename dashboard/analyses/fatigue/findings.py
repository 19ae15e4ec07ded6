"""The findings of a fatigue life."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from spanlife.core.common import round_step
from spanlife.core.fatigue.case import FatigueCase
from spanlife.core.fatigue.cautions import LONGEST_LIFE, rests_on_absurd_growth
from spanlife.core.fatigue.counting import METHODS
from spanlife.core.fatigue.damage import FatigueResult, Life, base_curve
from spanlife.core.remarks import Note
from spanlife.dashboard.analyses.fatigue import figures as draw
from spanlife.dashboard.analyses.fatigue.analysis import Outcome
from spanlife.dashboard.analyses.fatigue.calculation import calculation
from spanlife.dashboard.analyses.fatigue.verdict_findings import (
    reliability_blocks,
    verdict_figures,
    verdict_sentence,
    years_text,
)
from spanlife.dashboard.analyses.snp.figures import sn_diagram
from spanlife.dashboard.findings import data_check, sensitivity, working
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Findings, KeyFigure, Section, Sheet
from spanlife.dashboard.findings.phrases import exact, number, percent
from spanlife.dashboard.findings.sensitivity import Sensitivity

RECORD, RELIABILITY = "Record", "Chance of failure"
_NEGLIGIBLE_DAMAGE = 1e-9
_COUNTING = (
    "The stress history is counted by rainflow (ASTM E1049). Miner's rule adds the damage, and the life ends when it "
    "reaches 1; a year has 365 days."
)
_UNDER_TRAFFIC = (
    f"Vehicles cross the influence line. {_COUNTING} Konishi and Takemura count each peak as a cycle from zero; their "
    "analytic route is taken in its exact limit and shares nothing with the simulation. Source: I. Konishi and K. "
    "Takemura, on the fatigue life of road bridges under moving loads (Kyoto University, in Japanese)."
)


def _sensitivity(outcome: Outcome) -> Sensitivity:
    def words(years: float) -> str:
        return f"over {LONGEST_LIFE:,}" if years > LONGEST_LIFE else number(years)

    life = outcome.assessment.result.rainflow
    swings = [] if rests_on_absurd_growth(life) else outcome.swings
    return Sensitivity("Fatigue life (years)", life.years, swings, words, LONGEST_LIFE)


def _key_figures(outcome: Outcome) -> list[KeyFigure]:
    result = outcome.assessment.result
    life, served = result.rainflow, result.service.years_served
    damage = percent(life.yearly_damage, 3) if life.yearly_damage > _NEGLIGIBLE_DAMAGE else "negligible"
    figures = [
        *_sensitivity(outcome).key_figure("years"),
        *verdict_figures(outcome.assessment),
        KeyFigure("Damage a year", damage, "of the life, at today's traffic"),
        KeyFigure(
            "Equivalent range",
            f"{number(life.spectrum.equivalent_range(life.curve.slope))} MPa",
            f"{number(life.spectrum.total)} cycles a day",
            f"The constant stress range that does the same damage on a single slope of {number(life.curve.slope)}. "
            "The calculation sheet shows how the life follows.",
        ),
    ]
    if served and life.yearly_damage > _NEGLIGIBLE_DAMAGE:
        figures.append(KeyFigure("Life used", percent(float(life.damage_after(served))), f"in {served:g} years served"))
    return figures


def _subject(case: FatigueCase) -> str:
    detail = f"A detail of category {case.curve.category}" if case.curve.category else "A detail with its own S-N curve"
    if not (case.traffic and case.influence_line):
        return f"{detail}, under measured stresses."
    spans = case.influence_line.spans
    place = f" on a beam of {' + '.join(map(exact, spans))} m" if spans else ""
    return f"{detail}{place}, under {exact(case.traffic.vehicles_per_day)} vehicles a day."


def _on_sampling(result: FatigueResult) -> list[Note]:
    if not (run := result.loading.simulated):
        return []
    error = f"{100 * max(result.rainflow.error or 0, 0.001):.1f} %"
    return [Note(f"The sampling error is within {error} of the damage: {run.vehicles:,} vehicles, seed {run.seed}.")]


def findings(outcome: Outcome) -> Findings:
    assessment, result = outcome.assessment, outcome.assessment.result
    life, loading, moves = result.rainflow, result.loading, _sensitivity(outcome)
    sections: list[tuple[object, str, Callable[[], list[Block]]]] = [
        (
            assessment.case.history and (loading.whole_record or len(assessment.gauges) > 1),
            RECORD,
            partial(_record, outcome),
        ),
        (
            moves.key_figure(),
            sensitivity.TITLE,
            lambda: [moves.chart("The cycles are the same in each."), moves.sheet()],
        ),
        (True, working.TITLE, partial(calculation, outcome)),
        (life.spectrum.total, "Cycles", partial(_cycles, result)),
        (life.spectrum.total, RELIABILITY, partial(reliability_blocks, assessment)),
        (life.spectrum.total, "S-N curve", partial(_curve, result, life)),
        (loading.rows_used, data_check.TITLE, partial(data_check.row_blocks, loading.rows_used, loading.skipped)),
    ]
    in_brief = (sensitivity.TITLE, working.TITLE, assessment.failure and RELIABILITY)
    headline = _headline(result, life)
    if len(assessment.gauges) > 1:
        headline += f" That is at {next(iter(assessment.gauges))!r}, the worst of {len(assessment.gauges)} gauges."
    return Findings(
        headline + verdict_sentence(assessment),
        _key_figures(outcome),
        [*outcome.warnings, *_on_sampling(result)],
        lambda: [Chart("Damage over time", draw.damage_over_time(life))],
        [Section(title, blocks, title in in_brief) for applies, title, blocks in sections if applies],
        _COUNTING if assessment.case.history else _UNDER_TRAFFIC,
        outcome.example,
        subject=_subject(outcome.assessment.case),
    )


def _cycles(result: FatigueResult) -> list[Block]:
    return [*_spectrum(result.rainflow), *_line(result), *(_counting(result) if result.loading.sample else [])]


def _headline(result: FatigueResult, life: Life) -> str:
    chance = result.spec.probability
    sentence = (
        f"The fatigue life is {years_text(life.years).replace('this curve', result.spec.category or 'this curve')}"
        + (f" at a {100 * chance:.3g} % chance of failure" if chance else "")
    )
    if life.years <= LONGEST_LIFE and rests_on_absurd_growth(life):
        return f"The fatigue life is over {LONGEST_LIFE:,} years, unless the traffic grows more than tenfold."
    if LONGEST_LIFE < life.years < np.inf:
        largest = number(life.spectrum.exceeded_by(1e-6), 2)
        return f"{sentence}: ranges of up to {largest} MPa do too little harm to say more."
    if result.service.years_served and life.years <= LONGEST_LIFE:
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
