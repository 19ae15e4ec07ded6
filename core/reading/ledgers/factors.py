"""Reads the columns that may tell which assets go first."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from spanlife.core.common import BLANK_LABEL, Floats, InputError
from spanlife.core.reading.ledgers.editions import DerivedLedger
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.numbers import read_numbers
from spanlife.core.reading.tables.roles import column_named, find_column
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Layout, Table
from spanlife.core.reading.tables.words import says_none, says_unknown
from spanlife.core.risk.factors import MOST_FACTORS, FactorValues

_NINES = 10.0 ** np.arange(2, 10) - 1
_NUMERIC_SHARE = 0.4
"""Of the filled cells, which hold each asset twice, so that this is 80 % of the assets."""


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


def _without_placeholders(name: str, values: Floats, remarks: list[str]) -> Floats:
    """A row of nines that lies far beyond every other value stands for unknown."""
    size = np.abs(values)
    nines = np.isin(size, _NINES)
    far = nines & (size > 3 * (size[~nines & np.isfinite(size)].max(initial=0) or np.inf))
    if far.any():
        remarks.append(f"In {name!r}, {values[far][0]:.0f} lies far from every other value, and is read as unknown.")
    return np.where(far, np.nan, values)


def _read_column(records: Records, derived: DerivedLedger | None, header: str, as_levels: bool) -> FactorValues:
    table = column_then_and_now(records, derived, header)
    name, log = table.headers[0], RowLog(table)
    values = read_numbers(log, name)
    filled = ~table.map(name, lambda cell: says_none(cell) or says_unknown(cell), bool)
    first = np.split(values, 2)[0]
    # A flag that no removed asset has would get an effect without end.
    is_idle_flag = set(np.unique(first[records.lifetimes.is_removed])) in ({0}, {1}) and np.isin(first, (0, 1)).all()

    def labels() -> pd.Categorical:
        written = table.labels(name)
        is_unknown = [says_unknown(label) for label in written.categories]
        merged = pd.Categorical(written.categories.where(np.logical_not(is_unknown), BLANK_LABEL))
        return pd.Categorical.from_codes(merged.codes[written.codes], merged.categories)

    if as_levels or is_idle_flag or np.isfinite(first).sum() <= _NUMERIC_SHARE * filled.sum():
        return FactorValues(name, labels)
    values = _without_placeholders(name, values, log.warnings)
    return FactorValues(name, labels, values, tuple(log.warnings))


def read_factors(
    records: Records, derived: DerivedLedger | None, headers: Sequence[str], as_levels: Sequence[str] = ()
) -> list[FactorValues]:
    """A column of numbers is taken as a quantity, unless it is in `as_levels`."""
    if len(headers) > MOST_FACTORS:
        raise InputError(f"There are {len(headers)} factors; the limit is {MOST_FACTORS}.")
    table = derived.editions[-1] if derived else records.table
    return [
        _read_column(records, derived, header, header in as_levels or find_column(table, header) in as_levels)
        for header in dict.fromkeys(headers)
    ]
