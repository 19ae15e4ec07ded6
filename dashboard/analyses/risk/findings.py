"""The findings of risk by asset."""

from functools import partial

import numpy as np
import pandas as pd

from spanlife.core.common import Estimate, plural
from spanlife.core.reading.tables.listing import Listing
from spanlife.core.risk.model import Effect
from spanlife.core.risk.replacement import Replacement
from spanlife.dashboard.analyses.risk import figures as draw
from spanlife.dashboard.analyses.risk.analysis import Outcome
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Findings, KeyFigure, Section, Sheet
from spanlife.dashboard.findings.phrases import number, p_value, percent
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.check import ledger_check
from spanlife.dashboard.inputs.ledger.ranking import RANKED, asset_names, listing, ranking

ONE_ASSET, BEST_AGE = "One asset", "Best age to replace"
_MOST_SAID = 12
METHOD = (
    "A life of the chosen family (by default a Weibull), "
    "whose hazard each factor multiplies (proportional hazards), fitted by maximum likelihood on the "
    "ages that each asset passed through in the observation window. A level is set against the commonest one. An "
    "effect is what went together in the past, and need not be a cause. Intervals are 95 % Wald intervals. The "
    "back-test ranks assets with a fit that did not see what became of them."
)


def findings(outcome: Outcome) -> Findings:
    stock, horizon, test = outcome.stock, outcome.options.horizon, outcome.back_test
    count = stock.count[outcome.outlook.index]
    top = np.interp(
        count.sum() / 10, np.append(0, count.cumsum()), np.append(0, (count * outcome.outlook["chance"]).cumsum())
    )
    *first_ones, last_one = ["age", *(factor.name for factor in outcome.risks.model.factors)]
    by = " and ".join(filter(None, [", ".join(first_ones), last_one]))
    figures = [
        KeyFigure("Highest chance", percent(outcome.outlook["chance"].iloc[0]), f"of removal in {horizon} years")
    ]
    if not isinstance(test, str):
        first = test.tenths.iloc[0]
        detail = "removals in the top tenth" + f"; age alone found {first['by_age']:,.0f}" * bool(first_ones)
        figures.append(
            KeyFigure(
                "Back-test",
                f"{first['observed']:,.0f} of {test.removed:,.0f}",
                detail,
                f"By chance, a tenth would be. It is {test.basis}.",
            )
        )
    sections = [
        Section(RANKED, partial(_ranked, outcome)),
        *([Section("Factors", partial(_factors, outcome))] if outcome.risks.model.factors else []),
        Section(ONE_ASSET, partial(_one_asset, outcome)),
        Section(BEST_AGE, partial(_best_age, outcome), bool(outcome.options.failure_cost)),
        ledger_check(outcome.records, ledger.derived(outcome.bench)),
    ]
    return Findings(
        f"Of {plural(count.sum(), 'standing asset')}, expect {number(outcome.expected)} to go by "
        f"{stock.year + horizon}. "
        f"Ranked by {by}, the top tenth holds {percent(top / max(outcome.expected, 1e-300))} of them.",
        figures,
        outcome.warnings,
        partial(_lead, outcome),
        sections,
        METHOD,
        outcome.example,
    )


def _per_step(effect: Effect) -> tuple[str, Estimate]:
    factor = effect.factor
    if effect.level:
        return f"{factor.name}: {effect.level}", effect.life_ratio
    with np.errstate(over="ignore"):
        return f"{factor.name}: {factor.step:,g} more", Estimate(*np.power(effect.life_ratio, factor.step).tolist())


def _change(ratio: float) -> str:
    return (
        f"{100 * (1 - ratio):.0f} % less"
        if ratio < 1
        else f"{100 * (ratio - 1):.0f} % more"
        if ratio < 100
        else "far more"
    )


def effect_sentences(outcome: Outcome) -> list[str]:
    said = []
    for effect in outcome.risks.model.effects():
        factor, ratio = effect.factor, _per_step(effect)[1]
        who = (
            f"Assets whose {factor.name} is {effect.level}"
            if effect.level
            else f"With each {factor.step:,g} more of {factor.name}, assets"
        )
        against = f" than those where it is {factor.levels[0]}" if factor.levels else ""
        said.append(
            f"{who} last {_change(ratio.value)}{against} (95 %: {_change(ratio.low)} to {_change(ratio.high)})."
        )
    return said


def _lead(outcome: Outcome) -> list[Block]:
    if not (effects := outcome.risks.model.effects()):
        caption = "Age alone is a weak guide. Factors such as material, traffic or condition often do far better."
        return [
            Chart(
                "The chance of removal, by age", draw.chance_by_age(outcome.outlook, outcome.options.horizon), caption
            )
        ]
    sentences = effect_sentences(outcome)
    clearest = sorted(
        range(len(effects)),
        key=lambda at: (
            np.log(effects[at].life_ratio.high / effects[at].life_ratio.low)
            / (abs(np.log(effects[at].life_ratio.value)) + 1e-12)
        ),
    )
    return [
        Chart(
            "What each factor does to the life",
            draw.effects(dict(map(_per_step, effects))),
            " ".join(sentences[at] for at in clearest[:3]),
        )
    ]


def _ranked(outcome: Outcome) -> list[Block]:
    test = outcome.back_test
    blocks: list[Block] = [
        ranking(outcome.bench, outcome.records, outcome.stock, outcome.outlook, outcome.options.horizon)
    ]
    if not isinstance(test, str):
        caption = (
            f"Back-test, {test.basis}. A good ranking has most removals on the left, and bars that match the points."
        )
        blocks.append(Chart("Did the ranking find the removals?", draw.back_test(test.tenths), caption))
    if places := outcome.bench.call("coordinates", Listing.degrees, listing(outcome.bench, outcome.records)):
        rows = outcome.outlook["origin"].to_numpy()
        names = asset_names(outcome.records, outcome.outlook["origin"]).to_numpy(object)
        figure = draw.places(places[0][rows], places[1][rows], outcome.outlook["chance"].to_numpy(), names)
        blocks.append(
            Chart(
                "Where they stand", figure, "Of a large stock, the 3,000 likeliest and a sample of the rest are drawn."
            )
        )
    return blocks


def _factors(outcome: Outcome) -> list[Block]:
    model = outcome.risks.model
    worth = [
        (name, "yes" if gain > 2 and p < 0.05 else "not clearly", gain, p_value(p)) for name, p, gain in model.worth()
    ]
    effects = [
        (sentence, each.life_ratio.value, *each.hazard_ratio)
        for sentence, each in zip(effect_sentences(outcome), model.effects(), strict=True)
    ]
    gain = "The gain is about how much worse the fit would be without it, in AIC. Above 10 is clear."
    ratios = (
        "The hazard ratio is how many times likelier removal is at any age. For a number, both ratios are for one "
        "unit of it."
    )
    return [
        Sheet(
            "Which factors earn their place",
            pd.DataFrame(worth, columns=["Factor", "Earns it", "Gain", "Chance of so much by luck"]),
            gain,
            {"Gain": "%.1f"},
        ),
        Sheet(
            "Effects",
            pd.DataFrame(effects, columns=["Effect", "Life ratio", "Hazard ratio", "95 % low", "95 % high"]),
            ratios,
            dict.fromkeys(["Life ratio", "Hazard ratio", "95 % low", "95 % high"], "%.4g"),
        ),
    ]


def _one_asset(outcome: Outcome) -> list[Block]:
    model = outcome.risks.model
    terms = outcome.risks.described(outcome.options.described)
    curve = model.curve_of(terms, model.parameters)
    ages = np.linspace(0, min(float(curve.quantile(0.99)), 2 * outcome.records.lifetimes.oldest), 120)[1:]
    error = model.standard_error(
        lambda parameters: np.log(np.maximum(model.curve_of(terms, parameters).cumulative_hazard(ages), 1e-300))
    )
    said = (
        f"Half of such assets are gone by {number(curve.median())} years, and one in ten by "
        f"{number(float(curve.quantile(0.1)))}."
    )
    beyond = [Caution("That is older than any asset in the ledger, so it is an extrapolation.")] * (
        curve.median() > outcome.records.lifetimes.oldest
    )
    return [said, *beyond, Chart("Its survival curve", draw.survival(ages, curve.cumulative_hazard(ages), error))]


def _advice(best: Replacement) -> str:
    if not np.isfinite(best.best_age):
        return "no age is cheaper than waiting for failure, since the risk does not rise fast enough for that cost."
    return f"replace at {number(best.best_age)} years, which costs {percent(best.saving)} less a year than waiting."


def replacement_sentences(outcome: Outcome) -> list[str]:
    if (found := outcome.best_ages) is None:
        return []
    applies = (
        f"Removals for {outcome.options.reason!r} are taken as failures, and the others as planned."
        if outcome.options.reason
        else "This applies where removals are failures, not where they are planned."
    )
    said = [f"Where {each.factor} is {each.level}, {_advice(each.best)}" for each in found.by_level[:_MOST_SAID]]
    whole = _advice(found.whole)
    said.append(
        f"With one age for all, {whole}" if np.unique(found.by_asset).size > 1 else whole[0].upper() + whole[1:]
    )
    past = outcome.stock.count[outcome.stock.age > found.by_asset].sum()
    return [*said, f"Already past their best age: {plural(past, 'asset')}. {applies}"]


def _best_age(outcome: Outcome) -> list[Block]:
    if (found := outcome.best_ages) is None:
        return [
            "Say how much dearer a failure is than a planned replacement. This applies where removals are failures."
        ]
    best, own, stock = found.whole, found.by_asset, outcome.stock
    past = np.flatnonzero(stock.age > own)
    past = past[np.argsort((own - stock.age)[past], kind="stable")]
    frame = pd.DataFrame(
        {
            "Asset": asset_names(outcome.records, pd.Series(stock.origin[past])),
            "Age": stock.age[past],
            "Best age": own[past],
        }
    )
    return [
        *replacement_sentences(outcome),
        Chart(
            "Yearly cost against the age of replacement",
            draw.yearly_cost(best),
            f"Discounted at {100 * outcome.options.discount_rate:g} %.",
        ),
        *([Sheet("Past the best age", frame, "", {"Age": "%.1f", "Best age": "%.1f"})] if len(frame) else []),
    ]
