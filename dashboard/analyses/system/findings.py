"""The findings of system reliability."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from spanlife.core.common import Estimate
from spanlife.core.system.adaptation import NEGLIGIBLE
from spanlife.core.system.estimate import Reliability, reliability_index
from spanlife.core.system.structure import Structure
from spanlife.dashboard.analyses.system import figures as draw
from spanlife.dashboard.analyses.system.analysis import COMPARISON_COV, Outcome
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Findings, KeyFigure, Section, Sheet
from spanlife.dashboard.findings.phrases import number, percent
from spanlife.dashboard.findings.style import share_bars

PAPER = "The paper's method"
METHOD = (
    "Live loads arrive at random (Poisson). What does not vary in time is sampled, and time is integrated "
    "numerically. The default sampler adapts a mixture over every random variable and stops at its target error. "
    "Probabilities are cumulative from year 0, not yearly, and the reliability index is −Φ⁻¹ of them. Intervals show "
    "sampling error only. Source: M. P. Enright and D. M. Frangopol, RELTSYS: A computer program for life prediction "
    "of deteriorating systems."
)


def chance(probability: float) -> str:
    if probability <= NEGLIGIBLE:
        return "negligible"
    return (
        "over 99.9 %"
        if probability > 0.999
        else percent(probability, 3)
        if probability >= 1e-3
        else number(probability, 2)
    )


def _index(probability: float) -> str:
    return f"{reliability_index(probability):.2f}" if NEGLIGIBLE < probability < 0.9999 else "–"


def _reached(label: str, result: Reliability, target: float) -> KeyFigure:
    year: Estimate = result.year_reaching(target)
    meaning = (
        f"When the probability of failure reaches {chance(target)}, which is a reliability index of {_index(target)}."
    )
    if not np.isfinite(year.value):
        return KeyFigure(label, f"after {result.grid[-1]:g}", "ask for a later year", meaning)
    return KeyFigure(
        label,
        f"year {year.value:.1f}",
        f"95 %: {year.low:.1f} " + (f"to {year.high:.1f}" if np.isfinite(year.high) else "or later"),
        meaning,
    )


def findings(outcome: Outcome) -> Findings:
    result, target, last = outcome.result, outcome.options.target, outcome.years[-1]
    probability, cov = result.at(last)
    low, high = (edge[-1] for edge in result.band)
    interval = f"; 95 % interval {chance(low)} to {chance(high)}" if chance(low) != chance(high) else ""
    repaired = f" With the repair, it is {chance(outcome.repaired.at(last)[0])}." if outcome.repaired else ""
    figures = [
        _reached(f"Index {_index(target)} reached", result, target),
        *([_reached("Reached, with the repair", outcome.repaired, target)] if outcome.repaired else []),
        KeyFigure(
            "Reliability index",
            _index(probability),
            f"cumulative, by year {last:g}",
            "−Φ⁻¹(probability). Higher is safer.",
        ),
        KeyFigure(
            "Sampling error",
            f"{100 * np.nan_to_num(cov):.1f} %",
            f"{result.samples:,} samples, seed {result.seed}",
            "The coefficient of variation of the probability.",
        ),
    ]
    sections = [
        Section("By year", partial(_by_year, outcome)),
        Section("The model", partial(_model, (outcome.repaired or result).structure)),
        *([Section("Brittle or ductile", partial(_behaviours, outcome))] if result.structure.fail_safe else []),
        Section("Members", partial(_members, outcome)),
        Section("Causes", partial(_causes, outcome)),
        Section(PAPER, partial(_paper, outcome)),
    ]
    caption = "Cumulative from year 0, not yearly. The band is the 95 % sampling interval, and may be too thin to see."
    return Findings(
        f"The chance that the system has failed by year {last:g} is {chance(probability)}{interval}.{repaired}",
        figures,
        outcome.warnings,
        lambda: [Chart("Probability of failure", draw.probability(_scenarios(outcome), target), caption)],
        sections,
        METHOD,
        outcome.example,
    )


def _scenarios(outcome: Outcome) -> dict[str, Reliability]:
    if not (outcome.repaired and (repair := outcome.case.repair)):
        return {"The system": outcome.result}
    return {"Doing nothing": outcome.result, f"{repair.kind.capitalize()} in year {repair.year:g}": outcome.repaired}


def _by_year(outcome: Outcome) -> list[Block]:
    rows = [(name, year, *result.at(year)) for name, result in _scenarios(outcome).items() for year in outcome.years]
    frame = pd.DataFrame(rows, columns=["Case", "Year", "Probability", "Sampling error (%)"])
    frame["Sampling error (%)"] *= 100
    frame["Reliability index"] = pd.Series(reliability_index(frame["Probability"].to_numpy())).replace(
        [np.inf, -np.inf], np.nan
    )
    formats = {"Year": "%g", "Probability": "%.2e", "Sampling error (%)": "%.1f", "Reliability index": "%.2f"}
    return [
        Sheet("Failure by each year", frame, "", formats),
        Chart("Reliability index", draw.index(_scenarios(outcome), outcome.options.target)),
    ]


def _model(structure: Structure) -> list[Block]:
    how = (
        "Members share the load by stiffness, and the system fails when all have."
        if structure.fail_safe
        else "The system fails when any one member does."
    )
    return [
        Chart("The system", draw.drawing(structure), how),
        Chart("Strength over time", draw.strengths(structure), "At the mean of each random quantity."),
    ]


def _comparison(title: str, results: Mapping[str, Reliability], outcome: Outcome, caption: str) -> list[Block]:
    rows = [
        {"Case": name} | {f"By year {year:g}": result.at(year)[0] for year in outcome.years}
        for name, result in results.items()
    ]
    frame = pd.DataFrame(rows)
    likeliest = sorted(list(results)[1:], key=lambda name: -results[name].probability[-1])[:7]
    drawn = {name: result for index, (name, result) in enumerate(results.items()) if not index or name in likeliest}
    error = f"Sampled to an error of {100 * max(COMPARISON_COV, outcome.options.accuracy.cov):g} %."
    cautions = [
        Caution(f"{name}: {text}")
        for name, result in drawn.items()
        if result is not outcome.result
        for text in result.warnings
    ]
    return [
        Chart(title, draw.probability(drawn), caption),
        Sheet(f"{title}, in figures", frame, error, dict.fromkeys(frame.columns[1:], "%.1e")),
        *cautions,
    ]


def _behaviours(outcome: Outcome) -> list[Block]:
    caption = (
        "The number is the share of its strength that a failed member still carries, here the same for all (the "
        "paper's Figure 6)."
    )
    return _comparison("Post-failure behaviour", outcome.behaviours(), outcome, caption)


def _members(outcome: Outcome) -> list[Block]:
    caption = (
        "Each member alone, under its share of the load on the intact system. At most the seven weakest are drawn."
    )
    return _comparison(
        "Members beside the system", {"The system": outcome.result} | outcome.members(), outcome, caption
    )


def _causes(outcome: Outcome) -> list[Block]:
    if (causes := outcome.causes()) is None:
        return ["Failure is too unlikely to trace."]
    share, year = "Share of system failures (%)", f"Among failures by year {outcome.years[-1]:g}, with no repair."
    paths = pd.DataFrame({"Members, in order": causes.paths.index, share: 100 * causes.paths.to_numpy()})[:10]
    meaning = (
        "How far each variable is from its usual value when the system fails. Knowing the top ones better pays most."
    )
    return [
        Chart("Which member fails first", share_bars(causes.first, share, "Member"), year),
        *(
            [Sheet("Likeliest failure paths", paths, "The first three members of each.", {share: "%.1f"})]
            if outcome.result.structure.fail_safe
            else []
        ),
        Chart("Which variables matter most", share_bars(causes.importance, "Importance (%)", "Variable"), meaning),
    ]


def _paper(outcome: Outcome) -> list[Block]:
    runs, settings, rows = outcome.paper_runs(), outcome.options.paper, []
    for year, (run, plain) in runs.items():
        probability, cov = outcome.result.at(year)
        for method, (value, error), samples in (
            ("Default", (probability, probability * cov), outcome.result.samples),
            ("The paper's", (run.probability[-1], run.error[-1]), settings.samples),
            ("Plain Monte Carlo", plain, settings.samples),
        ):
            rows.append((year, method, value, 100 * error / value if value else np.nan, samples))
    frame = pd.DataFrame(rows, columns=["Year", "Method", "Probability", "Reported error (%)", "Samples"])
    return [
        Chart(
            "Estimate against adaptations",
            draw.adaptations({year: run for year, (run, _) in runs.items()}, outcome.result),
            "The paper's Figures 7 and 8. Dotted lines are the default method's answers.",
        ),
        Sheet("The three methods", frame, "", {"Year": "%g", "Probability": "%.2e", "Reported error (%)": "%.1f"}),
        Caution(
            "One Gaussian density can miss ways of failing, above all with brittle members. The paper's method and "
            "plain Monte Carlo may then come out low, and understate their error."
        ),
    ]
