"""The findings of removal reasons."""

from functools import partial

import pandas as pd

from spanlife.core.life.cautions import brief_caution
from spanlife.core.life.distributions import Weibull
from spanlife.core.reasons.analysis import information, overlaps, usual_age_limits
from spanlife.core.reasons.information import paper_information
from spanlife.dashboard.analyses.reasons import figures as draw
from spanlife.dashboard.analyses.reasons.analysis import Outcome
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Findings, KeyFigure, Section, Sheet
from spanlife.dashboard.findings.phrases import number, percent, span
from spanlife.dashboard.findings.style import share_bars
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.check import ledger_check

INFORMATION, LIVES = "Information", "Life by reason"
METHOD = (
    "A removal with two reasons counts once under each. A reason's information is the Kullback-Leibler divergence of "
    "its ages from those of all removals, and its contribution is its share of the sum; Iizuka's own Table 6 has "
    "the same order, but no formula. Incidence is the Aalen-Johansen estimate under delayed entry. Source: H. "
    "Iizuka, A Statistical Study on Life Time of Bridges, Japan Society of Civil Engineers (received 1987)."
)
_DRAWN = 8


def findings(outcome: Outcome) -> Findings:
    result, unit, top = outcome.result, outcome.records.unit, outcome.shown[0]
    explained = result.with_a_reason.count
    figures = [
        KeyFigure(reason.name, percent(reason.count / explained), f"mean age {number(reason.mean_age)}")
        for reason in outcome.shown[:4]
    ]
    sections = [
        Section("Shares and ages", partial(_shares, outcome)),
        Section("Overlaps", partial(_overlaps, outcome)),
        Section(INFORMATION, partial(_information, outcome)),
        Section("Incidence", partial(_incidence, outcome)),
        Section(LIVES, partial(_lives, outcome)),
        ledger_check(outcome.records, ledger.derived(outcome.bench)),
    ]
    return Findings(
        f"“{top.name}” is behind {top.count:,.0f} of the {explained:,.0f} removals with a reason, at a mean age of "
        f"{number(top.mean_age)} {unit}.",
        figures,
        outcome.warnings,
        lambda: [
            Chart(
                "Cause and effect",
                draw.cause_and_effect(result),
                "Numbers are removals. One with several reasons counts under each, so shares can add to over 100 %.",
            )
        ],
        sections,
        METHOD,
        outcome.example,
    )


def _shares(outcome: Outcome) -> list[Block]:
    unit, explained = outcome.records.unit, outcome.result.with_a_reason.count
    rows = [(reason.name, reason.count, 100 * reason.count / explained, reason.mean_age) for reason in outcome.shown]
    frame = pd.DataFrame(rows, columns=["Reason", "Removals", "Share (%)", f"Mean age ({unit})"])
    caption = "These are the ages of the removals in the window. They depend on the stock's ages, and are not lives."
    return [
        Sheet("Each reason", frame, caption, dict.fromkeys(frame.columns[2:], "%,.1f")),
        Chart("Reason against age", draw.ages(outcome.shown[:_DRAWN], unit), "A larger dot is more removals."),
    ]


def _overlaps(outcome: Outcome) -> list[Block]:
    patterns = overlaps(outcome.shown)
    return [
        Chart("Commonest combinations", share_bars(patterns / patterns.sum(), "Share of removals (%)", "Reasons")),
        Sheet("Patterns of overlap", pd.DataFrame({"Reasons": patterns.index, "Removals": patterns.to_numpy()})),
    ]


def _information(outcome: Outcome) -> list[Block]:
    options = outcome.options
    limits = options.age_limits or usual_age_limits(outcome.result.with_a_reason.removals)
    found = paper_information() if options.paper_matrix else information(outcome.shown, limits)
    rates = pd.DataFrame({"Information (bits)": found.bits, "Contribution": found.contribution}).sort_values(
        "Information (bits)", ascending=False
    )
    source = (
        "Iizuka's Table 5, for steel bridges. Columns are its age classes, in years."
        if options.paper_matrix
        else f"Removals by age class, in {outcome.records.unit}."
    )
    return [
        f"Knowing the reason tells {found.mutual_information:.3f} bits about the age class; 0 would mean that reason "
        "and age are unrelated.",
        *map(Caution, found.warnings),
        Sheet("Information matrix", found.matrix.rename_axis("Reason").reset_index(), source),
        Sheet(
            "Contributed rate of information",
            rates.rename_axis("Reason").reset_index(),
            "A reason scores high when it strikes at ages of its own.",
            dict.fromkeys(rates, "%.3f"),
        ),
    ]


def _incidence(outcome: Outcome) -> list[Block]:
    figure = draw.incidence(outcome.shown[:_DRAWN], outcome.result.observed, outcome.records.unit)
    return [
        Chart(
            "Cumulative incidence",
            figure,
            "Of new assets, the share removed for each reason by each age, with all reasons at work. It respects the "
            "window.",
        )
    ]


def _lives(outcome: Outcome) -> list[Block]:
    result, only, unit = outcome.result, outcome.only, outcome.records.unit
    rows = []
    for reason in outcome.shown:
        row = {"Reason": reason.name, "Removals": reason.count}
        if fit := reason.weibull:
            median = fit.interval(Weibull.median)
            row |= {
                "Shape": number(fit.curve.shape),
                "Scale": number(fit.curve.scale),
                f"Median ({unit})": number(median.value),
                "95 % interval": span(median),
            }
        rows.append(row | {"Caution": brief_caution(reason.lifetimes.counting_only(reason.rows), fit)})
    assumption = Caution(
        "This assumes that reasons act independently: that an asset removed for one was no likelier to go for "
        "another. The data cannot test that."
    )
    sheet = Sheet("A Weibull for each reason", pd.DataFrame(rows), "The life if that reason alone applied.")
    if not (only.weibull and (overall := result.all_removals.weibull)):
        return ["No finite Weibull fits the chosen reasons.", sheet, assumption]
    median, oldest = only.weibull.interval(Weibull.median), outcome.records.lifetimes.oldest
    beyond = " That is beyond the oldest asset, and so an extrapolation." if median.value > oldest else ""
    return [
        f"If only “{only.name}” applied, half would be gone by {number(median.value)} {unit} (95 % interval "
        f"{span(median)}), against {number(overall.curve.median())} now.{beyond}",
        assumption,
        Chart(
            "Life under the chosen reasons",
            draw.lives({"All reasons": overall.curve, f"Only {only.name}": only.weibull.curve}, oldest, unit),
        ),
        sheet,
    ]
