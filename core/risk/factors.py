"""Reads the columns that may tell which assets go first."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from spanlife.core.common import Floats, InputError, Ints, plural, round_step
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.reading.ledgers.editions import DerivedLedger
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.tables.numbers import read_numbers
from spanlife.core.reading.tables.roles import column_named, find_column
from spanlife.core.reading.tables.sieve import Sieve
from spanlife.core.reading.tables.table import BLANK_LABEL, Layout, ReadOptions, Table
from spanlife.core.reading.tables.words import says_none, says_unknown
from spanlife.core.remarks import MATERIAL, Doubt, Note, doubts_in

MOST_FACTORS, MOST_LEVELS = 12, 40
SLOT = "ledger"
_NINES = 10.0 ** np.arange(2, 10) - 1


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


def offered_columns(records: Records, derived: DerivedLedger | None) -> list[str]:
    table = derived.editions[-1] if derived else records.table
    used = {header for name, header in records.columns.headers.items() if name != "cost"}
    headers = [header for header in table.headers if header not in used]
    return sorted(headers, key=str.isupper) if table.layout.is_nbi else headers


def column_then_and_now(records: Records, derived: DerivedLedger | None, header: str) -> Table:
    """One column, with a row for each lifetime as first known, and then again as last known."""
    if derived is None:
        table, name = records.table, find_column(records.table, header)
        cells = table.text(name).take(np.tile(records.origin, 2))
    else:
        table, name = derived.editions[-1], find_column(derived.editions[-1], header)
        texts = [
            each.text(own) if (own := column_named(each, name)) else pa.repeat("", len(each))
            for each in derived.editions
        ]
        starts, places = np.cumsum([0, *map(len, texts)]), derived.places.iloc[records.origin]
        first = starts[places["edition"]] + places["row"].to_numpy()
        cells = pa.concat_arrays(texts).take(
            np.append(first, np.where(places["latest"] < 0, first, starts[-2] + places["latest"]))
        )
    rows, layout = np.arange(len(cells)), Layout(1, delimiter=table.layout.delimiter, is_typed=table.layout.is_typed)
    return Table(
        {name: pa.chunked_array([cells])},
        rows,
        rows + 1,
        {name: (name,)},
        layout,
        ReadOptions(decimal=table.options.decimal),
    )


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


def _stops_at_removal(factor: Factor, records: Records) -> list[str]:
    """An age, or the year of the last inspection, runs on while an asset stands, and so records when it went."""
    data = records.lifetimes
    rows = data.is_removed & np.isfinite(factor.first)
    if records.ledger is None or rows.sum() < 20:
        return []
    known = np.column_stack([np.ones(rows.sum()), records.ledger.built[rows] - records.ledger.built[rows].mean()])
    both = np.column_stack([(factor.first[rows] - factor.centre) / factor.spread, data.age[rows]])
    own, age = (both - known @ np.linalg.lstsq(known, both)[0]).T
    if not abs(own @ age) > 0.8 * np.sqrt((own @ own + 1e-9) * (age @ age + 1e-9)):
        return []
    text = f"{factor.name!r} follows the year in which an asset went. If it stops changing then, it foretells nothing."
    return [Doubt(text, f"tells-all-{factor.name}", slot=SLOT)]


def _without_placeholders(name: str, values: Floats, remarks: list[str]) -> Floats:
    """A row of nines that lies far beyond every other value stands for unknown."""
    size = np.abs(values)
    nines = np.isin(size, _NINES)
    far = nines & (size > 3 * (size[~nines & np.isfinite(size)].max(initial=0) or np.inf))
    if far.any():
        remarks.append(f"In {name!r}, {values[far][0]:.0f} lies far from every other value, and is read as unknown.")
    return np.where(far, np.nan, values)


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


def read_factors(
    records: Records, derived: DerivedLedger | None, headers: Sequence[str], as_levels: Sequence[str] = ()
) -> tuple[list[Factor], list[str]]:
    """A column of numbers is taken as a quantity, unless it is in `as_levels`."""
    if len(headers) > MOST_FACTORS:
        raise InputError(f"There are {len(headers)} factors; the limit is {MOST_FACTORS}.")
    factors, remarks = [], list[str]()
    for header in dict.fromkeys(headers):
        table = column_then_and_now(records, derived, header)
        name, sieve = table.headers[0], Sieve(table)
        values, blank = (
            read_numbers(sieve, name),
            table.map(name, lambda cell: says_none(cell) or says_unknown(cell), bool),
        )
        first = np.split(values, 2)[0]
        # A flag that no removed asset has would get an effect without end.
        is_idle_flag = (
            set(np.unique(first[records.lifetimes.is_removed])) in ({0}, {1}) and np.isin(first, (0, 1)).all()
        )
        if np.isfinite(first).sum() > 0.4 * (~blank).sum() and not ({header, name} & set(as_levels) or is_idle_flag):
            factor = _by_number(name, _without_placeholders(name, values, remarks), records.lifetimes, remarks)
            is_asked = any(doubt.topic == f"tells-all-{name}" for doubt in doubts_in(remarks))
            remarks += [
                *sieve.warnings,
                *(_stops_at_removal(factor, records) if factor.spread and not is_asked else []),
            ]
        else:
            labels = table.labels(name)
            unknown = [label for label in labels.categories if says_unknown(label)]
            merged = pd.Categorical(labels.categories.where(~labels.categories.isin(unknown), BLANK_LABEL))
            factor = _by_level(
                name,
                pd.Categorical.from_codes(merged.codes[labels.codes], merged.categories),
                records.lifetimes,
                remarks,
            )
        if factor.terms and factor.spread:
            factors.append(factor)
        else:
            remarks.append(
                Doubt(f"{name!r} is left out: the removed assets do not differ in it.", f"constant-{name}", slot=SLOT)
            )
    return factors, remarks
