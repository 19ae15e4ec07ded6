"""A description's tables, as the page and the command both show them."""

import re
from collections.abc import Sequence

import pandas as pd

from spanlife.core.common import BLANK_LABEL
from spanlife.core.reading.profile import profile
from spanlife.core.reading.tables.row_log import some_values
from spanlife.dashboard.your_data.description import Description, SheetMapping

_EXACT_CELLS = 5_000_000
"""A larger table is profiled on a sample, so that the page need not parse every column."""
_GROUPED_FROM = 10_000


def _in_figures(value: float) -> str:
    """With no exponent for a large number, and no comma in a year."""
    return f"{value:,.0f}" if abs(value) >= _GROUPED_FROM else f"{value:.5g}"


def _briefly(cell: str) -> str:
    """A logger writes far more decimals than tell one column from another."""
    return re.sub(r"(?<=\d\.\d{6})[\d…]+(?=(?:[eE][-+]?\d+)?$)", "…", cell)


def column_table(sheet: SheetMapping, headers: Sequence[str]) -> pd.DataFrame:
    table = sheet.table if len(sheet.table) * len(sheet.table.headers) <= _EXACT_CELLS else sheet.table.thinned()
    rows = []
    for header in headers:
        found = profile(table, header)
        # A column with a single blank must not pass for a full one, nor one with a single value for an empty one.
        percent = min(max(round(100 * found.filled / len(table)), found.filled > 0), 99 + (found.filled == len(table)))
        span = f"{found.distinct:,} different" if found.filled else ""
        # Ids may be numbers, but their range says nothing.
        if found.span and sheet.role_of(header) != "id":
            span = " to ".join(map(_in_figures, found.span))
        rows.append(
            (
                header,
                sheet.role_of(header) or "",
                f"{percent:d} %",
                span,
                ", ".join(map(_briefly, some_values(table, header))),
            )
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
