"""The findings of the survival analysis."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from spanlife.core.common import Estimate, plural
from spanlife.core.condition.chain import TimeToPoor
from spanlife.core.life.cautions import brief_caution
from spanlife.core.life.cohort import Cohort
from spanlife.core.life.composite import Mixture
from spanlife.core.life.distributions import Weibull
from spanlife.core.life.family_fits import FAMILIES
from spanlife.core.survival.analysis import SurvivalResult
from spanlife.dashboard.analyses.survival import figures as draw
from spanlife.dashboard.analyses.survival.analysis import Outcome
from spanlife.dashboard.analyses.survival.fit_findings import MEASURES, fit_blocks
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Findings, KeyFigure, Section, Sheet
from spanlife.dashboard.findings.phrases import number, p_value, percent, span
from spanlife.dashboard.inputs.ledger.check import ledger_check

LIFE_TABLE = "Life table"
METHOD = (
    "The headline is a two-parameter Weibull, or the family that you choose, fitted by maximum likelihood, in "
    "which each asset counts only at the "
    "ages that it passed through in the observation window. Intervals are 95 % likelihood-ratio intervals. Iizuka's "
    "curve is exp(−Σ demolished / remaining), and his fit a straight line on Weibull paper. Source: H. Iizuka, A "
    "Statistical Study on Life Time of Bridges, Japan Society of Civil Engineers (received 1987)."
)


def findings(outcome: Outcome) -> Findings:
    result = outcome.result
    cohort, unit = result.overall, result.data.unit
    removals, curve = bool(cohort.lifetimes.removed), cohort.curve
    mixture = outcome.mixture.curve if outcome.mixture else None
    profile = partial(_profile, cohort, unit, outcome.options.old_age)
    sections: list[tuple[object, str, Callable[[], list[Block]]]] = [
        (cohort.observed.demolished.any(), "Weibull paper", partial(_paper, cohort, "Weibull", unit)),
        (
            cohort.weibull,
            "Fits",
            lambda: [
                *fit_blocks(cohort, unit, outcome.mixture),
                *_rates(cohort, unit),
                *(_paper(cohort, "Lognormal", unit) if cohort.observed.demolished.any() else []),
            ],
        ),
        (curve, LIFE_TABLE, partial(_life_table, cohort, unit, outcome.options.asset_age)),
        (removals, "By age", lambda: [_ages_in_words(outcome), *profile(), *_hazard_table(cohort, unit)]),
        (result.groups, "Groups", partial(_groups, result)),
    ]
    return Findings(
        _headline(outcome),
        [*_key_figures(result), *([] if cohort.fit else _past_figures(outcome)), *_mixture_figures(mixture, unit)],
        outcome.warnings,
        partial(_lead, cohort, unit, mixture) if removals else profile,
        [
            *(Section(title, blocks, title == "Groups") for applies, title, blocks in sections if applies),
            ledger_check(outcome.records, outcome.derived),
        ],
        METHOD,
        outcome.example,
    )


def _ages_in_words(outcome: Outcome) -> str:
    if not (shares := outcome.shares_past):
        return "No asset still stands."
    data, age = outcome.result.overall.lifetimes, f"{outcome.options.old_age:g} {outcome.result.data.unit}"
    when = f" at the end of {window.last}" if (window := outcome.result.data.window) else ""
    said = f"Of {plural(data.assets - data.removed, 'standing asset')}{when}, {percent(shares[0])} had reached {age}."
    if len(shares) == 1:
        return said
    return f"{said} If none goes, {percent(shares[10])} will have 10 years later, and {percent(shares[20])} after 20."


def _past_figures(outcome: Outcome) -> list[KeyFigure]:
    return [
        KeyFigure(f"Aged {outcome.options.old_age:g} or more", percent(share), "of those that stand")
        if not years
        else KeyFigure(f"{years} years later", percent(share), "if none goes")
        for years, share in outcome.shares_past.items()
    ]


def _headline(outcome: Outcome) -> str:
    cohort, unit = outcome.result.overall, outcome.result.data.unit
    if cohort.fit:
        median = cohort.fit.interval(MEASURES["Median"])
        on = "" if cohort.family == "weibull" else f", by the {FAMILIES[cohort.family]}"
        return f"Half of these assets are gone by {number(median.value)} {unit}{on}; 95 % interval {span(median)}."
    if isinstance(cohort.assumed, TimeToPoor):
        return f"With no repairs, half of these assets are poor by {number(cohort.assumed.median())} years."
    if cohort.assumed:
        return (
            f"On the curve that you assumed, half are gone by {number(cohort.assumed.median())} {unit}. These data "
            "cannot test it."
        )
    if cohort.lifetimes.removed:
        return f"No life can be estimated from this table of {plural(cohort.lifetimes.assets, 'asset')}."
    return _ages_in_words(outcome)


def _key_figures(result: SurvivalResult) -> list[KeyFigure]:
    data, fit, unit = result.overall.lifetimes, result.overall.fit, result.data.unit
    window = f" in {result.data.window}" if result.data.window and data.removed else ""
    counted = KeyFigure("Assets", f"{data.assets:,.0f}", f"{data.removed:,.0f} removed{window}")
    if fit is None:
        return [
            counted,
            KeyFigure(
                "Mean age",
                f"{number(float(np.average(data.age, weights=data.count)))} {unit}",
                f"oldest {data.oldest:,.6g}",
            ),
        ]

    def figure(label: str, measure: Callable[[Weibull], float], suffix: str, meaning: str) -> KeyFigure:
        estimate = fit.interval(measure)
        return KeyFigure(label, f"{number(estimate.value)} {suffix}", f"95 %: {span(estimate)}", meaning)

    shape = "Above 1, removal grows likelier with age; at 1, age plays no part."
    short = "" if unit == "time units" else unit
    return [
        figure("Mean life", MEASURES["Mean"], short, "The average life of a new asset, by the fitted curve."),
        figure("B10 life", MEASURES["B10"], short, "The age by which one in ten is gone."),
        *(
            [figure("Weibull shape", lambda curve: curve.shape, "", shape)]
            if result.overall.family == "weibull"
            else []
        ),
        counted,
    ]


def _mixture_figures(mixture: Mixture | None, unit: str) -> list[KeyFigure]:
    parts = (("early", mixture.weight, mixture.early), ("late", 1 - mixture.weight, mixture.late)) if mixture else ()
    return [
        KeyFigure(
            f"Mixture: {name} part", percent(weight), f"shape {number(part.shape)}, scale {number(part.scale)} {unit}"
        )
        for name, weight, part in parts
    ]


def _early_end(cohort: Cohort) -> str:
    observed = cohort.observed
    ended = np.flatnonzero(observed.kaplan_meier == 0)
    if not len(ended) or cohort.lifetimes.oldest <= cohort.end_of_age[ended[0]]:
        return ""
    return (
        f" Kaplan-Meier falls to 0 at age {observed.age[ended[0]]:,.6g}, with only "
        f"{plural(observed.at_risk[ended[0]], 'asset')} at risk and none left, although others lived longer."
    )


def _lead(cohort: Cohort, unit: str, mixture: Mixture | None) -> list[Block]:
    late = f" All curves are for assets that have reached age {cohort.start_age:g}." if cohort.start_age else ""
    caption = f"The steps are what was observed. They fade where few assets are left at risk.{late}"
    return [Chart("Remaining rate", draw.remaining_rate(cohort, unit, mixture), caption + _early_end(cohort))]


def _profile(cohort: Cohort, unit: str, old_age: float) -> list[Block]:
    blocks: list[Block] = [Chart("Age profile", draw.age_profile(cohort, unit, old_age))]
    if len(cohort.stock):
        blocks.append(
            Sheet(
                "Standing assets by year built",
                pd.DataFrame({"Year built": cohort.stock.index, "Standing": cohort.stock.to_numpy()}),
            )
        )
    return blocks


def _hazard_table(cohort: Cohort, unit: str) -> list[Block]:
    observed = cohort.observed
    low, high = observed.kaplan_meier_band()
    percents = {
        "R (%)": observed.remaining_rate,
        "F (%)": 1 - observed.remaining_rate,
        "Kaplan-Meier (%)": observed.kaplan_meier,
        "95 % low": low,
        "95 % high": high,
    }
    frame = pd.DataFrame(
        {
            f"Age ({unit})": observed.age,
            "Remaining": observed.remaining,
            "Demolished": observed.demolished,
            "Ratio": observed.ratio,
            "Sum of ratios": observed.cumulative_ratio,
        }
        | {name: 100 * share for name, share in percents.items()}
    )
    caption = (
        "Remaining: assets that passed through this age in the window and still stood. Ratio: demolished / "
        "remaining. R = exp(−sum of ratios) is the share standing, and F = 1 − R. A removal dated only to several "
        "years is spread over them."
    )
    formats = dict.fromkeys(percents, "%.1f") | {"Ratio": "%.4f", "Sum of ratios": "%.3f"}
    return [Sheet("Iizuka's cumulative-hazard table", frame, caption, formats)]


def _paper(cohort: Cohort, family: str, unit: str) -> list[Block]:
    fit = cohort.weibull if family == "Weibull" else cohort.lognormal
    caption = f"Points that follow a straight line follow a {family} distribution."
    return [Chart(f"{family} paper", draw.probability_paper(cohort, family, fit, unit), caption)]


def _rates(cohort: Cohort, unit: str) -> list[Block]:
    return [
        Chart("Density", draw.density(cohort, unit), "At what ages new assets will be removed."),
        Chart(
            "Hazard",
            draw.hazard(cohort, unit),
            "How fast the assets that have reached an age are removed. Whole ages with under 5 assets get no point.",
        ),
    ]


def default_asset_age(cohort: Cohort) -> float:
    return float(f"{np.average(cohort.lifetimes.age, weights=cohort.lifetimes.count):.2g}")


def _life_table(cohort: Cohort, unit: str, age: float | None) -> list[Block]:
    curve, table = cohort.curve, cohort.life_table
    assert curve is not None
    assert table is not None
    asked = default_asset_age(cohort) if age is None else age
    sentence = f"An asset now aged {asked:,.6g} can expect {number(float(curve.remaining_life(asked)))} more {unit}"
    if cohort.fit and not cohort.assumed:
        estimate: Estimate = cohort.fit.interval(lambda drawn: float(drawn.remaining_life(asked)))
        sentence += f"; 95 % interval of that average {span(estimate)}"
    beyond = [Caution("That age is beyond the oldest asset in the data, so the figure is an extrapolation.")]
    names = [f"Age ({unit})", "R", "l standing", "d removed", "q", "p", "L lived", "T to live", "e expectancy"]
    caption = (
        f"Of 100,000 new assets on {curve.name}: R is the share standing; q and p are the chances of going and of "
        "staying before the next age; L is the time that they live until then, T all that is left to them, and e = T "
        "/ l."
    )
    formats = {"R": "%.5f", "q": "%.4f", "p": "%.4f", "d removed": "%.0f"}
    return [
        f"{sentence}.",
        *(beyond if asked > cohort.lifetimes.oldest else []),
        Chart("Life expectancy", draw.life_expectancy(cohort, curve, unit)),
        Sheet("Life table", table.set_axis(names, axis=1), caption, formats),
    ]


def group_figures(result: SurvivalResult) -> list[KeyFigure]:
    """A line for each group, where there is no room for a table."""
    figures = []
    for group in sorted(result.groups, key=lambda group: -group.lifetimes.assets):
        data, life = group.lifetimes, "no life"
        if group.fit:
            median = group.fit.interval(lambda curve: curve.median())
            life = f"half gone by {number(median.value)} {result.data.unit}, 95 %: {span(median)}"
        detail = (f"{data.removed:,.0f} of {data.assets:,.0f} removed", brief_caution(data, group.fit))
        figures.append(KeyFigure(f"Group {group.name}", life, "; ".join(filter(None, detail))))
    if result.log_rank:
        figures.append(KeyFigure("Log-rank test of the groups", p_value(result.log_rank.p_value)))
    return figures


def _groups(result: SurvivalResult) -> list[Block]:
    rows, unit = [], result.data.unit
    by_size = sorted(result.groups, key=lambda group: -group.lifetimes.assets)
    for group in by_size:
        row: dict[str, Any] = {
            "Group": group.name,
            "Assets": group.lifetimes.assets,
            "Removed": group.lifetimes.removed,
        }
        if group.fit:
            median, curve = group.fit.interval(lambda curve: curve.median()), group.fit.curve
            row |= {f"Median ({unit})": number(median.value), "95 % interval": span(median)}
            row[f"Mean ({unit})"] = number(curve.mean())
            if isinstance(curve, Weibull):
                row |= {"Shape": number(curve.shape), "Scale": number(curve.scale)}
        rows.append(row | {"Caution": brief_caution(group.lifetimes, group.fit)})
    if not result.overall.lifetimes.removed:
        return [Sheet("Groups", pd.DataFrame(rows))]
    verdict = "The groups cannot be tested against each other: no removal fell at an age that two of them share."
    if test := result.log_rank:
        differ = (
            "The groups' lives differ by more than chance explains"
            if test.p_value < 0.05
            else "Chance could explain the difference between the groups"
        )
        verdict = (
            f"{differ} (log-rank test with delayed entry: χ² = {test.statistic:.1f}, "
            f"{plural(test.degrees_of_freedom, 'degree')} of freedom, {p_value(test.p_value)})."
        )
    return [
        verdict,
        Chart(
            "Remaining rate by group",
            draw.groups(by_size[:6], result.overall, unit),
            "Steps are Kaplan-Meier; thin lines are the fits. At most the six largest groups are drawn.",
        ),
        Sheet("Groups", pd.DataFrame(rows)),
        *(
            [Caution("The test is rough: some groups are so small that under 5 removals are expected in them.")]
            if test and test.fewest_expected < 5
            else []
        ),
    ]
