"""From a ledger and its factors to a model, its doubts, and each standing asset's risk."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from spanlife.core.common import Floats, InputError, Progress, no_progress, plural
from spanlife.core.life.data import LifeData
from spanlife.core.life.distributions import Weibull
from spanlife.core.life.holdout import edition_years
from spanlife.core.life.stock import Stock
from spanlife.core.remarks import Doubt, Note, doubts_in, setting
from spanlife.core.risk.factors import SLOT, Factor, FactorValues, make_factors
from spanlife.core.risk.model import RiskModel, design, fit_risk

SECTION = "risk"
_REMOVALS_A_TERM, _ALIKE, _FEW_VALUES = 10, 0.95, 15
_OPEN_ERROR = 5
"""Of a log hazard ratio. A level with a single removal has about 1."""


@dataclass(frozen=True, eq=False)
class Risks:
    data: LifeData
    model: RiskModel
    remarks: tuple[str, ...]

    def log_risks(self, stock: Stock) -> list[Floats]:
        return self.model.log_risks([factor.latest[stock.rows] for factor in self.model.factors])

    def log_risk(self, stock: Stock) -> Floats:
        return sum(self.log_risks(stock), np.zeros(len(stock.age)))

    def outlook(self, stock: Stock, within: int) -> pd.DataFrame:
        """Each standing row's chance of removal within so many years, and what most raises it, the likeliest first."""
        model, log_risk = self.model, self.log_risk(stock)
        stretch = np.exp(np.clip(log_risk / model.shape, -100, 100))
        by_age = (model.shape - 1) * np.log(stock.age + within / 2)
        lifts = np.array([part - np.average(part, weights=stock.count) for part in (by_age, *self.log_risks(stock))])
        names, order = (
            np.array(["age", *(factor.name for factor in model.factors), ""], object),
            np.argsort(-lifts, axis=0)[:2],
        )
        top = [names[np.where(np.take_along_axis(lifts, row[None], 0)[0] > np.log(1.1), row, -1)] for row in order]
        frame = pd.DataFrame(
            {
                "origin": stock.origin,
                "age": stock.age,
                "remaining_life": model.curve().remaining_life(stock.age * stretch) / stretch,
                "chance": model.chance(log_risk, stock.age, stock.age + within),
                "drivers": top[0] if len(top) == 1 else np.where(top[1] == "", top[0], top[0] + "; " + top[1]),
            }
        )
        return frame.sort_values(["chance", "age"], ascending=False, kind="stable")

    def described(self, values: dict[str, str | float]) -> tuple[Weibull, float, Floats]:
        """An asset with these values, and the usual ones otherwise: its curve, its log risk and its terms."""
        terms = []
        for factor in self.model.factors:
            given = values.get(factor.name)
            if factor.levels:
                value: float = factor.levels.index(str(given)) if given in factor.levels else 0
            else:
                value = given if isinstance(given, int | float) else factor.centre
            terms += factor.columns(np.array([value]))[:, 0].tolist()
        log_risk = float(self.model.parameters[2:] @ np.array(terms, float))
        return self.model.curve(log_risk), log_risk, np.array(terms, float)


def _alike(factors: Sequence[Factor]) -> Iterator[tuple[Factor, Factor, float]]:
    """Pairs in which nearly all of one factor follows from the other, with that share."""
    for pair in combinations(factors, 2):
        rows = slice(None, None, len(pair[0].first) // 20_000 + 1)
        bases = []
        for factor in pair:
            terms = design([factor], rows, len(factor.first[rows]))[1:]
            _, sizes, basis = np.linalg.svd(terms - terms.mean(axis=1, keepdims=True), full_matrices=False)
            bases.append(basis[sizes > 1e-6])
        if (
            min(map(len, bases))
            and (share := float(((bases[0] @ bases[1].T) ** 2).sum() / min(map(len, bases)))) > _ALIKE
        ):
            yield *pair, share


def _unsettled(model: RiskModel) -> list[Doubt]:
    """Effects that the data leave wide open, as where one level always goes with another factor's."""
    errors = np.sqrt(np.diag(model.covariance))
    open_terms = {
        factor.name: factor.terms[errors[place].argmax()]
        for factor, place in model.places()
        if errors[place].max() > _OPEN_ERROR
    }
    if not open_terms:
        return []
    named = " and ".join(map(repr, open_terms.values()))
    text = (
        f"{named} always go together, so their effects cannot be told apart."
        if len(open_terms) > 1
        else f"No finite effect fits {named}."
    )
    return [Doubt(text, f"alike-{list(open_terms)[-1]}", slot=SLOT)]


def _with_way_out(remark: str, headers: Sequence[str]) -> str:
    """A doubt about a factor can be settled by leaving it out."""
    if not isinstance(remark, Doubt) or remark.choices:
        return remark
    named = [header for header in headers if remark.topic.casefold().endswith(f"-{header.casefold()}")][:1]
    choices = (
        setting(f"Leave out {name!r}", SECTION, "factors", [each for each in headers if each != name]) for name in named
    )
    return Doubt(remark, remark.topic, *choices, slot=remark.slot)


def analyse_risk(
    data: LifeData,
    given: Sequence[FactorValues],
    as_levels: Sequence[str] = (),
    progress: Progress = no_progress,
) -> Risks:
    lifetimes = data.lifetimes
    headers = [values.name for values in given]
    if not lifetimes.removed:
        raise InputError("The ledger records no removals, so no risk can be fitted. Add an older edition of it.")
    factors, remarks = make_factors(data, given)
    for one, other, share in list(_alike(factors)):
        outcome = f"{other.name!r} is left out" if share > 0.9999 else "Their effects cannot be told apart"
        remarks.append(
            Doubt(f"{one.name!r} and {other.name!r} say the same. {outcome}.", f"alike-{other.name}", slot=SLOT)
        )
        factors = [each for each in factors if each is not other or share <= 0.9999]
    if (terms := sum(len(factor.terms) for factor in factors)) * _REMOVALS_A_TERM > lifetimes.removed:
        widest = max(factors, key=lambda factor: len(factor.terms))
        text = (
            f"{plural(lifetimes.removed, 'removal')} cannot carry {plural(terms, 'effect')}: each needs about ten. "
            f"{widest.name!r} has the most."
        )
        remarks.append(Doubt(text, f"too-many-{widest.name}", slot=SLOT))
    try:
        model = fit_risk(lifetimes, factors, progress)
    except InputError:
        topics = {doubt.topic for doubt in doubts_in(remarks)}
        if not (telling := [each for each in factors if f"tells-all-{each.name}" in topics]):
            raise
        factors = [each for each in factors if each not in telling]
        model = fit_risk(lifetimes, factors, progress)
        remarks += [f"{each.name!r} is left out, since no finite effect fits it." for each in telling]
    remarks += [doubt for doubt in _unsettled(model) if doubt.topic not in {each.topic for each in doubts_in(remarks)}]
    for factor in factors:
        if not factor.levels and len(np.unique(factor.first[:: len(factor.first) // 50_000 + 1])) <= _FEW_VALUES:
            remarks += _codes_or_quantity(data, given[headers.index(factor.name)], model, factor, as_levels)
    if edition_years(data) and factors:
        remarks.append(Note("Each factor is fitted on an asset's earliest value, and forecast from its latest."))
    if changed := [each.name for each in factors if each.levels and (each.first != each.latest).mean() > 0.1]:
        remarks.append(f"{changed[0]!r} changes with time, so it serves a short horizon only.")
    return Risks(data, model, tuple(_with_way_out(remark, headers) for remark in remarks))


def _codes_or_quantity(
    data: LifeData, values: FactorValues, model: RiskModel, factor: Factor, as_levels: Sequence[str]
) -> list[str]:
    """A few whole numbers may be codes. The other reading is tried."""
    text = f"{factor.name!r} is taken as a quantity, not as codes."
    try:
        coded = make_factors(data, [values._replace(numbers=None)])[0]
        gain = (
            model.aic - fit_risk(data.lifetimes, [*(each for each in model.factors if each is not factor), *coded]).aic
        )
    except InputError:
        return [Note(text)]
    choice = setting(
        "Its numbers are codes", SECTION, "as_levels", [*as_levels, factor.name], f"--levels {shlex.quote(factor.name)}"
    )
    return [
        Doubt(f"{text} As codes it fits clearly better.", f"codes-{factor.name}", choice, slot=SLOT)
        if gain > 10
        else Note(text)
    ]
