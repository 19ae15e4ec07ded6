"""Reads the columns that may tell which assets go first."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa

from spanlife.core.common import BLANK_LABEL, Floats, InputError, Progress, no_progress
from spanlife.core.life.pieces import Pieces, pieces_of
from spanlife.core.reading.ledgers.editions import DerivedLedger
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.numbers import read_numbers
from spanlife.core.reading.tables.roles import column_named, find_column
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Layout, Table
from spanlife.core.reading.tables.words import fold, says_none, says_unknown
from spanlife.core.risk.factors import MOST_FACTORS, FactorOptions, FactorValues, GivenFactors
from spanlife.core.risk.suggestion import suggest_factors

_NINES = 10.0 ** np.arange(2, 10) - 1
# Of the filled cells. The rest may be notes.
_NUMERIC_SHARE = 0.8


def offered_columns(records: Records, derived: DerivedLedger | None) -> list[str]:
    table = derived.editions[-1] if derived else records.table
    used = {header for name, header in records.columns.headers.items() if name != "cost"}
    headers = [header for header in table.headers if header not in used]
    return sorted(headers, key=str.isupper) if table.layout.is_nbi else headers


def _one_column(table: Table, name: str, cells: pa.Array) -> Table:
    rows, layout = np.arange(len(cells)), Layout(1, delimiter=table.layout.delimiter, is_typed=table.layout.is_typed)
    options = ReadOptions(decimal=table.options.decimal)
    return Table({name: pa.chunked_array([cells])}, rows, rows + 1, {name: (name,)}, layout, options)


def latest_column(records: Records, derived: DerivedLedger | None, header: str, pieces: Pieces | None = None) -> Table:
    """One column as last known, for each of the ledger's rows. Before those come the `pieces`, as each started."""
    table = derived.editions[-1] if derived else records.table
    name = find_column(table, header)
    if derived is None:
        before = pieces.data.origin if pieces else np.zeros(0, int)
        return _one_column(table, name, table.text(name).take(np.append(before, np.arange(len(table)))))
    texts = [
        each.text(own) if (own := column_named(each, name)) else pa.repeat("", len(each)) for each in derived.editions
    ]
    rows = derived.listed[-1]
    if pieces and pieces.start is not None:
        rows = np.append(derived.listed[np.searchsorted(derived.years, pieces.start), pieces.data.origin], rows)
    return _one_column(table, name, pa.concat_arrays(texts).take(rows))


def _without_placeholders(name: str, values: Floats, remarks: list[str]) -> Floats:
    """A row of nines that lies far beyond every other value stands for unknown."""
    size = np.abs(values)
    nines = np.isin(size, _NINES)
    far = nines & (size > 3 * (size[~nines & np.isfinite(size)].max(initial=0) or np.inf))
    if far.any():
        remarks.append(f"In {name!r}, {values[far][0]:.0f} lies far from every other value, and is read as unknown.")
    return np.where(far, np.nan, values)


def _read_column(table: Table, pieces: Pieces, as_levels: bool) -> FactorValues:
    name, log = table.headers[0], RowLog(table)
    values = read_numbers(log, name)
    filled = ~table.map(name, lambda cell: says_none(cell) or says_unknown(cell), bool)
    first = values[: len(pieces.life)]
    # A flag that no removed asset has would get an effect without end.
    is_idle_flag = (
        set(np.unique(first[pieces.data.lifetimes.is_removed])) in ({0}, {1}) and np.isin(first, (0, 1)).all()
    )

    def labels() -> pd.Categorical:
        written = table.labels(name)
        is_unknown = [says_unknown(label) for label in written.categories]
        merged = pd.Categorical(written.categories.where(np.logical_not(is_unknown), BLANK_LABEL))
        return pd.Categorical.from_codes(merged.codes[written.codes], merged.categories)

    if as_levels or is_idle_flag or np.isfinite(values).sum() <= _NUMERIC_SHARE * filled.sum():
        return FactorValues(name, labels)
    values = _without_placeholders(name, values, log.warnings)
    return FactorValues(name, labels, values, tuple(log.warnings))


def read_factors(records: Records, derived: DerivedLedger | None, options: FactorOptions) -> GivenFactors:
    if len(options.factors) > MOST_FACTORS:
        raise InputError(f"There are {len(options.factors)} factors; the limit is {MOST_FACTORS}.")
    table = derived.editions[-1] if derived else records.table
    pieces, values = pieces_of(records, derived.years if derived else ()), []
    coded, cut = (
        {find_column(table, each) for each in headers} for headers in (options.as_levels, options.far_unknown)
    )
    for name in dict.fromkeys(find_column(table, header) for header in options.factors):
        values.append(_values_of(records, derived, pieces, name, name in coded)._replace(far_are_unknown=name in cut))
    return GivenFactors(pieces, values, options)


def _values_of(
    records: Records, derived: DerivedLedger | None, pieces: Pieces, name: str, as_levels: bool = False
) -> FactorValues:
    table = derived.editions[-1] if derived else records.table
    found = _read_column(latest_column(records, derived, name, pieces), pieces, as_levels)
    is_grade = bool(role.GRADE.match(name)) or {"good", "poor"} <= set(map(fold, table.sample(name)))
    return found._replace(is_grade=is_grade)


def suggested_columns(records: Records, derived: DerivedLedger | None, progress: Progress = no_progress) -> list[str]:
    pieces, headers = pieces_of(records, derived.years if derived else ()), offered_columns(records, derived)

    def columns() -> Iterator[FactorValues]:
        for done, name in enumerate(headers):
            progress(0.8 * done / len(headers))
            with suppress(InputError):
                yield _values_of(records, derived, pieces, name)

    return suggest_factors(pieces, columns(), progress)
