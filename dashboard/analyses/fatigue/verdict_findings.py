"""The findings of a fatigue verdict, and of the chance of failure over time."""

import numpy as np
import pandas as pd
from scipy import special

from spanlife.core.fatigue.assessment import Assessment
from spanlife.core.fatigue.cautions import LONGEST_LIFE
from spanlife.dashboard.analyses.fatigue import figures as draw
from spanlife.dashboard.findings.blocks import Block, Chart, KeyFigure, Sheet
from spanlife.dashboard.findings.phrases import number

_NEGLIGIBLE = 1e-12


def years_text(years: float) -> str:
    if not np.isfinite(years):
        return "unlimited on this curve"
    return f"over {LONGEST_LIFE:,} years" if years > LONGEST_LIFE else f"{number(years)} years"


def verdict_sentence(assessment: Assessment) -> str:
    verdict, code = assessment.verdict, assessment.aashto
    if code and code.passes_infinite:
        return " It passes AASHTO's check for infinite life."
    if verdict is None:
        return " It fails AASHTO's check for infinite life." if code else ""
    by = " by AASHTO's finite-life sum" if code else ""
    return f" It {'passes' if verdict.passes else 'fails'} at a design life of {verdict.design_life:g} years{by}."


def _at_gauge(assessment: Assessment, year: float) -> str:
    """The gauge likeliest to fail need not be that of the shortest life."""
    if not (assessment.failure and len(assessment.gauges) > 1 and np.isfinite(year)):
        return ""
    return f", at {assessment.failure.likeliest_gauge(year)!r}"


def verdict_figures(assessment: Assessment) -> list[KeyFigure]:
    figures, uncertainty = [], assessment.case.uncertainty
    if verdict := assessment.verdict:
        meaning = "Miner's sum at the design life. Up to 1 passes."
        figures.append(
            KeyFigure("Utilisation", number(verdict.utilisation), f"at {verdict.design_life:g} years", meaning)
        )
    if code := assessment.aashto:
        figures += [
            KeyFigure(
                "AASHTO finite life",
                years_text(code.finite.years),
                f"{code.cycles_a_truck:g} × {number(float(code.finite.spectrum.ranges[0]))} MPa a truck",
                "With the code's load factor of 0.80 and impact of 15 %, whatever the case's own.",
            ),
            KeyFigure(
                "AASHTO infinite life",
                "passes" if code.passes_infinite else "fails",
                f"{number(code.infinite_range)} against {number(code.threshold)} MPa",
                "With the code's load factor of 1.75 and impact of 15 %, whatever the case's own.",
            ),
        ]
    if assessment.failure:
        year = assessment.case.service.design_life or float(assessment.failure.years[-1])
        chance = float(assessment.failure.probability(year)[0])
        said = "negligible" if chance < _NEGLIGIBLE else f"{chance:.2g}"
        figures.append(
            KeyFigure(
                "Chance of failure", said, f"by year {year:g}{_at_gauge(assessment, year)}", "With no inspection."
            )
        )
    if assessment.failure and uncertainty and (index := uncertainty.target_index) is not None:
        year = assessment.failure.year_reaching(index)
        meaning = "When the cumulative reliability index has fallen to the target."
        figures.append(
            KeyFigure(
                f"Index {index:g} reached",
                f"year {number(year)}" if year <= LONGEST_LIFE else f"after {LONGEST_LIFE:,} years",
                f"from opening{_at_gauge(assessment, year)}",
                meaning,
            )
        )
    return figures


def reliability_blocks(assessment: Assessment) -> list[Block]:
    failure, uncertainty = assessment.failure, assessment.case.uncertainty
    if not (failure and uncertainty):
        return ["The chance of failure by year needs the scatter of the curve, of Miner's sum and of the stresses."]
    years, index = failure.years, uncertainty.target_index
    chances = failure.probability(years)
    if chances[-1] < _NEGLIGIBLE:
        return [f"The chance of fatigue failure stays below one in a million million up to year {years[-1]:g}."]
    indices = -special.ndtri(chances)
    frame = pd.DataFrame(
        {"Year": years, "Probability": chances, "Reliability index": np.where(np.isfinite(indices), indices, np.nan)}
    )
    target = None if index is None else float(special.ndtr(-index))
    return [
        Chart(
            "Chance of fatigue failure",
            draw.failure_over_time(years, chances, target),
            "Cumulative from opening, with no inspection.",
        ),
        Chart(
            "Reliability index",
            draw.index_over_time(years, indices, index),
            "Higher is safer: 3 is a chance of 1 in 740, and 4 of 1 in 32,000.",
        ),
        Sheet("Failure by each year", frame, "", {"Probability": "%.2e", "Reliability index": "%.2f"}),
    ]
