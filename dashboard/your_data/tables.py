"""A description's tables, as the page and the command both show them."""

from collections.abc import Sequence

import pandas as pd

from spanlife.core.common import BLANK_LABEL
from spanlife.core.reading.profile import profile
from spanlife.core.reading.tables.row_log import some_values
from spanlife.dashboard.your_data.description import Description, SheetMapping

_EXACT_CELLS = 5_000_000
"""A larger table is profiled on a sample, so that the page need not parse every column."""


def column_table(sheet: SheetMapping, headers: Sequence[str]) -> pd.DataFrame:
    table = sheet.table if len(sheet.table) * len(sheet.table.headers) <= _EXACT_CELLS else sheet.table.thinned()
    rows = []
    for header in headers:
        found = profile(table, header)
        # A column with a single blank must not pass for a full one, nor one with a single value for an empty one.
        percent = min(max(round(100 * found.filled / len(table)), found.filled > 0), 99 + (found.filled == len(table)))
        span = "{:.6g} to {:.6g}".format(*found.span) if found.span else f"{found.distinct:,} different"
        rows.append(
            (header, sheet.role_of(header) or "", f"{percent:d} %", span, ", ".join(some_values(table, header)))
        )
    return pd.DataFrame(rows, columns=["Column", "Role", "Filled", "Range", "Such as"])


def value_table(sheet: SheetMapping, header: str) -> pd.DataFrame:
    counts = sheet.counts(header)
    rows = [
        (value or BLANK_LABEL, counts.get(value), meaning or "not known")
        for value, meaning in sheet.coded[header].meanings.items()
    ]
    return pd.DataFrame(rows, columns=["Value", "Rows", "Meaning"]).astype({"Rows": "Int64"})


def row_table(shown: Description) -> pd.DataFrame:
    counts = shown.row_counts()
    return pd.DataFrame(
        [*counts.items(), ("In all", shown.rows)] if counts else [], columns=["What became of them", "Rows"]
    )
