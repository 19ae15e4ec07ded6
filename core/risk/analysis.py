"""From a ledger and its factors to a model, its doubts, and each standing asset's risk."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from spanlife.core.common import Bools, Floats, InputError, Progress, no_progress, plural
from spanlife.core.life.family_fits import Family
from spanlife.core.life.goodness import CLEARLY_BETTER
from spanlife.core.life.pieces import Pieces
from spanlife.core.life.stock import Stock
from spanlife.core.remarks import Doubt, Note, doubts_in, setting
from spanlife.core.risk.factors import SLOT, Factor, FactorValues, GivenFactors, far_values, make_factors
from spanlife.core.risk.fitting import fit_risk
from spanlife.core.risk.model import RiskModel, design

SECTION = "risk"
_REMOVALS_A_TERM, _ALIKE, _FEW_VALUES = 10, 0.95, 15
# A hazard this many times the usual one is worth naming.
_RAISED = 1.1
# Where more of the assets change their level, a factor is no fixed property.
_CHANGING = 0.1
_OPEN_ERROR = 5
"""Of a log hazard ratio. A level with a single removal has about 1."""


@dataclass(frozen=True, eq=False)
class Risks:
    pieces: Pieces
    family: Family
    model: RiskModel
    remarks: tuple[str, ...]

    def log_risks(self, stock: Stock) -> list[Floats]:
        return self.model.log_risks([factor.latest[stock.origin] for factor in self.model.factors])

    def log_risk(self, stock: Stock) -> Floats:
        return sum(self.log_risks(stock), np.zeros(len(stock.age)))

    def drivers(self, stock: Stock, within: int) -> np.ndarray:
        """For each standing row, the one or two things that most raise its hazard above the stock's."""
        by_age = np.log(np.clip(self.model.curve().hazard(stock.age + within / 2), 1e-300, 1e300))
        lifts = np.array([part - np.average(part, weights=stock.count) for part in (by_age, *self.log_risks(stock))])
        names = np.array(["age", *(factor.name for factor in self.model.factors), ""], object)
        top = [
            names[np.where(np.take_along_axis(lifts, row[None], 0)[0] > np.log(_RAISED), row, -1)]
            for row in np.argsort(-lifts, axis=0)[:2]
        ]
        return np.asarray(top[0] if len(top) == 1 else np.where(top[1] == "", top[0], top[0] + "; " + top[1]))

    def unseen_levels(self, stock: Stock) -> list[str]:
        return [
            f"In {factor.name!r}, {plural(count, 'standing asset')} have a value that the fit never saw. They get the "
            f"risk of {factor.levels[0]!r}."
            for factor in self.model.factors
            if factor.levels and (count := stock.count[factor.latest[stock.origin] < 0].sum())
        ]

    def of_removals(self, rows: Bools) -> RiskModel:
        """The model of these lifetimes' removals alone."""
        lifetimes = self.pieces.data.lifetimes.without_removals(~rows[self.pieces.life])
        return fit_risk(lifetimes, self.model.factors, self.family)

    def described(self, values: dict[str, str | float]) -> Floats:
        """The terms of an asset with these values, and the usual ones otherwise."""
        terms = []
        for factor in self.model.factors:
            given = values.get(factor.name)
            if factor.levels:
                value: float = factor.levels.index(str(given)) if given in factor.levels else 0
            else:
                value = given if isinstance(given, int | float) else factor.centre
            terms += factor.columns(np.array([value]))[:, 0].tolist()
        return np.array(terms, float)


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


def analyse_risk(given: GivenFactors, family: Family = "weibull", progress: Progress = no_progress) -> Risks:
    pieces, lifetimes = given.pieces, given.pieces.data.lifetimes
    by_name = {values.name: values for values in given.values}
    if not lifetimes.removed:
        raise InputError("The ledger records no removals, so no risk can be fitted. Add an older edition of it.")
    factors, remarks = make_factors(pieces, given.values)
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
        model = fit_risk(lifetimes, factors, progress=progress)
    except InputError:
        topics = {doubt.topic for doubt in doubts_in(remarks)}
        if not (telling := [each for each in factors if f"tells-all-{each.name}" in topics]):
            raise
        factors = [each for each in factors if each not in telling]
        model = fit_risk(lifetimes, factors, progress=progress)
        remarks += [f"{each.name!r} is left out, since no finite effect fits it." for each in telling]
    remarks += [doubt for doubt in _unsettled(model) if doubt.topic not in {each.topic for each in doubts_in(remarks)}]
    for factor in factors:
        if not factor.levels:
            remarks += _codes_or_quantity(given, by_name[factor.name], model, factor)
            remarks += _far_values(given, by_name[factor.name], model, factor)
    remarks += _changing_with_time(pieces, factors, by_name)
    if family != "weibull":
        model = fit_risk(lifetimes, factors, family, progress)
    return Risks(pieces, family, model, tuple(_with_way_out(remark, list(by_name)) for remark in remarks))


def _changing_with_time(pieces: Pieces, factors: Sequence[Factor], given: Mapping[str, FactorValues]) -> list[str]:
    remarks: list[str] = []
    if pieces.start is not None and factors:
        text = "Each life is split at the editions, and each piece is fitted on the values at its start."
        remarks.append(Note(f"{text} The forecast is from the latest."))
    for factor in factors:
        is_grade = given[factor.name].is_grade
        if is_grade and pieces.start is None and pieces.data.earlier is None:
            text = (
                f"{factor.name!r} is a grade, and the ledger holds only each asset's last. A removed asset was not in "
                "that grade all its life, so the chances are biased. Give editions of the inventory instead."
            )
            remarks.append(Doubt(text, f"last-grade-{factor.name}", slot=SLOT))
        elif is_grade or (factor.levels and (factor.first != factor.latest[pieces.data.origin]).mean() > _CHANGING):
            remarks.append(f"{factor.name!r} changes with time, so it serves a short horizon only.")
    return remarks


def _read_otherwise(pieces: Pieces, values: FactorValues, model: RiskModel, factor: Factor) -> RiskModel:
    """With this factor made from other values, and put last."""
    others = [each for each in model.factors if each is not factor]
    return fit_risk(pieces.data.lifetimes, [*others, *make_factors(pieces, [values])[0]])


def _codes_or_quantity(given: GivenFactors, values: FactorValues, model: RiskModel, factor: Factor) -> list[str]:
    """A few whole numbers may be codes. The other reading is tried."""
    if len(np.unique(factor.first[:: len(factor.first) // 50_000 + 1])) > _FEW_VALUES:
        return []
    text = f"{factor.name!r} is taken as a quantity, not as codes."
    try:
        gain = model.aic - _read_otherwise(given.pieces, values._replace(numbers=None), model, factor).aic
    except InputError:
        return [Note(text)]
    if gain <= CLEARLY_BETTER:
        return [Note(text)]
    coded = [*given.options.as_levels, factor.name]
    choice = setting("Its numbers are codes", SECTION, "as_levels", coded, f"--levels {shlex.quote(factor.name)}")
    return [Doubt(f"{text} As codes it fits clearly better.", f"codes-{factor.name}", choice, slot=SLOT)]


def _far_values(given: GivenFactors, values: FactorValues, model: RiskModel, factor: Factor) -> list[str]:
    """A few values in another unit can hide the whole effect. The fit without them is tried."""
    if values.far_are_unknown or not (far := far_values(factor.first)).any():
        return []
    try:
        other = _read_otherwise(given.pieces, values._replace(far_are_unknown=True), model, factor)
    except InputError:
        return []
    own, without = (next((each for each in fit.effects() if each.term == factor.name), None) for fit in (model, other))
    if not (own and without) or without.hazard_ratio.low <= own.hazard_ratio.value <= without.hazard_ratio.high:
        return []
    text = (
        f"{factor.name!r} has {plural(far.sum(), 'value')} far from all others, such as {factor.first[far][0]:,g}. If "
        f"they are slips or in another unit, they bend the effect: the hazard ratio is {own.hazard_ratio.value:.4g} "
        f"with them, and {without.hazard_ratio.value:.4g} without."
    )
    names, option = [*given.options.far_unknown, factor.name], f"--far-unknown {shlex.quote(factor.name)}"
    choice = setting("Take them as unknown", SECTION, "far_unknown", names, option)
    return [Doubt(text, f"far-{factor.name}", choice, slot=SLOT)]
