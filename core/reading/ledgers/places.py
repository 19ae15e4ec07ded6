"""What each asset is called and where it stands, if the table says."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from spanlife.core.common import Floats
from spanlife.core.reading.ledgers.editions import DerivedLedger
from spanlife.core.reading.ledgers.factors import latest_column
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import MOSTLY, content
from spanlife.core.reading.tables.header_match import header_forms
from spanlife.core.reading.tables.numbers import read_numbers
from spanlife.core.reading.tables.roles import find_column
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table

# With fewer of the assets on the globe, the numbers are of some other grid.
_ON_THE_GLOBE = 0.5


def headers_like(table: Table, patterns: Sequence[str]) -> list[str]:
    """The filled columns that go by one of these names, in the order of the patterns."""
    forms = {
        header: [form for name in (header, *table.aliases[header][:1]) for form in header_forms(name)]
        for header in table.headers
    }
    return [
        header
        for pattern in patterns
        for header in table.headers
        if any(re.fullmatch(pattern, form) for form in forms[header]) and not content(table, header).is_empty
    ]


def label_columns(table: Table, used: Iterable[str]) -> dict[str, str]:
    """The headers of the name and the place: as stated, or else proposed among the columns that are not `used`."""
    stated = {name: table.options.columns[name] for name in role.LABELS if name in table.options.columns}
    found = {name: find_column(table, header) for name, header in stated.items() if header}
    taken = {piece for header in (*used, *found.values()) for piece in table.pieces(header)}
    for name, patterns in zip(role.LABELS, (role.NAMES, role.PLACES), strict=True):
        if name in stated:
            continue
        fitting = [
            each
            for each in headers_like(table, patterns)
            if each not in taken and content(table, each).numbers < MOSTLY
        ]
        # The US inventory knows a bridge by what it carries and what it crosses.
        crossing = [each for each in headers_like(table, role.NAMES[1:3]) if each in fitting]
        if fitting:
            found[name] = table.combine(crossing) if fitting[0] in crossing else fitting[0]
    return found


def label_text(table: Table, header: str) -> pd.Series:
    """For each row. Several columns are set side by side."""
    first, *others = (table.text(piece).to_pandas() for piece in table.pieces(header))
    for other in others:
        first = (first + " / " + other).where((first != "") & (other != ""), first + other)
    return first


def degrees(table: Table, numbers: Callable[[str], Floats]) -> tuple[Floats, Floats] | None:
    """Longitude and latitude; NaN where they are not on the globe. `numbers` reads a column by its header."""
    found = []
    for pattern, limit in ((role.LONGITUDE, 180), (role.LATITUDE, 90)):
        if not (headers := headers_like(table, [pattern])):
            return None
        values = numbers(headers[0])
        if headers[0].upper() in ("LONG_017", "LAT_016"):  # degrees, minutes and hundredths of seconds, west and north
            values = (values // 1e6 + values // 1e4 % 100 / 60 + values % 1e4 / 360_000) * (-1 if limit == 180 else 1)
        found.append(np.where((np.abs(values) <= limit) & (values != 0), values, np.nan))
    return (found[0], found[1]) if np.isfinite(found[0] + found[1]).mean() > _ON_THE_GLOBE else None


def coordinates(records: Records, derived: DerivedLedger | None) -> tuple[Floats, Floats] | None:
    """For each of the ledger's rows."""
    table = derived.editions[-1] if derived else records.table
    return degrees(table, lambda header: read_numbers(RowLog(latest_column(records, derived, header)), header))


def ledger_labels(records: Records, derived: DerivedLedger | None) -> dict[str, pd.Series]:
    """The name and the place, where there are any, for each of the ledger's rows as last listed."""
    if derived is None:
        headers = label_columns(records.table, records.columns.headers.values())
        return {name: label_text(records.table, header) for name, header in headers.items()}
    listed = listed_labels(derived.editions, derived.ids.values())
    return {name: texts.iloc[derived.listed[-1]].reset_index(drop=True) for name, texts in listed.items()}


def listed_labels(tables: Sequence[Table], used: Iterable[str]) -> dict[str, pd.Series]:
    """For the rows of all these editions, one after another. Blank in an edition that has no such column."""
    used = list(used)
    headers = [label_columns(table, used) for table in tables]
    return {
        name: pd.concat(
            [
                label_text(table, own[name]) if name in own else pd.Series([""] * len(table))
                for table, own in zip(tables, headers, strict=True)
            ],
            ignore_index=True,
        )
        for name in role.LABELS
        if any(name in own for own in headers)
    }
