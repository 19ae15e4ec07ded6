"""The charts and tables of each tab of system reliability."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spanlife.core.system import cautions
from spanlife.core.system.curve import Basis, reliability_index
from spanlife.core.system.estimate import Reliability
from spanlife.core.system.structure import Structure
from spanlife.dashboard.analyses.system import figures as draw
from spanlife.dashboard.analyses.system.analysis import (
    ADAPTATIONS,
    COMPARISON_COV,
    Outcome,
)
from spanlife.dashboard.analyses.system.words import chance, index_text, year_text
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Sheet
from spanlife.dashboard.findings.style import share_bars


def _scenarios(outcome: Outcome) -> dict[str, Reliability]:
    before, planned = outcome.unobserved(), outcome.case.planned
    found = {
        "Doing nothing" if outcome.repaired else "Given the observations" if before else "The system": outcome.result
    }
    if outcome.repaired:
        kind = planned[0].kind.capitalize() if len({repair.kind for repair in planned}) == 1 else "Repair"
        found[f"{kind} in year {', '.join(f'{repair.year:g}' for repair in planned)}"] = outcome.repaired
    return found | ({"Without the observations": before} if before else {})


def probability_chart(outcome: Outcome, basis: Basis) -> Chart:
    target = outcome.options.target if basis == outcome.options.basis else None
    figure = draw.probability(_scenarios(outcome), target, basis, outcome.reached(basis).value if target else np.inf)
    what = "In each single year, having stood until then." if basis == "yearly" else "Cumulative, not yearly."
    title = "Yearly probability of failure" if basis == "yearly" else "Probability of failure"
    return Chart(title, figure, f"{what} The band is sampling error, and may be too thin to see.")


def by_year(outcome: Outcome) -> list[Block]:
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
        blocks.append(probability_chart(outcome, "cumulative" if outcome.options.basis == "yearly" else "yearly"))
    return [
        *blocks,
        Chart("Reliability index", draw.index(_scenarios(outcome), outcome.options.target, outcome.options.basis)),
    ]


def when_to_repair(outcome: Outcome) -> list[Block]:
    case, options, latest = outcome.case, outcome.options, outcome.latest_repair()
    target = f"the {options.basis} index of {index_text(options.target)} until {year_text(case, outcome.years[-1])}"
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
        said = f"To keep {target}, {repair.kind} {members} by {year_text(case, repair.year)}.{further}"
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
            f"{year_text(case, repair.year)}, leaves a chance of {chance(latest.tried[repair.year])}. {advice}"
        )
    if len(latest.tried) < 3:
        return [said]
    caption = "Decay starts again after a repair, so one can be too early as well as too late."
    return [said, Chart("The year of repair", draw.repair_years(latest.tried, options.target, options.basis), caption)]


def by_member(outcome: Outcome) -> list[Block]:
    return [_drawing(outcome.result.structure), *_members_alone(outcome), *_causes(outcome)]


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


def behaviours(outcome: Outcome) -> list[Block]:
    caption = (
        "The number is the share of its strength that a failed member still carries, here the same for all (Enright "
        "and Frangopol's Figure 6)."
    )
    return _comparison("Brittle or ductile", outcome.behaviours(), outcome, caption)


def _members_alone(outcome: Outcome) -> list[Block]:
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


def adaptations(outcome: Outcome) -> list[Block]:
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
