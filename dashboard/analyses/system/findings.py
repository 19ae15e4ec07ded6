"""The findings of system reliability."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from spanlife.core.common import plural
from spanlife.core.remarks import Note
from spanlife.core.system import cautions
from spanlife.core.system.case import SystemCase
from spanlife.core.system.curve import Basis, reliability_index
from spanlife.core.system.estimate import Reliability
from spanlife.core.system.structure import Structure
from spanlife.core.system.time_grid import NEGLIGIBLE
from spanlife.dashboard.analyses.system import figures as draw
from spanlife.dashboard.analyses.system.analysis import (
    ADAPTATIONS,
    CODE_PERIOD,
    COMPARISON_COV,
    MEMBERS,
    REPAIR,
    Outcome,
)
from spanlife.dashboard.analyses.system.calculation import calculation
from spanlife.dashboard.findings import sensitivity, working
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Findings, KeyFigure, Section, Sheet
from spanlife.dashboard.findings.phrases import number, percent
from spanlife.dashboard.findings.sensitivity import Sensitivity
from spanlife.dashboard.findings.style import share_bars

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


def chance(probability: float) -> str:
    if probability <= NEGLIGIBLE:
        return "negligible"
    if probability > 0.999:
        return "over 99.9 %"
    return percent(probability, 3) if probability >= 1e-3 else number(probability, 2)


def _index(probability: float) -> str:
    return f"{reliability_index(probability):.2f}" if NEGLIGIBLE < probability < 0.9999 else "–"


def _year(case: SystemCase, year: float) -> str:
    return f"year {year:g}" + (f" ({int(case.opened + year)})" if case.opened else "")


def _reached(label: str, outcome: Outcome, repaired: bool = False) -> KeyFigure:
    basis, target, opened = outcome.options.basis, outcome.options.target, outcome.case.opened
    year = outcome.reached(basis, repaired)
    meaning = (
        f"When the {basis} probability of failure reaches {chance(target)}, which is an index of {_index(target)}."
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
    target = "the target" if repaired else f"the {options.basis} target of {_index(options.target)}{code}"
    if not np.isfinite(year):
        return f" It meets {target} throughout."
    if year <= max(outcome.result.curve(options.basis).times[0], case.survived):
        return f" It does not meet {target}."
    when = _year(case, int(year))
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
    figures = [_reached(f"Index {_index(outcome.options.target)} reached", outcome)]
    figures += moves.key_figure("as the year" if outcome.swings()[0] else "as the index")
    if outcome.repaired:
        figures.append(_reached("Reached, with the repair", outcome, True))
    meaning = "Higher is safer: 3 is a chance of 1 in 740, and 4 of 1 in 32,000."
    cumulative, yearly = outcome.result.at(last)[0], outcome.result.yearly.at(last)[0]
    figures.append(KeyFigure("Reliability index", _index(cumulative), f"cumulative, by year {last:g}", meaning))
    if np.isfinite(yearly):
        meaning = "Codes mostly set their targets by the year."
        figures.append(KeyFigure("Yearly index", _index(yearly), f"in year {last:g}: {chance(yearly)}", meaning))
    return figures


def _headline(outcome: Outcome) -> str:
    last, opening = outcome.years[-1], "The chance that the system has failed"
    if outcome.case.is_observed:
        opening = "Given what was observed, the chance that the system fails"
    said = f"{opening} by {_year(outcome.case, last)} is {chance(outcome.result.at(last)[0])}.{_verdict(outcome)}"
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
        Section("By year", partial(_by_year, outcome)),
        Section(sensitivity.TITLE, lambda: [moves.chart(caption), moves.sheet()], in_brief=True),
        Section(working.TITLE, partial(calculation, outcome), in_brief=True),
        Section(REPAIR, partial(_when_to_repair, outcome), bool(outcome.case.planned or outcome.options.target_code)),
        Section(MEMBERS, lambda: [_drawing(result.structure), *_members(outcome), *_causes(outcome)]),
        *([Section("Brittle or ductile", partial(_behaviours, outcome))] if result.structure.fail_safe else []),
        Section(ADAPTATIONS, partial(_adaptations, outcome)),
    ]
    return Findings(
        _headline(outcome),
        _key_figures(outcome, moves),
        [*outcome.warnings, noise],
        lambda: [_chart(outcome, outcome.options.basis)],
        sections,
        METHOD,
        outcome.example,
        subject=_subject(outcome.case),
    )


def _scenarios(outcome: Outcome) -> dict[str, Reliability]:
    before, planned = outcome.unobserved(), outcome.case.planned
    found = {
        "Doing nothing" if outcome.repaired else "Given the observations" if before else "The system": outcome.result
    }
    if outcome.repaired:
        kind = planned[0].kind.capitalize() if len({repair.kind for repair in planned}) == 1 else "Repair"
        found[f"{kind} in year {', '.join(f'{repair.year:g}' for repair in planned)}"] = outcome.repaired
    return found | ({"Without the observations": before} if before else {})


def _chart(outcome: Outcome, basis: Basis) -> Chart:
    target = outcome.options.target if basis == outcome.options.basis else None
    figure = draw.probability(_scenarios(outcome), target, basis, outcome.reached(basis).value if target else np.inf)
    what = "In each single year, having stood until then." if basis == "yearly" else "Cumulative, not yearly."
    title = "Yearly probability of failure" if basis == "yearly" else "Probability of failure"
    return Chart(title, figure, f"{what} The band is sampling error, and may be too thin to see.")


def _by_year(outcome: Outcome) -> list[Block]:
    rows = [
        (name, year, *result.at(year), result.yearly.at(year)[0])
        for name, result in _scenarios(outcome).items()
        for year in outcome.years
    ]
    frame = pd.DataFrame(rows, columns=["Case", "Year", "Probability", "Sampling error (%)", "Yearly probability"])
    frame["Sampling error (%)"] *= 100
    frame.insert(4, "Reliability index", reliability_index(frame["Probability"].to_numpy()))
    frame["Yearly index"] = reliability_index(frame["Yearly probability"].to_numpy())
    if outcome.case.opened:
        frame.insert(2, "Calendar year", frame["Year"] + outcome.case.opened)
    formats = {
        name: "%.2f" if "index" in name else "%.2e" if "robability" in name else "%g" for name in frame.columns[1:]
    }
    blocks: list[Block] = [
        Sheet(
            "Failure by each year",
            frame.replace([np.inf, -np.inf], np.nan),
            "",
            formats | {"Sampling error (%)": "%.1f"},
        )
    ]
    if len(outcome.result.yearly.times):
        blocks.append(_chart(outcome, "cumulative" if outcome.options.basis == "yearly" else "yearly"))
    return [
        *blocks,
        Chart("Reliability index", draw.index(_scenarios(outcome), outcome.options.target, outcome.options.basis)),
    ]


def _when_to_repair(outcome: Outcome) -> list[Block]:
    case, options, latest = outcome.case, outcome.options, outcome.latest_repair()
    target = f"the {options.basis} index of {_index(options.target)} until {_year(case, outcome.years[-1])}"
    if latest is None:
        kept = not np.isfinite(outcome.reached(options.basis).value)
        return [f"No repair is needed to keep {target}." if kept else "No member decays, so a repair changes nothing."]
    repair = latest.repair
    members = (
        "every member"
        if len(set(repair.members)) == len(case.each_member)
        else f"member{'s' * (len(repair.members) > 1)} {', '.join(map(str, repair.members))}"
    )
    further = " The further repairs stay as planned." if len(case.planned) > 1 else ""
    if latest.keeps_target:
        said = f"To keep {target}, {repair.kind} {members} by {_year(case, repair.year)}.{further}"
        if cautions.is_past(case, repair.year):
            said += " That year is past. The case does not say that the structure has survived until now."
    else:
        fails_as_new = not case.is_observed and outcome.reached(options.basis).value <= 1
        advice = (
            "It misses the target even as new, so it needs strengthening or less load."
            if fails_as_new
            else f"Plan a second repair{', or more members' * (members != 'every member')}; or strengthen it."
        )
        said = (
            f"No year was found in which to {repair.kind} {members} and keep {target}. The best of those tried, "
            f"{_year(case, repair.year)}, leaves a chance of {chance(latest.tried[repair.year])}. {advice}"
        )
    if len(latest.tried) < 3:
        return [said]
    caption = "Decay starts again after a repair, so one can be too early as well as too late."
    return [said, Chart("The year of repair", draw.repair_years(latest.tried, options.target, options.basis), caption)]


def _drawing(structure: Structure) -> Chart:
    how = "The system fails when any one member does."
    if structure.fail_safe:
        how = "Members share the load by stiffness, and the system fails when all have."
    elif structure.adjacent > 1:
        how = f"The system fails when one load breaks {structure.adjacent} adjacent members."
    return Chart("The system", draw.drawing(structure), how)


def _comparison(title: str, results: Mapping[str, Reliability], outcome: Outcome, caption: str) -> list[Block]:
    rows = [
        {"Case": name} | {f"By year {year:g}": result.at(year)[0] for year in outcome.years}
        for name, result in results.items()
    ]
    frame = pd.DataFrame(rows)
    likeliest = sorted(list(results)[1:], key=lambda name: -results[name].cumulative.probability[-1])[:7]
    drawn = {name: result for index, (name, result) in enumerate(results.items()) if not index or name in likeliest}
    error = f"Sampled to an error of {100 * max(COMPARISON_COV, outcome.options.accuracy.cov):g} %."
    of_each = [
        Caution(f"{name}: {text}")
        for name, result in drawn.items()
        if result is not outcome.result
        for text in result.warnings
    ]
    return [
        Chart(title, draw.probability(drawn), caption),
        Sheet(f"{title}, in figures", frame, error, dict.fromkeys(frame.columns[1:], "%.1e")),
        *of_each,
    ]


def _behaviours(outcome: Outcome) -> list[Block]:
    caption = (
        "The number is the share of its strength that a failed member still carries, here the same for all (Enright "
        "and Frangopol's Figure 6)."
    )
    return _comparison("Brittle or ductile", outcome.behaviours(), outcome, caption)


def _members(outcome: Outcome) -> list[Block]:
    caption = (
        "Each member alone, under its share of the load on the intact system. At most the seven weakest are drawn."
    )
    results = {"The system": outcome.result} | outcome.members()
    return _comparison("Members beside the system", results, outcome, caption)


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


def _adaptations(outcome: Outcome) -> list[Block]:
    runs, settings, rows = outcome.reltsys_runs(), outcome.options.paper, []
    for year, (run, plain) in runs.items():
        probability, cov = outcome.result.at(year)
        for method, (value, error), samples in (
            ("Default", (probability, probability * cov), outcome.result.samples),
            ("RELTSYS", (run.probability[-1], run.error[-1]), settings.samples),
            ("Plain Monte Carlo", plain, settings.samples),
        ):
            rows.append((year, method, value, 100 * error / value if value else np.nan, samples))
    frame = pd.DataFrame(rows, columns=["Year", "Method", "Probability", "Reported error (%)", "Samples"])
    return [
        Chart(
            ADAPTATIONS,
            draw.adaptations({year: run for year, (run, _) in runs.items()}, outcome.result),
            "RELTSYS refits its density's mean and covariance after each round (Enright and Frangopol's Figures "
            "7 and 8). Each year is shown against the default method's answer, with two of its own standard errors.",
        ),
        Sheet(
            "Each adaptation",
            pd.DataFrame(
                {"Adaptations": range(1, settings.n_adp + 1)}
                | {f"By year {year:g}": run.probability for year, (run, _) in runs.items()}
            ),
            "",
            {f"By year {year:g}": "%.2e" for year in runs},
        ),
        Sheet("The three methods", frame, "", {"Year": "%g", "Probability": "%.2e", "Reported error (%)": "%.1f"}),
        Caution(
            "One Gaussian density can miss ways of failing, above all with brittle members. RELTSYS and "
            "plain Monte Carlo may then come out low, and understate their error."
        ),
    ]
