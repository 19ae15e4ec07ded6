"""The findings of Weibull against Iowa."""

from functools import partial

import numpy as np
import pandas as pd

from spanlife.core.common import InputError
from spanlife.core.life.choice import standing_cautions
from spanlife.core.life.composite import StandardCurve
from spanlife.core.life.iowa import MISSING
from spanlife.core.plant import across_accounts
from spanlife.core.plant.account_fit import OWN, AccountFit
from spanlife.core.plant.accounts import ONLY_ACCOUNT
from spanlife.core.plant.least_squares import best_graphical_weight, graphical_mixture
from spanlife.core.plant.observed_table import ObservedTable
from spanlife.core.plant.own_set import COMPLETE_BELOW
from spanlife.core.plant.paper_curves import paper_curves
from spanlife.core.plant.ranking import Match, match, rank
from spanlife.dashboard.analyses.curves import depreciation_findings as depreciation
from spanlife.dashboard.analyses.curves import figures as draw
from spanlife.dashboard.analyses.curves.analysis import Outcome
from spanlife.dashboard.findings import data_check
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Findings, KeyFigure, Section, Sheet
from spanlife.dashboard.findings.phrases import number
from spanlife.dashboard.inputs.curve.source import curve_set

FORMS, DEPRECIATION, ACROSS, OWN_SET, GALLERY = (
    "Weibull forms",
    "Depreciation",
    "All accounts",
    "Your own set",
    "Gallery",
)
GALLERIES = {
    "L": "Iowa, left modal",
    "S": "Iowa, symmetrical",
    "R": "Iowa, right modal",
    "O": "Iowa, origin modal and others",
    "W": "The paper's 33",
}
METHOD = (
    "The observed life table follows the retirement-rate method. Each standard curve takes the average life that "
    "gives the least area between it and the observed curve. The Weibull is fitted by Hartley's modified "
    "Gauss-Newton method. The Iowa coefficients were written from a language model's memory and then tested, so each "
    "curve shows its standing. Source: H.-S. Oh, H.-K. Rhee and K.-T. Kim, A Study on the Application of Mixed "
    "Weibull Function to Estimate Survivor Curves of Industrial Property."
)
_FAIRNESS = (
    "A form with more parameters fits closer by nature: a mixture has 5, a splice 4, a Weibull 2, and a standard curve "
    "only its life. Closer does not mean a better forecast."
)


def findings(outcome: Outcome) -> Findings:
    fit, accounts = outcome.fit, outcome.accounts
    sections = [
        (fit.points, "Ranking", partial(_ranking, outcome)),
        (fit.table, "Life table", partial(_life_table, fit.table)),
        (fit.hartley, FORMS, partial(_forms, fit, outcome.options.weight)),
        (True, DEPRECIATION, partial(depreciation.blocks, outcome)),
        (True, ACROSS, partial(_across, outcome)),
        (len(accounts.by_name) > 1 and fit.table, OWN_SET, partial(_own_set, outcome)),
        (True, GALLERY, partial(_gallery, outcome)),
        (True, data_check.TITLE, partial(data_check.row_blocks, accounts.rows_used, accounts.skipped)),
    ]
    standing = standing_cautions(fit.iowa[0].curve) if fit.iowa else []
    return Findings(
        _headline(outcome),
        [
            KeyFigure(
                _title(found), f"{number(found.average_life)} years", f"area of misfit {number(found.area)}", _AREA
            )
            for found in fit.leaders[:3]
        ],
        [*fit.warnings, *standing, *outcome.warnings],
        lambda: [Chart("Survivor curves", draw.overlay(fit, _drawn(outcome)))] if fit.table or outcome.picked else [],
        [Section(title, blocks) for applies, title, blocks in sections if applies],
        METHOD,
        outcome.example,
    )


_AREA = (
    "The average life, and the area between the curve and the observed points in percent × years. Smaller is closer."
)


def _title(found: Match) -> str:
    return found.family if found.label == found.family else f"{found.family} {found.label}"


def _headline(outcome: Outcome) -> str:
    fit = outcome.fit
    account = "this table" if fit.account.name == ONLY_ACCOUNT else f"“{fit.account.name}”"
    if fit.table is None:
        try:
            return depreciation.sentence(outcome.depreciation()[0])
        except InputError:
            return "This table holds balances but no retirements. Choose a curve and a study year to depreciate it."
    if not fit.iowa:
        return f"No curve can be fitted to {account}."
    best = fit.iowa[0]
    rivals = [found.average_life for found in fit.iowa if found.area <= 1.5 * best.area]
    spread = (
        f" Curves nearly as close give {number(min(rivals))} to {number(max(rivals))}."
        if number(min(rivals)) != number(max(rivals))
        else ""
    )
    return (
        f"The closest Iowa curve for {account} is {best.label}, with an average life of "
        f"{number(best.average_life)} years.{spread}"
    )


def _drawn(outcome: Outcome) -> draw.NamedCurves:
    picked = [(f"{draw.PICKED}: {outcome.picked.name}", outcome.picked)] if outcome.picked else []
    return [*((_title(found), found.curve) for found in outcome.fit.leaders), *picked]


def _matches(title: str, matches: list[Match], caption: str) -> Sheet:
    rows = [
        (
            _title(found),
            found.average_life,
            found.area,
            found.squared_error,
            found.curve.standing if isinstance(found.curve, StandardCurve) else found.curve.name,
        )
        for found in sorted(matches, key=lambda found: found.area)
    ]
    frame = pd.DataFrame(rows, columns=["Curve", "Average life", "Area", "Squared error", "Standing or formula"])
    return Sheet(title, frame, caption, {"Average life": "%.1f", "Area": "%,.1f", "Squared error": "%,.1f"})


def _ranking(outcome: Outcome) -> list[Block]:
    fit = outcome.fit
    assert fit.points is not None
    picked = [match(draw.PICKED, outcome.picked, fit.points)] if outcome.picked else []
    caption = f"Area is in percent × years, and squared error in points². {_FAIRNESS}"
    return [
        _matches("Every curve at its best average life", [*fit.iowa, *fit.standard, *fit.forms, *picked], caption),
        Chart("Residuals", draw.residuals(fit.points, _drawn(outcome))),
    ]


def _life_table(table: ObservedTable | None) -> list[Block]:
    assert table is not None
    exposures, retirements = np.append(table.exposures, np.nan), np.append(table.retirements, np.nan)
    ratio = retirements / np.where(exposures > 0, exposures, np.nan)
    columns = {
        "Age at start (years)": table.edges,
        "Exposures": exposures,
        "Retirements": retirements,
        "Retirement ratio": ratio,
    }
    frame = pd.DataFrame(columns | {"Surviving at start (%)": 100 * table.surviving}).dropna(axis=1, how="all")
    return [
        Sheet(
            "Observed life table",
            frame,
            "",
            {"Age at start (years)": "%g", "Retirement ratio": "%.4f", "Surviving at start (%)": "%.2f"},
        )
    ]


def _forms(fit: AccountFit, weight: float | None) -> list[Block]:
    assert fit.points is not None
    assert fit.hartley is not None
    last, trial = fit.hartley.trace[-1], graphical_mixture(fit.points, weight or best_graphical_weight(fit.points))
    trace = (
        pd.DataFrame(fit.hartley.trace, columns=["α", "β", "Squared error", "Share of step taken"])
        .rename_axis("Iteration")
        .reset_index()
    )
    by_eye = [match("Graphical mixture", trial.curve, fit.points)] if trial.curve else []
    straight = (
        f"With ν = {trial.weight:.2f} as the early part's weight. The right weight makes both plots nearly straight."
    )
    return [
        Chart(
            "Graphical mixture: the early part",
            draw.part_plot(trial.early, trial.curve.early if trial.curve else None, "ln(−ln(1 − retired / ν))"),
            straight,
        ),
        Chart(
            "Graphical mixture: the late part",
            draw.part_plot(trial.late, trial.curve.late if trial.curve else None, "ln(−ln(surviving / (1 − ν)))"),
        ),
        *([] if trial.curve else [Caution("At this weight, one part has too few points for a line.")]),
        _matches("The Weibull forms", [*fit.forms, *by_eye], _FAIRNESS),
        f"The single Weibull is exp(−α ageᵝ) with α = {number(last.alpha, 4)} and β = {number(last.beta, 4)}: "
        f"shape {number(fit.hartley.curve.shape)} and scale {number(fit.hartley.curve.scale)} years.",
        Sheet(
            "Hartley's iterations",
            trace,
            "Each correction is halved until the squared error falls.",
            {"α": "%.4e", "β": "%.5f", "Squared error": "%.4f"},
        ),
    ]


def _verdict(areas: pd.DataFrame, tests: list[across_accounts.PairedTest]) -> str:
    wins = areas["winner"].value_counts()
    counted = (
        f"Iowa is closer in {wins.get('Iowa', 0)} and the standard Weibull curves in {wins.get('Weibull', 0)} of "
        f"{len(areas)} accounts."
    )
    if not tests:
        return f"{counted} The tests need two or more accounts."
    favoured = [
        f"{side} ({', '.join(names)})"
        for side, names in (
            ("Iowa", [test.name for test in tests if test.p_iowa_closer < 0.05]),
            ("Weibull", [test.name for test in tests if test.p_weibull_closer < 0.05]),
        )
        if names
    ]
    if not favoured:
        return f"{counted} No test finds either set closer at the one-sided 5 % level, which does not prove them equal."
    return f"{counted} At the one-sided 5 % level, the tests favour {' and '.join(favoured)}."


def _across(outcome: Outcome) -> list[Block]:
    paper = outcome.options.paper_accounts
    areas = across_accounts.paper_area_table() if paper else across_accounts.area_table(outcome.all_fits())
    if areas.empty:
        return ["No account has retirements to fit."]
    tests = across_accounts.paired_tests((areas["weibull_area"] - areas["iowa_area"]).to_numpy())
    source = (
        "These are the 25 accounts of the paper's Table 2, whose authors concluded that there is no difference. "
        if paper
        else ""
    )
    headers = ["Account", "Weibull curve", "Weibull area", "Iowa curve", "Iowa area", "Closer"]
    blocks: list[Block] = [
        source + _verdict(areas, tests),
        Sheet(
            "Best of each set, by account",
            areas.set_axis(headers, axis=1),
            "Areas are in percent surviving × percent of average life. The paper's curves are repaired ones, except "
            "in its own table.",
        ),
    ]
    if tests:
        frame = pd.DataFrame(tests, columns=["Test", "Z or t", "p, Iowa closer", "p, Weibull closer"])
        blocks.append(
            Sheet(
                "Tests",
                frame,
                "p-values are exact and one-sided.",
                {"Z or t": "%.2f", "p, Iowa closer": "%.3f", "p, Weibull closer": "%.3f"},
            )
        )
    return [*blocks, Sheet("Winners by modal family", across_accounts.tally(areas))]


def _own_set(outcome: Outcome) -> list[Block]:
    own = outcome.own_set()
    if not own:
        return [
            f"A set needs two or more accounts whose observed curve falls below {100 * COMPLETE_BELOW:.0f} % surviving."
        ]
    curves = {entry.curve.label: entry.curve for entry in own}
    members = pd.DataFrame(
        [(entry.curve.label, ", ".join(entry.accounts), entry.formula) for entry in own],
        columns=["Curve", "Accounts", "Formula, in percent of average life"],
    )
    ages = np.arange(0, 401, 2)
    table = pd.DataFrame(
        {"percent of average life": ages}
        | {label: 100 * curve.survival(ages) * (ages < 400) for label, curve in curves.items()}
    )
    fitted = "The set was made from these same accounts, so it fits them closer than it will fit others."
    return [
        Chart(
            "Your standard curves",
            draw.gallery(list(curves.values())),
            "Accounts of like shape are averaged, and a spliced Weibull is fitted to each average.",
        ),
        Sheet("Clusters", members),
        *(
            [_matches("Your set on this account", rank(OWN, curves, outcome.fit.points), fitted)]
            if outcome.fit.points
            else []
        ),
        Sheet(
            "Your curve table", table, "Percent surviving. Upload it as a curve table to use these curves everywhere."
        ),
    ]


def _gallery(outcome: Outcome) -> list[Block]:
    iowa, family = curve_set(outcome.bench)[0], outcome.options.gallery
    shown = [
        curve for label, curve in iowa.items() if (label[0] if label[0] in "LSR" and label != "SQ" else "O") == family
    ]
    curves = shown or list(paper_curves().values())
    missing = [(label, "missing: supply it in a curve table") for label in MISSING if label not in iowa]
    standings = pd.DataFrame(
        [*((label, curve.standing) for label, curve in iowa.items()), *missing], columns=["Curve", "Standing"]
    )
    return [
        Chart("Survivor curves of the family", draw.gallery(curves), "" if shown else f"All are {curves[0].standing}."),
        Chart("Frequency curves of the family", draw.gallery(curves, frequency=True)),
        Sheet(
            "Standing of the Iowa curves",
            standings,
            "Winfrey's Bulletin 125 could not be opened. The coefficients were written from a language model's "
            "memory, then tested.",
        ),
    ]
