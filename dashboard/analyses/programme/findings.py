"""The findings of a works programme."""

from functools import partial

import numpy as np
import pandas as pd

from spanlife.core.common import plural
from spanlife.core.programme.plan import LISTED_YEARS
from spanlife.core.programme.scenario import outcome_by_budget
from spanlife.dashboard.analyses.programme import figures as draw
from spanlife.dashboard.analyses.programme import lists
from spanlife.dashboard.analyses.programme.analysis import Outcome
from spanlife.dashboard.analyses.programme.remarks import remarks
from spanlife.dashboard.findings.blocks import Block, Chart, Findings, KeyFigure, Section, Sheet
from spanlife.dashboard.findings.phrases import exact, in_units, money, money_scale, number, percent

OPTIONS = "Options compared"
METHOD = (
    "Assets wear as the condition model says, with no repairs. Works are done at the start of a year, at most one an "
    "asset, and the share poor is read at its end. The aim is the least mean share poor over the horizon. A linear "
    "programme over the shares of the stock gives the best that any plan could do, and what each grade is worth in "
    "each year. The plan takes whole assets in order of that worth for their cost, within each year's budget, and its "
    "course is simulated. Worst first spends only on poor assets, by the treatment that lifts them highest. The bands "
    "hold the condition model's range and 95 % of chance."
)
_TITLES = {"year": "Year", "id": "Asset", "name": "Name", "place": "Place", "treatment": "Treatment", "why": "Why"}
# A first year's list up to this length is printed whole.
_PRINTED_WORKS = 150
# The curve of outcome against budget runs to this multiple of the largest budget in view.
_CURVE_REACH = 1.6


def _headline(outcome: Outcome) -> str:
    setting, chosen = outcome.setting, outcome.chosen
    others = [each for each in outcome.scenarios.values() if each is not chosen]
    opening = f"With {outcome.budget_words(chosen)} a year"
    if "" in outcome.scenarios:
        opening += ", the least that could meet the target"
    compared = "".join(f"; with {outcome.budget_words(each)}, {percent(each.mean_share_poor)}" for each in others[:2])
    return (
        f"{opening}, {percent(chosen.mean_share_poor)} of the stock is poor on average to {setting.years[-1]}"
        f"{compared}. Today {percent(setting.share_today)} is."
    )


def _money_range(low: float, high: float, currency: str) -> str:
    if not np.isfinite(high):
        return f"{money(low, currency)} or more"
    size, name = money_scale(high)
    ends = dict.fromkeys(number(end / size) for end in (low, high))
    return " ".join(filter(None, (" to ".join(ends), name, currency)))


def _least_figure(outcome: Outcome) -> KeyFigure:
    least, detail = outcome.least, f"a year, for {outcome.target_words}"
    if least is None:
        return KeyFigure("Least budget", "None will do", detail)
    if (short := least.value - outcome.chosen.budgets.mean()) > 0:
        detail += f"; {money(short)} short"
    meaning = f"On the fit to all the years it is {money(least.value, outcome.currency)}. Any range is the model's."
    return KeyFigure("Least budget", _money_range(least.low, least.high, outcome.currency), detail, meaning)


def _figures(outcome: Outcome) -> list[KeyFigure]:
    chosen, first = outcome.chosen, outcome.chosen.works.query("year == 0")
    low, high = chosen.mean_range
    spread = f"{percent(low)} to {percent(high)} over the model's range; " if outcome.setting.others else ""
    best = f"best possible {percent(chosen.best_possible, 3)}"
    if chosen.mean_share_poor <= chosen.best_possible:  # by the luck of the simulated futures
        best = "as good as the best possible"
    return [
        KeyFigure(
            "Mean share poor",
            percent(chosen.mean_share_poor, 3),
            spread + best,
            f"By {outcome.counted_by}. No plan for this budget can do better on average than the best possible.",
        ),
        KeyFigure("With worst first", percent(chosen.worst_first.share_poor.mean(), 3), "for the same budget"),
        _least_figure(outcome),
        KeyFigure(
            f"Works in {outcome.setting.years[0]}",
            f"{len(first):,}",
            f"for {money(first['cost'].sum(), outcome.currency)}",
        ),
    ]


def findings(outcome: Outcome) -> Findings:
    sections = [
        Section("The list", partial(_list, outcome), in_brief=True),
        Section(OPTIONS, partial(_options, outcome), in_brief=True),
        Section("Spending", partial(_spending, outcome), in_brief=True),
        Section("Unfunded", partial(_unfunded, outcome), in_brief=True),
        Section("Outcome against budget", partial(_against_budget, outcome)),
        Section("Early or late", partial(_early_or_late, outcome), in_brief=True),
        Section("Stock and treatments", partial(_stock, outcome), in_brief=True),
    ]
    if "longitude" in outcome.setting.labels and outcome.setting.labels["longitude"].count():
        sections.insert(1, Section("Map", partial(_map, outcome), in_brief=True))
    return Findings(
        _headline(outcome),
        _figures(outcome),
        remarks(outcome),
        partial(_lead, outcome),
        sections,
        METHOD,
        outcome.example,
        print_first=("Stock and treatments", OPTIONS),
    )


def _lead(outcome: Outcome) -> list[Block]:
    caption = "Each band holds the condition model's range and 95 % of chance."
    return [Chart(f"The share poor, by {outcome.counted_by}", draw.share_poor(outcome), caption)]


def _of_assets(outcome: Outcome, title: str, frame: pd.DataFrame, caption: str, in_full: bool = False) -> Sheet:
    cost = in_units("Cost", outcome.currency)
    return Sheet(title, frame.rename(columns=_TITLES | {"cost": cost}), caption, {cost: "%,.0f", "Year": "%d"}, in_full)


def _list(outcome: Outcome) -> list[Block]:
    works, first = lists.works_list(outcome.setting, outcome.chosen), outcome.setting.years[0]
    firm, later = works[works["year"] == first].drop(columns="year"), works[works["year"] > first]
    budget = outcome.budget_words(outcome.chosen)
    order = "The jobs of most benefit for their cost come first."
    blocks: list[Block] = [
        _of_assets(
            outcome,
            f"Works in {first}, for {budget} a year",
            firm,
            f"This year is firm, and within its budget. {order}",
            len(firm) <= _PRINTED_WORKS,
        )
    ]
    if outcome.setting.horizon > 1:
        last = outcome.setting.years[:LISTED_YEARS][-1]
        caption = (
            "Later years depend on what inspections find. These are the needs that are known today; the rest of each "
            "year's budget goes to assets that will have worn by then."
        )
        blocks.append(_of_assets(outcome, f"Works from {first + 1} to {last}", later, caption))
    return blocks


def _options(outcome: Outcome) -> list[Block]:
    setting, rows = outcome.setting, []
    near = min(LISTED_YEARS, setting.horizon) - 1
    for scenario in outcome.scenarios.values():
        low, high = scenario.mean_range
        row = {
            "Yearly budget": outcome.budget_words(scenario),
            f"Poor in {setting.years[near]} (%)": 100 * scenario.share_poor[near],
            "Mean poor (%)": 100 * scenario.mean_share_poor,
            "Over the model's range (%)": f"{100 * low:.1f} to {100 * high:.1f}" if setting.others else None,
            "Best possible (%)": 100 * scenario.best_possible,
            "Worst first (%)": 100 * scenario.worst_first.share_poor.mean(),
        }
        if outcome.least:
            short = outcome.least.value - scenario.budgets.mean()
            row["Short of the target's budget"] = money(short) if short > 0 else "Nothing"
        rows.append(row)
    nothing = 100 * setting.doing_nothing.share_poor
    rows.append(dict(zip(rows[0], ("Nothing", nothing[near], nothing.mean()), strict=False)))
    frame = pd.DataFrame(rows).dropna(axis=1, how="all")
    caption = (
        f"Shares are by {outcome.counted_by}, and means are over {plural(setting.horizon, 'year')}. The plan's mean is "
        f"simulated, so it may fall a little under the best possible. The target is {outcome.target_words}."
    )
    return [Sheet(OPTIONS, frame, caption, dict.fromkeys(frame.select_dtypes(float), "%.1f"), in_full=True)]


def _spending(outcome: Outcome) -> list[Block]:
    setting, chosen = outcome.setting, outcome.chosen
    names = [each.name for each in setting.treatments.each]
    spent = pd.DataFrame(chosen.futures.spent.mean(axis=0).T, names, setting.years).groupby(level=0, sort=False).sum().T
    frame = spent.rename(columns=lambda name: in_units(f"On {name}", outcome.currency))
    frame[in_units("Budget", outcome.currency)] = chosen.budgets
    formats = dict.fromkeys(frame, "%,.0f") | {"Poor (%)": "%.1f", "Year": "%d"}
    frame = frame.assign(**{"Poor (%)": 100 * chosen.share_poor}).rename_axis("Year").reset_index()
    return [
        Chart(
            "Spending by year and treatment",
            draw.spending(spent, chosen.budgets, outcome.currency),
            "At today's prices.",
        ),
        Sheet("Spending by year", frame, "After the first year, these are means over the simulated futures.", formats),
    ]


def _unfunded(outcome: Outcome) -> list[Block]:
    setting, currency = outcome.setting, outcome.currency
    poor, left = lists.poor_today(setting), lists.unfunded(setting, outcome.chosen)
    near, costs = min(LISTED_YEARS, setting.horizon) - 1, lists.cure_costs(setting)
    later = outcome.chosen.futures.poor_size[:, near].mean() * costs[0] / setting.problem.size[0]
    blocks: list[Block] = [
        f"Today's backlog is {money(costs[poor].sum(), currency)}: the least that would take all "
        f"{plural(len(poor), 'poor asset')} out of poor. The list leaves {len(left):,} of them, for "
        f"{money(left['cost'].sum(), currency)}. With those that wear meanwhile, expect a backlog of "
        f"{money(later, currency)} in {setting.years[near]}."
    ]
    if len(left):
        caption = "The cost is that of the cheapest treatment out of poor. Their safety needs managing all the same."
        blocks.append(_of_assets(outcome, "Poor assets that stay unfunded", left, caption))
    if len(jobs := lists.dear_jobs(setting, outcome.chosen)):
        names = lists.treatment_names(setting, jobs["treatment"].to_numpy())
        frame = lists.named(setting, jobs["asset"].to_numpy()).assign(treatment=names, cost=jobs["cost"])
        blocks.append(_of_assets(outcome, "Jobs dearer than a year's budget", frame, "Each needs money of its own."))
    return blocks


def _map(outcome: Outcome) -> list[Block]:
    setting = outcome.setting
    places = setting.labels[["longitude", "latitude"]]
    works = lists.works_list(setting, outcome.chosen).join(
        places.iloc[outcome.chosen.works["asset"]].reset_index(drop=True)
    )
    unplaced = int(works["longitude"].isna().sum())
    caption = f"With no coordinates, and not drawn: {plural(unplaced, 'work')}." if unplaced else ""
    return [Chart("Where the listed works are", draw.works_map(places.dropna(), works), caption)]


def _against_budget(outcome: Outcome) -> list[Block]:
    plans = {float(each.budgets.mean()): each.mean_share_poor for each in outcome.scenarios.values()}
    largest = _CURVE_REACH * max(*plans, outcome.least.value if outcome.least else 0, 1)
    curve = outcome.bench.call(
        "budget curve", outcome_by_budget, outcome.setting.programme, largest, label="Trying other budgets"
    )
    budget = in_units("Yearly budget", outcome.currency)
    frame = pd.DataFrame(
        {
            budget: curve["budget"],
            "Best possible (%)": 100 * curve["best"],
            "Worst first (%)": 100 * curve["worst_first"],
        }
    )
    return [
        Chart("The mean share poor against the budget", draw.against_budget(curve, plans, outcome.currency)),
        Sheet("Mean share poor by budget", frame, "Each budget is level.", {budget: "%,.0f"}),
    ]


def _early_or_late(outcome: Outcome) -> list[Block]:
    corrective, preventive = outcome.life_cycle
    saving = f"That saves {percent(1 - preventive / corrective)}." if preventive < corrective else "It saves nothing."
    return [
        f"Waiting until each asset is poor, and then giving it the treatment that lifts it highest, costs "
        f"{money(corrective, outcome.currency)} over {plural(outcome.setting.horizon, 'year')}. Acting early, with the "
        f"best mix of treatments, keeps every year's share poor as low for {money(preventive, outcome.currency)}. "
        f"{saving} Both are present values at {exact(100 * outcome.options.discount_rate)} %, with no limit on the "
        "budget."
    ]


def _stock(outcome: Outcome) -> list[Block]:
    setting, states = outcome.setting, outcome.setting.found.states
    stock = pd.DataFrame({"Grade": states, "Assets": np.bincount(setting.stock.state, minlength=len(states))})
    share = f"Share by {outcome.counted_by} (%)"
    stock[share] = 100 * np.bincount(setting.stock.state, setting.problem.weight, len(states))
    cost = in_units("Unit cost", outcome.currency)
    treatments = pd.DataFrame(
        [(each.name, states[each.source], states[each.target], each.unit_cost) for each in setting.treatments.each],
        columns=["Treatment", "From", "To", cost],
    )
    if invented := setting.treatments.invented:
        treatments["Origin"] = ["Invented example" if name in invented else "Yours" for name in treatments["Treatment"]]
    each = f"unit of {outcome.size_header}" if outcome.size_header else "asset"
    return [
        Sheet(f"The stock in {setting.stock.year}", stock, "At each asset's latest inspection.", {share: "%.1f"}, True),
        Sheet("Treatments", treatments, f"Costs are for each {each}.", in_full=True),
    ]
