"""The findings of system reliability."""

from functools import partial

import numpy as np

from spanlife.core.common import plural
from spanlife.core.remarks import Note
from spanlife.core.system import cautions
from spanlife.core.system.case import SystemCase
from spanlife.dashboard.analyses.system import tabs
from spanlife.dashboard.analyses.system.analysis import (
    ADAPTATIONS,
    CODE_PERIOD,
    MEMBERS,
    REPAIR,
    Outcome,
)
from spanlife.dashboard.analyses.system.calculation import calculation
from spanlife.dashboard.analyses.system.words import chance, index_text, year_text
from spanlife.dashboard.findings import sensitivity, working
from spanlife.dashboard.findings.blocks import Findings, KeyFigure, Section
from spanlife.dashboard.findings.sensitivity import Sensitivity

METHOD = (
    "Live loads arrive at random (Poisson). What does not vary in time is sampled, and time is integrated "
    "numerically. The default sampler adapts a mixture over every random variable and stops at its target error. "
    "The cumulative probability counts from opening, or from the years survived. The yearly one is the chance of "
    "failing in one year, having stood until then. A reliability index is the number of standard deviations that a "
    "normal variable exceeds with that probability. Sampling error is the noise of the calculation: it says nothing "
    "of how well the structure is known. The members' load effects are fully correlated, and load is independent of "
    "strength. Source: M. P. Enright and D. M. Frangopol, RELTSYS: A computer program for life prediction of "
    "deteriorating systems."
)


def _reached(label: str, outcome: Outcome, repaired: bool = False) -> KeyFigure:
    basis, target, opened = outcome.options.basis, outcome.options.target, outcome.case.opened
    year = outcome.reached(basis, repaired)
    meaning = (
        f"When the {basis} probability of failure reaches {chance(target)}, which is an index of {index_text(target)}."
    )
    if not np.isfinite(year.value):
        return KeyFigure(
            label, f"after {(opened or 0) + outcome.years[-1]:g}", f"{basis}; ask for a later year", meaning
        )
    if opened:
        return KeyFigure(label, f"{int(opened + year.value)}", f"{basis}, in year {year.value:.1f}", meaning)
    return KeyFigure(label, f"year {year.value:.1f}", basis, meaning)


def _verdict(outcome: Outcome, repaired: bool = False) -> str:
    """Of doing nothing, or of the plan. A code's cumulative target is met over its whole period, or not at all."""
    options, case = outcome.options, outcome.case
    if not (options.target_code or options.basis == "yearly"):
        return ""
    year = outcome.reached(options.basis, repaired).value
    code = f" ({options.target_code})" if options.target_code else ""
    target = "the target" if repaired else f"the {options.basis} target of {index_text(options.target)}{code}"
    if not np.isfinite(year):
        return f" It meets {target} throughout."
    if year <= max(outcome.result.curve(options.basis).times[0], case.survived):
        return f" It does not meet {target}."
    when = year_text(case, int(year))
    if options.basis == "cumulative" and year - case.survived < CODE_PERIOD:
        return f" It does not meet {target}, which is reached already in {when}."
    is_past = cautions.is_past(case, year)
    return f" It has not met {target} since {when}." if is_past else f" It meets {target} until {when}."


def _sensitivity(outcome: Outcome) -> Sensitivity:
    (of_the_year, answer, swings), last, opened = outcome.swings(), outcome.years[-1], outcome.case.opened
    if not of_the_year:
        return Sensitivity(f"Index by year {last:g}", answer, swings, "{:.2f}".format)

    def words(year: float) -> str:
        if year > last:
            return f"after {(opened or 0) + last:g}"
        return f"{year:.1f}"

    if not opened:
        return Sensitivity("Year of the target", answer, swings, words, last)
    swings = [each._replace(lowered=each.lowered + opened, raised=each.raised + opened) for each in swings]
    return Sensitivity(
        "Year of the target",
        answer + opened,
        swings,
        lambda year: words(np.inf) if year > opened + last else f"{int(year)}",
        opened + last,
    )


def _key_figures(outcome: Outcome, moves: Sensitivity) -> list[KeyFigure]:
    last = outcome.years[-1]
    figures = [_reached(f"Index {index_text(outcome.options.target)} reached", outcome)]
    figures += moves.key_figure("as the year" if outcome.swings()[0] else "as the index")
    if outcome.repaired:
        figures.append(_reached("Reached, with the repair", outcome, True))
    meaning = "Higher is safer: 3 is a chance of 1 in 740, and 4 of 1 in 32,000."
    cumulative, yearly = outcome.result.at(last)[0], outcome.result.yearly.at(last)[0]
    figures.append(KeyFigure("Reliability index", index_text(cumulative), f"cumulative, by year {last:g}", meaning))
    if np.isfinite(yearly):
        meaning = "Codes mostly set their targets by the year."
        figures.append(KeyFigure("Yearly index", index_text(yearly), f"in year {last:g}: {chance(yearly)}", meaning))
    return figures


def _headline(outcome: Outcome) -> str:
    last, opening = outcome.years[-1], "The chance that the system has failed"
    if outcome.case.is_observed:
        opening = "Given what was observed, the chance that the system fails"
    said = f"{opening} by {year_text(outcome.case, last)} is {chance(outcome.result.at(last)[0])}.{_verdict(outcome)}"
    if outcome.repaired:
        said += f" With the repair, the chance is {chance(outcome.repaired.at(last)[0])}.{_verdict(outcome, True)}"
    return said


def _subject(case: SystemCase) -> str:
    members = plural(len(case.each_member), f"{' and '.join(case.materials)} member".strip())
    return f"A {case.system} system of {members}{f', opened in {case.opened}' if case.opened else ''}."


def findings(outcome: Outcome) -> Findings:
    result, moves = outcome.result, _sensitivity(outcome)
    noise = Note(
        f"The sampling error is {100 * np.nan_to_num(result.at(outcome.years[-1])[1]):.1f} % of the probability: "
        f"{result.samples:,} samples, seed {result.seed}."
    )
    caption = "Every change is tried on the same random numbers, with no further repair."
    sections = [
        Section("By year", partial(tabs.by_year, outcome)),
        Section(sensitivity.TITLE, lambda: [moves.chart(caption), moves.sheet()], in_brief=True),
        Section(working.TITLE, partial(calculation, outcome), in_brief=True),
        Section(
            REPAIR, partial(tabs.when_to_repair, outcome), bool(outcome.case.planned or outcome.options.target_code)
        ),
        Section(MEMBERS, partial(tabs.by_member, outcome)),
        *([Section("Brittle or ductile", partial(tabs.behaviours, outcome))] if result.structure.fail_safe else []),
        Section(ADAPTATIONS, partial(tabs.adaptations, outcome)),
    ]
    return Findings(
        _headline(outcome),
        _key_figures(outcome, moves),
        [*outcome.warnings, noise],
        lambda: [tabs.probability_chart(outcome, outcome.options.basis)],
        sections,
        METHOD,
        outcome.example,
        subject=_subject(outcome.case),
    )
