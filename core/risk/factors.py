"""The properties of an asset that may tell when it goes, as terms of the model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife.core.common import BLANK_LABEL, Floats, InputError, Ints, plural, round_step
from spanlife.core.life.data import LifeData
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.remarks import MATERIAL, Doubt, Note, doubts_in

MOST_FACTORS, MOST_LEVELS = 12, 40
SLOT = "ledger"


class FactorValues(NamedTuple):
    """A value for each lifetime as first known, and then one for each as last known."""

    name: str
    labels: Callable[[], pd.Categorical]
    numbers: Floats | None = None
    """None where the values are words or codes."""
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Factor:
    """Its values are as first known, to fit on, and as last known, to forecast from.

    With `levels`, they are indices into those, of which the first is the reference. Otherwise they are numbers.
    """

    name: str
    first: Floats
    latest: Floats
    levels: tuple[str, ...] = ()
    centre: float = 0.0
    spread: float = 1.0
    has_blank_term: bool = False

    @property
    def terms(self) -> list[str]:
        if self.levels:
            return [f"{self.name}={level}" for level in self.levels[1:]]
        return [self.name, *[f"{self.name}={BLANK_LABEL}"] * self.has_blank_term]

    @property
    def step(self) -> float:
        """A round change in a number, of about its scatter."""
        return round_step(self.spread, 2)

    def columns(self, values: Floats) -> Floats:
        """Terms x assets. A number is in standard deviations from its mean."""
        if self.levels:
            return np.asarray(values == np.arange(1, len(self.levels))[:, None])
        scaled = (values - self.centre) / self.spread
        return (
            np.array([np.nan_to_num(scaled), np.isnan(scaled)]) if self.has_blank_term else np.nan_to_num(scaled)[None]
        )

    def effect(self, values: Floats, coefficients: Floats) -> Floats:
        """Each asset's part of the log hazard."""
        return np.append(0, coefficients)[values] if self.levels else np.asarray(coefficients @ self.columns(values))

    def select(self, rows: Ints) -> "Factor":
        return replace(self, first=self.first[rows], latest=self.latest[rows])


def _tells_all(name: str, codes: Ints, labels: Sequence[str], data: Lifetimes) -> list[str]:
    """A value that nearly only removed assets have was probably written when they went."""
    gone, standing = (
        np.bincount(codes, data.count * rows, len(labels)) for rows in (data.is_removed, ~data.is_removed)
    )
    if not standing.sum():
        return []
    shares, is_blank = (gone / gone.sum(), standing / standing.sum()), np.array(labels) == BLANK_LABEL
    telling = (gone >= 5) & (
        (shares[0] > 0.2) & (shares[0] > 50 * shares[1]) | is_blank & (shares[0] > 3 * shares[1] + 0.2)
    )
    if gone.sum() < 2 * standing.sum():  # then it is no chance that all of a value's assets have gone
        telling |= (gone >= 10) & (standing < 0.02 * gone) & (shares[0] > MATERIAL)
    reverse = is_blank & (shares[1] > 0.9) & (shares[0] < 0.5)
    if not (telling | reverse).any():
        return []
    at = int((telling | reverse).argmax())
    text = (
        f"{name!r} is {'blank' if is_blank[at] else repr(labels[at])} for {100 * shares[0][at]:.0f} % of the "
        "removed assets, and for "
        f"{100 * shares[1][at]:.0f} % of those that stand. If it is changed once an asset has gone, it foretells "
        "nothing."
    )
    return [Doubt(text, f"tells-all-{name}", slot=SLOT)]


def _stops_at_removal(factor: Factor, life_data: LifeData) -> list[str]:
    """An age, or the year of the last inspection, runs on while an asset stands, and so records when it went."""
    data, ledger = life_data.lifetimes, life_data.ledger
    rows = data.is_removed & np.isfinite(factor.first)
    if ledger is None or rows.sum() < 20:
        return []
    known = np.column_stack([np.ones(rows.sum()), ledger.built[rows] - ledger.built[rows].mean()])
    both = np.column_stack([(factor.first[rows] - factor.centre) / factor.spread, data.age[rows]])
    own, age = (both - known @ np.linalg.lstsq(known, both)[0]).T
    if not abs(own @ age) > 0.8 * np.sqrt((own @ own + 1e-9) * (age @ age + 1e-9)):
        return []
    text = f"{factor.name!r} follows the year in which an asset went. If it stops changing then, it foretells nothing."
    return [Doubt(text, f"tells-all-{factor.name}", slot=SLOT)]


def _by_level(name: str, labels: pd.Categorical, data: Lifetimes, remarks: list[str]) -> Factor:
    size, names = len(data.count), list(labels.categories)
    if len(names) > MOST_LEVELS:
        raise InputError(
            f"{name!r} has {len(names):,} different values; a factor may have {MOST_LEVELS}. Group them first."
        )
    first = labels.codes[:size]
    assets, gone = (
        np.bincount(first, data.count, len(names)),
        np.bincount(first, data.count * data.is_removed, len(names)),
    )
    remarks += _tells_all(name, first, names, data)
    order = sorted(np.flatnonzero(gone), key=lambda level: (names[level] == BLANK_LABEL, -assets[level]))
    if len(empty := np.flatnonzero(gone == 0)):
        text = (
            f"In {name!r}, no asset of {', '.join(repr(names[level]) for level in empty[:6])} has been removed "
            f"({plural(assets[empty].sum(), 'asset')}), so no effect can be fitted. They get the risk of "
            f"{names[order[0]]!r}."
        )
        only_few_blanks = [names[level] for level in empty] == [BLANK_LABEL] and assets[
            empty
        ].sum() < 0.01 * data.assets
        remarks.append(text if only_few_blanks else Doubt(text, f"no-removals-{name}", slot=SLOT))
    elif BLANK_LABEL in names:
        remarks.append(
            Note(
                f"{name!r} is blank for {plural(assets[names.index(BLANK_LABEL)], 'asset')}, which are a level of "
                "their own."
            )
        )
    places = np.zeros(len(names), np.int8)
    places[order] = np.arange(len(order))
    return Factor(name, places[first], places[labels.codes[size:]], tuple(names[level] for level in order))


def _by_number(name: str, values: Floats, data: Lifetimes, remarks: list[str]) -> Factor:
    first, latest = np.split(values, 2)
    codes, distinct = pd.factorize(first, use_na_sentinel=False)
    labels = [BLANK_LABEL if np.isnan(value) else f"{value:g}" for value in distinct]
    remarks += _tells_all(name, codes, labels, data)
    centre, spread, blank = float(np.nanmean(first)), float(np.nanstd(first)), np.isnan(first)
    own_term = bool((blank & data.is_removed).any())
    if blank.any() or np.isnan(latest).any():
        count = data.count[blank | np.isnan(latest)].sum()
        remarks.append(
            f"{name!r} has no number for {plural(count, 'asset')}. They are kept, and get "
            f"{'an effect of their own' if own_term else 'its mean'}."
        )
    if (far := float(np.nanmax(np.abs(values - centre)))) > 15 * spread > 0:
        remarks.append(
            f"{name!r} has a value {far / spread:.0f} standard deviations from its mean. If it is a placeholder, "
            "it bends the effect."
        )
    return Factor(name, first, latest, (), centre, spread, own_term)


def make_factors(data: LifeData, given: Sequence[FactorValues]) -> tuple[list[Factor], list[str]]:
    """Those that can be fitted, and remarks on all."""
    factors: list[Factor] = []
    remarks: list[str] = []
    for values in given:
        name = values.name
        remarks += values.remarks
        if values.numbers is None:
            factor = _by_level(name, values.labels(), data.lifetimes, remarks)
        else:
            factor = _by_number(name, values.numbers, data.lifetimes, remarks)
            is_doubted = any(doubt.topic == f"tells-all-{name}" for doubt in doubts_in(remarks))
            if factor.spread and not is_doubted:
                remarks += _stops_at_removal(factor, data)
        if factor.terms and factor.spread:
            factors.append(factor)
        else:
            text = f"{name!r} is left out: the removed assets do not differ in it."
            remarks.append(Doubt(text, f"constant-{name}", slot=SLOT))
    return factors, remarks
