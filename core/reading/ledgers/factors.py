"""Reads the columns that may tell which assets go first."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from spanlife.core.common import BLANK_LABEL, InputError, Progress, no_progress
from spanlife.core.life.pieces import Pieces, pieces_of
from spanlife.core.reading.ledgers.editions import DerivedLedger
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.listing import Listing
from spanlife.core.reading.tables.numbers import far_fillers, read_numbers
from spanlife.core.reading.tables.roles import find_column
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.words import fold, says_none, says_unknown
from spanlife.core.risk.factors import MOST_FACTORS, FactorOptions, FactorValues, GivenFactors
from spanlife.core.risk.suggestion import suggest_factors

_NINES = 10.0 ** np.arange(2, 10) - 1
# Of the filled cells. The rest may be notes.
_NUMERIC_SHARE = 0.8


def listing_of(records: Records, derived: DerivedLedger | None) -> Listing:
    """For each of the ledger's rows."""
    if derived:
        return derived.listing
    return Listing([records.table], np.arange(len(records.table)), records.columns.headers.values())


def offered_columns(records: Records, derived: DerivedLedger | None) -> list[str]:
    table = listing_of(records, derived).tables[-1]
    used = {header for name, header in records.columns.headers.items() if name != "cost"}
    headers = [header for header in table.headers if header not in used]
    return sorted(headers, key=str.isupper) if table.layout.is_nbi else headers


def _by_piece(records: Records, derived: DerivedLedger | None) -> tuple[Pieces, Listing]:
    """The listing has each piece of life as it started, and then each of the ledger's rows as last known."""
    pieces = pieces_of(records, derived.years if derived else ())
    listing = listing_of(records, derived)
    rows = pieces.data.origin if derived is None else np.zeros(0, int)
    if derived and pieces.start is not None:
        rows = derived.listed[np.searchsorted(derived.years, pieces.start), pieces.data.origin]
    return pieces, replace(listing, rows=np.append(rows, listing.rows))


def _read_factor(listing: Listing, name: str, pieces: Pieces, as_levels: bool = False) -> FactorValues:
    table = listing.column(name)
    values = read_numbers(log := RowLog(table), name)
    filled = ~table.mask(name, lambda cell: says_none(cell) or says_unknown(cell))
    first = values[: len(pieces.life)]
    # A flag that no removed asset has would get an effect without end.
    is_idle_flag = np.isin(first, (0, 1)).all() and len(np.unique(first[pieces.data.lifetimes.is_removed])) == 1
    is_grade = bool(role.GRADE.match(name)) or {"good", "poor"} <= set(map(fold, listing.tables[-1].sample(name)))

    def labels() -> pd.Categorical:
        written = table.labels(name)
        is_unknown = [says_unknown(label) for label in written.categories]
        merged = pd.Categorical(written.categories.where(np.logical_not(is_unknown), BLANK_LABEL))
        return pd.Categorical.from_codes(merged.codes[written.codes], merged.categories)

    if as_levels or is_idle_flag or np.isfinite(values).sum() <= _NUMERIC_SHARE * filled.sum():
        return FactorValues(name, labels, is_grade=is_grade)
    if (far := far_fillers(values, np.isin(np.abs(values), _NINES))).any():
        log.warn(f"In {name!r}, {values[far][0]:.0f} lies far from every other value, and is read as unknown.")
    return FactorValues(name, labels, np.where(far, np.nan, values), tuple(log.warnings), is_grade=is_grade)


def read_factors(records: Records, derived: DerivedLedger | None, options: FactorOptions) -> GivenFactors:
    if len(options.factors) > MOST_FACTORS:
        raise InputError(f"There are {len(options.factors)} factors; the limit is {MOST_FACTORS}.")
    pieces, listing = _by_piece(records, derived)
    given = (options.as_levels, options.far_unknown, options.factors)
    coded, cut, names = (dict.fromkeys(find_column(listing.tables[-1], each) for each in own) for own in given)
    values = (_read_factor(listing, name, pieces, name in coded) for name in names)
    return GivenFactors(pieces, [each._replace(far_are_unknown=each.name in cut) for each in values], options)


def suggested_columns(records: Records, derived: DerivedLedger | None, progress: Progress = no_progress) -> list[str]:
    (pieces, listing), headers = _by_piece(records, derived), offered_columns(records, derived)

    def columns() -> Iterator[FactorValues]:
        for done, name in enumerate(headers):
            progress(0.8 * done / len(headers))
            with suppress(InputError):
                yield _read_factor(listing, name, pieces)

    return suggest_factors(pieces, columns(), progress)
