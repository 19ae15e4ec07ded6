"""What a table, or its editions, last said of each asset: any column, its name and place, and where it stands."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from spanlife.core.common import Floats, Ints
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import MOSTLY, content
from spanlife.core.reading.tables.header_match import header_forms
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.numbers import numbers_in
from spanlife.core.reading.tables.roles import Columns, column_named, find_column
from spanlife.core.reading.tables.table import Table

# With fewer of the assets on the globe, the numbers are of some other grid.
_ON_THE_GLOBE = 0.5


@dataclass(frozen=True, eq=False)
class Listing:
    tables: Sequence[Table]
    rows: Ints
    """Each asset's, counted through the tables one after another."""
    used: Collection[str]
    """The headers that have a role."""

    def values(self, header: str, read: Callable[[Table, str], Any] = numbers_in) -> np.ndarray:
        """NaN where an edition has no such column."""
        pieces = [read(table, own) if own else np.full(len(table), np.nan) for table, own in self._under(header)]
        return np.asarray(np.concatenate(pieces)[self.rows])

    def column(self, header: str) -> Table:
        """As a table of its own. Blank where an edition has no such column."""
        last = self.tables[-1]
        found = self._under(header)
        texts = pa.concat_arrays([table.text(own) if own else pa.repeat("", len(table)) for table, own in found])
        cells = {find_column(last, header): pa.chunked_array([texts.take(self.rows)])}
        return Table.of(cells, last.layout, ReadOptions(decimal=last.options.decimal))

    def _under(self, header: str) -> list[tuple[Table, str | None]]:
        latest_header = find_column(self.tables[-1], header)
        return [(table, column_named(table, latest_header)) for table in self.tables]

    def labels(self) -> dict[str, pd.Series]:
        """The name and the place, where there are any."""
        found = [(table, label_columns(table, self.used)) for table in self.tables]
        labels = {}
        for name in [name for name in role.LABELS if any(name in own for _, own in found)]:
            texts = pd.concat([_label_text(table, own.get(name)) for table, own in found])
            labels[name] = texts.iloc[self.rows].reset_index(drop=True)
        return labels

    def degrees(self) -> tuple[Floats, Floats] | None:
        """Longitude and latitude; NaN where they are not on the globe."""
        found = []
        for pattern, limit, sign in ((role.LONGITUDE, 180, -1), (role.LATITUDE, 90, 1)):
            if not (headers := headers_like(self.tables[-1], [pattern])):
                return None
            values = self.values(headers[0])
            if headers[0].upper() in ("LONG_017", "LAT_016"):  # degrees, minutes and 1/100 s, to the west and north
                values = sign * (values // 1e6 + values // 1e4 % 100 / 60 + values % 1e4 / 360_000)
            found.append(np.where((np.abs(values) <= limit) & (values != 0), values, np.nan))
        return (found[0], found[1]) if np.isfinite(found[0] + found[1]).mean() > _ON_THE_GLOBE else None


def headers_like(table: Table, patterns: Sequence[str]) -> list[str]:
    """The filled columns that go by one of these names, in the order of the patterns."""
    names = [(header, name) for header in table.headers for name in (header, *table.aliases[header][:1])]
    forms = [(header, form) for header, name in names for form in header_forms(name)]
    found = dict.fromkeys(header for pattern in patterns for header, form in forms if re.fullmatch(pattern, form))
    return [header for header in found if not content(table, header).is_empty]


def label_columns(table: Table, used: Iterable[str]) -> dict[str, str]:
    """The headers of the name and the place: as stated, or else proposed among the columns that are not `used`."""
    stated = {name: header for name, header in table.options.columns.items() if name in role.LABELS}
    columns = Columns({name: find_column(table, header) for name, header in stated.items() if header}, stated)
    taken = {piece for header in (*used, *columns.headers.values()) for piece in table.pieces(header)}
    for label, patterns in ((role.NAME, role.NAMES), (role.PLACE, role.PLACES)):
        free = [header for header in headers_like(table, patterns) if header not in taken]
        fitting = [header for header in free if content(table, header).numbers < MOSTLY]
        # The US inventory knows a bridge by what it carries and what it crosses.
        crossing = [header for header in headers_like(table, role.NAMES[1:3]) if header in fitting]
        columns.propose(label, ["+".join(crossing)] if crossing and fitting[0] in crossing else fitting)
    return columns.headers


def _label_text(table: Table, header: str | None) -> pd.Series:
    """For each row. Several columns are set side by side."""
    if header is None:
        return pd.Series([""] * len(table))
    first, *others = (table.text(piece).to_pandas() for piece in table.pieces(header))
    for other in others:
        first = (first + " / " + other).where((first != "") & (other != ""), first + other)
    return first
