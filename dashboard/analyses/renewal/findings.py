"""The findings of a renewal plan."""

from functools import partial

import pandas as pd

from spanlife.core.common import Estimate
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.renewal.plan import Forecast, level_budget
from spanlife.dashboard.analyses.renewal import figures as draw
from spanlife.dashboard.analyses.renewal.analysis import Outcome
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Findings, KeyFigure, Section, Sheet
from spanlife.dashboard.findings.phrases import in_units, money, number
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.check import ledger_check
from spanlife.dashboard.inputs.ledger.ranking import ranking

FIXED, RANKED, BACK_TEST = "Against a fixed age", "Ranked assets", "Back-test"
METHOD = (
    "Each standing asset is removed according to the survival curve from its present age. Its replacement starts to "
    "age at that moment, on the same curve (the renewal equation). Intervals are 90 % prediction intervals: they "
    "hold the scatter of the removals and, for a fitted curve, the fit's uncertainty. Assets are taken as "
    "independent, and costs as certain and in today's money."
)
_COUNTS = "Replacements (assets a year)"


def _spending_title(outcome: Outcome) -> str:
    return f"Spending ({outcome.currency or 'money'} a year)"


def _count(total: Estimate) -> str:
    digits = 4 if total.high - total.low < 0.05 * total.value else 3
    return f"{number(total.value, min(digits, len(f'{total.value:.0f}') + (total.value < 10)))}"


def findings(outcome: Outcome) -> Findings:
    plan = outcome.plan
    total, counts, years = plan.counts.total, plan.counts, plan.years
    peak = int(counts.expected[:-1].argmax())
    figures = [
        KeyFigure(
            f"In {years[0]}", number(counts.expected[0]), f"90 %: {counts.low[0]:,.0f} to {counts.high[0]:,.0f} assets"
        ),
        KeyFigure("Busiest year", f"{years[peak]}", f"{number(counts.expected[peak])} assets"),
        KeyFigure("Standing", f"{plan.stock.count.sum():,.0f}", f"at the end of {plan.stock.year}"),
    ]
    basis, budget = "On the curve that you assumed, expect" if outcome.assumed else "Expect", ""
    if outcome.options.curve.kind == "condition":
        basis = "If each asset is replaced once it is poor, expect"
    if plan.spending:
        level = level_budget(plan.spending.expected[:-1], outcome.options.discount_rate)[1]
        budget = f" They need a level budget of {money(level, outcome.currency)} a year."
        meaning = "The equal yearly sum with the same present value as the expected spending."
        figures.append(
            KeyFigure(
                "Level budget",
                money(level, outcome.currency),
                f"a year, discounted at {100 * outcome.options.discount_rate:g} %",
                meaning,
            )
        )
    curves = "; ".join(
        part.curve.name if part.name == "All" else f"{part.name}: {part.curve.name}" for part in plan.parts[:6]
    )
    if outcome.model.risks:
        curves = "each asset's own risk, and for its replacements the curve of all assets"
    sections = [
        Section("The plan", partial(_plan, outcome)),
        Section("Money", partial(_money, outcome), bool(plan.spending)),
        Section(FIXED, partial(_fixed, outcome)),
        Section(RANKED, partial(_ranked, outcome)),
        *(
            [Section(BACK_TEST, partial(_back_test, outcome))]
            if outcome.records.ledger and outcome.records.lifetimes.removed
            else []
        ),
        ledger_check(outcome.records, ledger.derived(outcome.bench)),
    ]
    return Findings(
        f"{basis} {_count(total)} replacements from {years[0]} to {years[-1]}; 90 % interval {total.low:,.0f} to "
        f"{total.high:,.0f}.{budget}",
        figures,
        outcome.warnings,
        lambda: [
            Chart(
                "Replacements each year",
                draw.plan(years, counts, _COUNTS),
                f"Replacements of replacements are included. On {curves}.",
            )
        ],
        sections,
        METHOD,
        outcome.example,
    )


def _columns(name: str, forecast: Forecast) -> dict[str, object]:
    """Four digits are already more than a forecast holds."""
    columns = {name: forecast.expected, f"{name}, low": forecast.low, f"{name}, high": forecast.high}
    return {title: [float(f"{value:.4g}") for value in values[:-1]] for title, values in columns.items()}


def _plan(outcome: Outcome) -> list[Block]:
    plan = outcome.plan
    frame = pd.DataFrame(
        {"Year": plan.years}
        | _columns("Replacements", plan.counts)
        | (_columns(in_units("Spending", outcome.currency), plan.spending) if plan.spending else {})
    )
    return [
        Sheet(
            "Renewal plan",
            frame,
            "Low and high are the ends of the 90 % prediction interval.",
            {"Replacements": "%,.1f"},
        )
    ]


def _cost_basis(outcome: Outcome) -> str:
    costs = outcome.options.costs
    if not costs.unit_cost:
        return f"Costs are from the column {outcome.records.columns[role.COST]!r}."
    each = f"unit of {costs.size_column!r}" if costs.size_column else "asset"
    return f"At {costs.unit_cost:,.10g} for each {each}. A unit cost takes the place of any cost column."


def _money(outcome: Outcome) -> list[Block]:
    if (spending := outcome.plan.spending) is None:
        return ["A plan in money needs a unit cost, or a column of costs."]
    (present, level), total = level_budget(spending.expected[:-1], outcome.options.discount_rate), spending.total
    return [
        f"Expected spending is {money(total.value, outcome.currency)} in all (90 % interval {money(total.low)} to "
        f"{money(total.high)}). Its present value is {money(present, outcome.currency)}, which a level budget of "
        f"{money(level, outcome.currency)} a year covers on average. "
        "Where spending runs above that line early on, the budget must borrow.",
        Chart(
            "Spending each year",
            draw.plan(outcome.plan.years, spending, _spending_title(outcome), level),
            _cost_basis(outcome),
        ),
        Sheet(
            "Spending",
            pd.DataFrame({"Year": outcome.plan.years} | _columns(in_units("Spending", outcome.currency), spending)),
        ),
    ]


def _fixed(outcome: Outcome) -> list[Block]:
    plan, age = outcome.plan, outcome.fixed_age
    fixed = plan.at_fixed_age(age, plan.stock.count)
    blocks: list[Block] = [
        f"Replacing at {age} puts {fixed.max():,.0f} assets into {plan.years[fixed.argmax()]}, against at most "
        f"{number(plan.counts.expected[:-1].max())} a year when lives scatter. That peak comes from the rule, not "
        "from the assets.",
        Chart(
            "Replacements, against a fixed age", draw.against_fixed_age(plan.years, plan.counts, fixed, age, _COUNTS)
        ),
    ]
    table = {"Year": plan.years, "Replacements": fixed}
    if plan.spending and plan.stock.cost is not None:
        table["Spending"] = plan.at_fixed_age(age, plan.stock.count * plan.stock.cost)
        blocks.append(
            Chart(
                "Spending, against a fixed age",
                draw.against_fixed_age(plan.years, plan.spending, table["Spending"], age, _spending_title(outcome)),
            )
        )
    return [*blocks, Sheet("The fixed-age plan", pd.DataFrame(table))]


def _ranked(outcome: Outcome) -> list[Block]:
    stock, within = outcome.plan.stock, outcome.options.within
    ranked = ranking(outcome.bench, outcome.records, stock, outcome.plan.outlook(within), within)
    if outcome.model.risks:
        return [ranked]
    return ["This ranking knows only age and group. Risk by asset adds factors such as condition.", ranked]


def _back_test(outcome: Outcome) -> list[Block]:
    test = outcome.back_test()
    total, actual = test.forecast.total, round(test.actual.sum())
    basis = (
        "The assumed curve"
        if outcome.assumed
        else "A fit on the other half of the assets"
        if test.on_half
        else f"A fit on {test.fitted_on}"
    )
    verdict = (
        "within the interval"
        if total.low <= actual <= total.high
        else "outside the interval, so treat the plan with care"
    )
    frame = pd.DataFrame({"Year": test.years} | _columns("Forecast", test.forecast) | {"What happened": test.actual})
    return [
        f"{basis} forecasts {_count(total)} removals in {test.years[0]}–{test.years[-1]} (90 % interval "
        f"{total.low:,.0f} to {total.high:,.0f}). There were {actual:,}: {verdict}.",
        *(Caution(text) for text in test.warnings if not outcome.assumed),
        Chart(
            "Forecast against what happened",
            draw.back_test(test),
            f"Of the assets that stood at the end of {test.years[0] - 1}."
            + " It tests age alone." * bool(outcome.model.risks),
        ),
        Sheet("Back-test", frame, "", {"Forecast": "%,.1f"}),
    ]
