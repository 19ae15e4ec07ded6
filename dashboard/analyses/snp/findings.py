"""The findings of the S-N-P builder."""

from functools import partial

import numpy as np
import pandas as pd

from spanlife.core.common import InputError
from spanlife.core.fatigue.design_codes import code_curve
from spanlife.core.fatigue.sn.analysis import PROBABILITIES
from spanlife.core.fatigue.sn.curve import SNCurve
from spanlife.core.fatigue.sn.konishi import KonishiFit
from spanlife.core.fatigue.sn.lines import DesignLine
from spanlife.dashboard.analyses.snp import figures as draw
from spanlife.dashboard.analyses.snp.analysis import Outcome
from spanlife.dashboard.findings import data_check
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Findings, KeyFigure, Section, Sheet
from spanlife.dashboard.findings.phrases import number

CORRECTIONS, CODES = "Corrections", "Design codes"
METHOD = (
    "Konishi and Takemura fit log N on log S by least squares, give each failure its own slope b through the common "
    "intercept, and fit a bounded distribution to b. Their P runs the unsafe way; here a lower P is always the "
    "shorter life. The censored lognormal fit and Pascual and Meeker's (1999) random fatigue-limit model also use "
    "run-outs. Source: I. Konishi and K. Takemura, on the fatigue life of road bridges under moving loads (Kyoto "
    "University, in Japanese)."
)


def _label(probability: float) -> str:
    return f"P = {100 * probability:.3g} %"


def findings(whole: Outcome) -> Findings:
    outcome = whole.shown
    result, (name, model, probability) = outcome.result, outcome.chosen
    specimens, curve = result.specimens, model.curve(probability)
    confidence = f" at {100 * model.confidence:g} % confidence" if isinstance(model, DesignLine) else ""
    cycles, median = (
        number(float(each.cycles(outcome.stress)), 2)
        for each in (curve, (result.censored or result.least_squares).curve(0.5))
    )
    figures = [
        KeyFigure(
            "Strength",
            f"{number(curve.strength())} MPa",
            f"at 2 million cycles, {_label(probability)}",
            "P is the chance that a detail has failed by then.",
        ),
        KeyFigure("Slope", number(curve.slope), "of that curve", "Life falls with this power of the stress range."),
        KeyFigure("Median life", median, f"cycles at {outcome.stress:g} MPa"),
        KeyFigure("Tests", f"{len(specimens.cycles):,}", f"{specimens.runout.sum()} ran out"),
    ]
    sections = [
        Section("Models compared", partial(_models, outcome)),
        *([Section("Konishi and Takemura", partial(_konishi, result.konishi))] if result.konishi else []),
        Section(CORRECTIONS, partial(_corrections, outcome, curve)),
        Section(CODES, partial(_codes, outcome, curve)),
        Section(data_check.TITLE, partial(data_check.row_blocks, len(specimens.cycles), specimens.skipped)),
    ]
    kind = f"“{outcome.name}”" if outcome.name else "such"
    headline = (
        f"At {outcome.stress:g} MPa, {100 - 100 * probability:.6g} % of {kind} details last {cycles} cycles or "
        "more, by "
        f"{name}{confidence}."
    )
    return Findings(headline, figures, outcome.warnings, partial(_fan, outcome), sections, METHOD, outcome.example)


def _diagram(outcome: Outcome, title: str, lines: draw.Lines, caption: str = "") -> Chart:
    specimens = outcome.result.specimens
    return Chart(title, draw.sn_diagram(lines, specimens.stress_range, specimens), caption)


def _fan(outcome: Outcome) -> list[Block]:
    result, (_, model, probability) = outcome.result, outcome.chosen
    if isinstance(model, DesignLine):
        lines = {
            f"Design curve, {_label(probability)}": model.curve(probability).cycles,
            "Median": model.fit.curve(0.5).cycles,
        }
        if result.konishi:
            lines[f"Konishi and Takemura, {_label(probability)}"] = result.konishi.curve(probability).cycles
    else:
        chances = dict.fromkeys([probability, *((0.01, 0.1, 0.5, 0.9) if result.censored else ())])
        lines = {_label(chance): partial(model.cycles, probability=chance) for chance in chances}
    chart = _diagram(outcome, "S-N-P curves", lines, f"P is the share that has failed. {result.specimens.understood}")
    return [chart, *([_details(outcome)] if outcome.details else [])]


def _details(outcome: Outcome) -> Sheet:
    fitted = {name: each for name, each in outcome.details.items() if isinstance(each, Outcome)}
    curves = {name: each.chosen[1].curve(each.chosen[2]) for name, each in fitted.items()}
    rows = [
        (name, len(fitted[name].result.specimens.cycles), curve.slope, curve.strength())
        for name, curve in curves.items()
    ]
    return Sheet(
        "Each detail", pd.DataFrame(rows, columns=["Detail", "Tests", "Slope", "Range at 2 million cycles (MPa)"])
    )


def _models(outcome: Outcome) -> list[Block]:
    result, probability = outcome.result, outcome.chosen[2]
    design = f"Design curve, {100 * outcome.options.confidence:g} % confidence"
    offered = {
        "Konishi and Takemura": (result.konishi, "no"),
        "Least squares": (result.least_squares, "no"),
        "Censored lognormal": (result.censored, "yes"),
        "Random fatigue limit": (result.random_limit, "yes"),
        design: (result.design(outcome.options.confidence), "yes"),
    }
    models = {name: (model, runouts) for name, (model, runouts) in offered.items() if model}
    lives = [
        {"Model": name, "Uses run-outs": runouts}
        | {_label(chance): number(float(model.cycles(outcome.stress, chance)), 2) for chance in PROBABILITIES}
        for name, (model, runouts) in models.items()
    ]
    lines = [
        (name, line.slope, line.log10_c, line.scatter)
        for name, line in (("Least squares", result.least_squares), ("Censored lognormal", result.censored))
        if line
    ]
    drawn = {name: partial(model.cycles, probability=probability) for name, (model, _) in models.items()}
    blocks: list[Block] = [
        _diagram(
            outcome,
            f"Every model at {_label(probability)}",
            drawn,
            "The design curve also allows for how few tests there are.",
        ),
        Sheet(f"Cycles at {outcome.stress:g} MPa", pd.DataFrame(lives)),
        Sheet(
            "Median lines",
            pd.DataFrame(lines, columns=["Model", "Slope", "log₁₀ C", "Scatter of log₁₀ N"]),
            "N = C / S^slope, with S in MPa.",
        ),
    ]
    if limit := result.random_limit:
        blocks.append(
            f"The random fatigue limit has a median of {number(float(np.exp(limit.limit_mean)))} MPa (log-likelihood "
            f"of ln N: {limit.log_likelihood:.2f}). It holds for constant ranges only: under traffic, large cycles "
            "lower the limit."
        )
    return blocks


def _konishi(fit: KonishiFit) -> list[Block]:
    ranks = np.arange(1, len(fit.slopes) + 1) / (len(fit.slopes) + 1)
    tests = pd.DataFrame(
        {
            "Stress range (MPa)": fit.stress_range,
            "Cycles": fit.cycles_to_failure.round(),
            "b": fit.slopes,
            "Rank": ranks,
            "P": 1 - ranks,
        }
    )
    bounded = " The correlation still rises with L1, so L1 is held at its bound." if fit.upper_is_bounded else ""
    return [
        f"Each failure's slope b lies between the limits L2 = {number(fit.lower, 4)} and L1 = {number(fit.upper, 4)}, "
        f"which give the straightest plot (correlation {fit.correlation:.4f}; α = {number(fit.alpha)}, β = "
        f"{number(fit.beta)}).{bounded}",
        Chart("Linearised distribution of b", draw.linearised(fit)),
        Sheet("Each test's slope", tests, "A larger b is a shorter life, so the failure probability P is 1 − rank."),
    ]


def _corrections(outcome: Outcome, curve: SNCurve) -> list[Block]:
    options, lines = outcome.options, {"As tested": curve.cycles}
    notes = ["Both corrections go with the curve into a fatigue life."]
    if options.minimum_stress_difference:
        curve = curve.at_minimum_stress(options.minimum_stress_difference, options.minimum_stress_coefficient)
        lines["At the bridge's minimum stress"] = curve.cycles
        notes.append(
            f"log C falls by {options.minimum_stress_coefficient:g} for each ksi (6.89 MPa), Fisher's unit; Konishi "
            "and Takemura "
            "give none."
        )
    if options.corten_dolan:
        pivot = options.pivot or float(outcome.result.specimens.stress_range.max())
        lines["With Corten-Dolan"] = curve.corten_dolan(options.corten_dolan, pivot).cycles
        notes.append(
            f"Corten-Dolan pivots here at {number(pivot)} "
            f"MPa{'' if options.pivot else ', and under traffic at the top of its spectrum'}."
        )
    return [_diagram(outcome, "Before and after", lines, " ".join(notes[1:] or notes))]


def _codes(outcome: Outcome, curve: SNCurve) -> list[Block]:
    try:
        codes = {name: code_curve(name) for name in outcome.options.overlays}
    except ValueError as error:
        raise InputError(f"An overlay {error}.") from None
    lines = {f"Your tests, {_label(outcome.chosen[2])}": curve.cycles} | {
        name: code.curve.cycles for name, code in codes.items()
    }
    if outcome.options.typed_range:
        lines["Typed curve"] = SNCurve.through(outcome.options.typed_slope, outcome.options.typed_range).cycles
    specimens = outcome.result.specimens
    reach = np.append(
        specimens.stress_range, [code.curve.cutoff or code.curve.knee or code.threshold for code in codes.values()]
    )
    cautions = dict.fromkeys(code.caution for code in codes.values())
    return [Chart("Your curve beside others", draw.sn_diagram(lines, reach, specimens)), *map(Caution, cautions)]
