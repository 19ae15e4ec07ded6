"""The properties of an asset that may tell when it goes, as terms of the model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife.core.common import BLANK_LABEL, Bools, Floats, InputError, Ints, Settings, plural, round_step
from spanlife.core.life.data import LifeData
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.pieces import Pieces
from spanlife.core.options import option
from spanlife.core.remarks import MATERIAL, Doubt, Note, doubts_in

MOST_FACTORS, MOST_LEVELS = 12, 40
SLOT = "ledger"
# Slips are at most this share of a column, and this many times further from its median than any other value.
_MOST_FAR, _WIDE_GAP = 0.1, 2.5


class FactorOptions(Settings):
    factors: tuple[str, ...] = option(
        (), "Factors", flag="--factor HEADER", help="Columns that were known before an asset went."
    )
    as_levels: tuple[str, ...] = option(
        (), "Factors whose numbers are codes", flag="--levels HEADER", help="Factors whose numbers are codes."
    )
    far_unknown: tuple[str, ...] = option(
        (),
        "Factors whose far values are slips",
        flag="--far-unknown HEADER",
        help="In these factors, a few values that lie far from all the others are taken as unknown.",
    )


class FactorValues(NamedTuple):
    """A value for each piece of a life as it started, and then one for each of the source's rows as last known."""

    name: str
    labels: Callable[[], pd.Categorical]
    numbers: Floats | None = None
    """None where the values are words or codes."""
    remarks: tuple[str, ...] = ()
    is_grade: bool = False
    far_are_unknown: bool = False


class GivenFactors(NamedTuple):
    pieces: Pieces
    values: Sequence[FactorValues]
    options: FactorOptions


@dataclass(frozen=True, eq=False)
class Factor:
    """`first` has a value for each piece of a life, to fit on, and `latest` one for each source row, to forecast from.

    With `levels`, they are indices into those, of which the first is the reference; -1 is a level that the fit never
    saw, which counts as the reference. Otherwise they are numbers.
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
        return np.r_[0, coefficients, 0][values] if self.levels else np.asarray(coefficients @ self.columns(values))

    def select(self, rows: Ints) -> "Factor":
        return replace(self, first=self.first[rows])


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


def _by_level(name: str, labels: pd.Categorical, pieces: Pieces, remarks: list[str]) -> Factor:
    data = pieces.data.lifetimes
    size, names = len(data.count), list(labels.categories)
    first = labels.codes[:size]
    if (count := len(np.unique(first))) > MOST_LEVELS:
        raise InputError(f"{name!r} has {count:,} different values; a factor may have {MOST_LEVELS}. Group them first.")
    assets, gone = (
        np.bincount(first, pieces.share, len(names)),
        np.bincount(first, data.count * data.is_removed, len(names)),
    )
    remarks += _tells_all(name, first, names, data)
    order = sorted(np.flatnonzero(gone), key=lambda level: (names[level] == BLANK_LABEL, -assets[level]))
    if len(empty := np.flatnonzero((gone == 0) & (assets > 0))):
        text = (
            f"In {name!r}, no asset of {', '.join(repr(names[level]) for level in empty[:6])} has been removed "
            f"({plural(assets[empty].sum(), 'asset')}), so no effect can be fitted. They get the risk of "
            f"{names[order[0]]!r}."
        )
        only_few_blanks = [names[level] for level in empty] == [BLANK_LABEL] and assets[
            empty
        ].sum() < 0.01 * assets.sum()
        remarks.append(text if only_few_blanks else Doubt(text, f"no-removals-{name}", slot=SLOT))
    elif BLANK_LABEL in names and assets[names.index(BLANK_LABEL)]:
        remarks.append(
            Note(
                f"{name!r} is blank for {plural(assets[names.index(BLANK_LABEL)], 'asset')}, which are a level of "
                "their own."
            )
        )
    places = np.where(assets > 0, 0, -1).astype(np.int8)
    places[order] = np.arange(len(order))
    return Factor(name, places[first], places[labels.codes[size:]], tuple(names[level] for level in order))


def far_values(values: Floats) -> Bools:
    """A few values beyond a wide gap, as slips of the unit or of the decimal mark are. A long tail has no such gap."""
    distance = np.abs(values - np.nanmedian(values))
    known = np.sort(distance[np.isfinite(distance)])
    tail = known[int((1 - _MOST_FAR) * (len(known) - 1)) :]
    gaps = np.flatnonzero((tail[1:] > _WIDE_GAP * tail[:-1]) & (tail[:-1] > 0))
    return np.asarray(distance > (tail[gaps[0]] if len(gaps) else np.inf))


def _by_number(given: FactorValues, values: Floats, pieces: Pieces, remarks: list[str]) -> Factor:
    name, data = given.name, pieces.data.lifetimes
    if given.far_are_unknown:
        is_far = far_values(values)
        values = np.where(is_far, np.nan, values)
        if not is_far.any():
            remarks.append(f"{name!r} has no far values, so taking them as unknown has no effect.")
    first, latest = np.split(values, [len(data.count)])
    codes, distinct = pd.factorize(first, use_na_sentinel=False)
    labels = [BLANK_LABEL if np.isnan(value) else f"{value:g}" for value in distinct]
    remarks += _tells_all(name, codes, labels, data)
    centre, spread, blank = float(np.nanmean(first)), float(np.nanstd(first)), np.isnan(first)
    own_term = bool((blank & data.is_removed).any())
    if count := pieces.share[blank | np.isnan(latest[pieces.data.origin])].sum():
        remarks.append(
            f"{name!r} has no number for {plural(count, 'asset')}. They are kept, and get "
            f"{'an effect of their own' if own_term else 'its mean'}."
        )
    if (far := float(np.nanmax(np.abs(first - centre)))) > 15 * spread > 0:
        remarks.append(
            f"{name!r} has a value {far / spread:.0f} standard deviations from its mean. If it is a placeholder, "
            "it bends the effect."
        )
    return Factor(name, first, latest, (), centre, spread, own_term)


def make_factors(pieces: Pieces, given: Sequence[FactorValues]) -> tuple[list[Factor], list[str]]:
    """Those that can be fitted, and remarks on all."""
    factors: list[Factor] = []
    remarks: list[str] = []
    for values in given:
        name = values.name
        remarks += values.remarks
        if values.numbers is None:
            factor = _by_level(name, values.labels(), pieces, remarks)
        else:
            factor = _by_number(values, values.numbers, pieces, remarks)
            is_doubted = any(doubt.topic == f"tells-all-{name}" for doubt in doubts_in(remarks))
            if factor.spread and not is_doubted:
                remarks += _stops_at_removal(factor, pieces.data)
        if factor.terms and factor.spread:
            factors.append(factor)
        else:
            text = f"{name!r} is left out: the removed assets do not differ in it."
            remarks.append(Doubt(text, f"constant-{name}", slot=SLOT))
    return factors, remarks
