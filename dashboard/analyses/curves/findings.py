"""The findings of Weibull against Iowa."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from spanlife.core.life.choice import standing_cautions
from spanlife.core.life.composite import StandardCurve
from spanlife.core.plant.account_fit import OWN, WEIBULL, AccountFit
from spanlife.core.plant.least_squares import best_graphical_weight, graphical_mixture
from spanlife.core.plant.observed_table import ObservedTable
from spanlife.core.plant.ranking import Criterion, Match, match, rank
from spanlife.core.reading.plant.accounts import ONLY_ACCOUNT
from spanlife.dashboard.analyses.curves import figures as draw
from spanlife.dashboard.analyses.curves import set_findings
from spanlife.dashboard.analyses.curves.analysis import Outcome
from spanlife.dashboard.findings import data_check
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Findings, KeyFigure, Section, Sheet
from spanlife.dashboard.findings.phrases import number
from spanlife.dashboard.inputs.plant.source import check_blocks

TABLE, FORMS, ACROSS, GALLERY = "Life table and bands", "Weibull forms", "All accounts", "Gallery"
GALLERIES = {
    "L": "Iowa, left modal",
    "S": "Iowa, symmetrical",
    "R": "Iowa, right modal",
    "O": "Iowa, origin modal and others",
    "W": "Oh, Rhee and Kim's 33 Weibulls",
}
METHOD = (
    "The observed life table follows the retirement-rate method. Each standard curve takes the average life that "
    "gives the least area between it and the observed curve, or the least squares. With no vintages, each year's "
    "additions are aged on a trial curve and held against the balances. The Weibull is fitted by Hartley's "
    "modified "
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
    sections: list[tuple[object, str, Callable[[], Sequence[Block]]]] = [
        (fit.points, "Ranking", partial(_ranking, outcome)),
        (fit.simulated, "Ranking", partial(_simulated_ranking, fit)),
        (fit.table, TABLE, lambda: [*_life_table(fit.table), *band_blocks(outcome)]),
        (fit.hartley, FORMS, partial(_forms, fit, outcome.options.weight)),
        (fit.table, ACROSS, partial(_all_accounts, outcome)),
        (True, GALLERY, partial(set_findings.gallery, outcome)),
        (True, data_check.TITLE, partial(check_blocks, accounts)),
    ]
    return Findings(
        _headline(outcome),
        _figures(outcome),
        [*fit.warnings, *standing_cautions(fit.best()), *outcome.warnings],
        partial(_lead, outcome),
        [Section(title, blocks) for applies, title, blocks in sections if applies],
        METHOD,
        outcome.example,
    )


def _figures(outcome: Outcome) -> list[KeyFigure]:
    if simulated := outcome.fit.simulated:
        best = simulated[0]
        return [
            KeyFigure(f"Iowa {best.curve.label}", f"{number(best.curve.average_life)} years", "simulated plant record"),
            KeyFigure(
                "Conformance index",
                number(best.conformance_index),
                "higher is closer",
                "The mean balance over the root-mean-square miss.",
            ),
            KeyFigure(
                "Retirement experience", f"{best.retirement_experience:.0f} %", "of the oldest vintage has retired"
            ),
        ]
    by = outcome.options.bands.rank
    what, meaning = ("area of misfit", _AREA) if by == "area" else ("residual measure", _RESIDUAL)
    return [
        KeyFigure(_title(found), f"{number(found.average_life)} years", f"{what} {number(found.misfit(by))}", meaning)
        for found in _shown(outcome)[:4]
    ]


def _lead(outcome: Outcome) -> list[Block]:
    fit = outcome.fit
    if fit.account.totals:
        return [Chart("Balances, in the books and simulated", draw.balances(fit.account.totals, fit.simulated[0]))]
    return [Chart("Survivor curves", draw.overlay(fit, _drawn(outcome)))] if fit.table else []


def _simulated_ranking(fit: AccountFit) -> list[Block]:
    rows = [(each.curve.label, each.curve.average_life, *each[1:3], each.curve.standing) for each in fit.simulated]
    frame = pd.DataFrame(
        rows, columns=["Curve", "Average life", "Conformance index", "Retirement experience (%)", "Standing"]
    )
    return [
        Sheet(
            "Every curve at its best average life",
            frame,
            "We know of no published scale for either index.",
            dict.fromkeys(frame.columns[1:4], "%.1f"),
        )
    ]


def band_blocks(outcome: Outcome) -> list[Block]:
    if (bands := outcome.bands()) is None or bands.empty:
        return ["Bands need a ledger with vintages, and retirements over at least one band's years."]
    headers = ["Band", "From", "To", "Curve", "Average life", "Residual measure", "Ends at (% surviving)"]
    caption = (
        "A rolling band keeps its width; a shrinking one keeps its last year. A curve that ends high fixes the life "
        "poorly."
    )
    formats = dict.fromkeys(headers[1:3], "%d") | dict.fromkeys(headers[4:], "%.1f")
    return [
        Chart("Life against band", draw.band_lives(bands), caption),
        Sheet("The best curve of each band", bands.set_axis(headers, axis=1), "", formats),
    ]


def _all_accounts(outcome: Outcome) -> list[Block]:
    blocks = set_findings.across(outcome)
    if len(outcome.accounts.by_name) > 1:
        blocks += set_findings.own_set(outcome)
        if (own := {each.curve.label: each.curve for each in outcome.own_set()}) and outcome.fit.points:
            fitted = "The set was made from these same accounts, so it fits them closer than it will fit others."
            blocks.append(_matches("Your set on this account", rank(OWN, own, outcome.fit.points), fitted))
    return blocks


_RESIDUAL = (
    "The average life, and the root-mean-square distance from the observed points, in percent. Smaller is closer."
)
_AREA = (
    "The average life, and the area between the curve and the observed points in percent × years. Smaller is closer."
)


def _title(found: Match) -> str:
    return found.family if found.label == found.family else f"{found.family} {found.label}"


def _headline(outcome: Outcome) -> str:
    fit = outcome.fit
    account = "this table" if fit.account.name == ONLY_ACCOUNT else f"“{fit.account.name}”"
    if fit.simulated:
        curve, close = fit.simulated[0].curve, [each.curve.average_life for each in fit.simulated[:5]]
        return (
            f"The balances of {account} are best simulated by {curve.label}, with an average life of "
            f"{number(curve.average_life)} years. The five closest curves give {number(min(close))} to "
            f"{number(max(close))}."
        )
    if fit.table is None:
        return "This table holds balances but no retirements. It can be depreciated on a curve that you name."
    if not fit.iowa:
        return f"No curve can be fitted to {account}."
    best, by = fit.iowa[0], outcome.options.bands.rank
    rivals = [found.average_life for found in fit.iowa if found.misfit(by) <= 1.5 * best.misfit(by)]
    spread = (
        f" Curves nearly as close give {number(min(rivals))} to {number(max(rivals))}."
        if number(min(rivals)) != number(max(rivals))
        else ""
    )
    return (
        f"The closest Iowa curve for {account} is {best.label}, with an average life of "
        f"{number(best.average_life)} years.{spread}"
    )


def _shown(outcome: Outcome) -> list[Match]:
    """The closest Iowa curve, the fitted Weibull, and what the user adds."""
    fit, also = outcome.fit, outcome.options.also
    weibull = [match(WEIBULL, fit.hartley.curve, fit.points)] if fit.hartley and fit.points else []
    others = [found for found in (fit.leaders if also else []) if found.family in also]
    return [*fit.iowa[:1], *weibull, *others, *(found for found in fit.iowa[1:] if found.label in also)]


def _drawn(outcome: Outcome) -> draw.NamedCurves:
    picked = [(f"{draw.PICKED}: {outcome.picked.name}", outcome.picked)] if outcome.picked else []
    return [*((_title(found), found.curve) for found in _shown(outcome)), *picked]


def _matches(title: str, matches: list[Match], caption: str, by: Criterion = "area") -> Sheet:
    rows = [
        (
            _title(found),
            found.average_life,
            found.area,
            found.residual_measure,
            found.curve.standing if isinstance(found.curve, StandardCurve) else found.curve.name,
        )
        for found in sorted(matches, key=lambda found: found.misfit(by))
    ]
    frame = pd.DataFrame(rows, columns=["Curve", "Average life", "Area", "Residual measure", "Standing or formula"])
    return Sheet(title, frame, caption, {"Average life": "%.1f", "Area": "%,.1f", "Residual measure": "%.2f"})


def _ranking(outcome: Outcome) -> list[Block]:
    fit = outcome.fit
    assert fit.points is not None
    picked = [match(draw.PICKED, outcome.picked, fit.points)] if outcome.picked else []
    caption = (
        f"Area is in percent × years, and the residual measure is the root-mean-square miss in points. {_FAIRNESS}"
    )
    return [
        _matches(
            "Every curve at its best average life",
            [*fit.iowa, *fit.standard, *fit.forms, *picked],
            caption,
            outcome.options.bands.rank,
        ),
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
