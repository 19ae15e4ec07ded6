"""How far into its year each date lies."""

import numpy as np
import pandas as pd

from spanlife.core.common import Floats
from spanlife.core.tables.table import Table

_YEAR_FIRST, _YEAR_LAST = r"^\d{4}[-/.年년 ]+(\d\d?)[-/.月월 ]+(\d\d?)", r"^(\d\d?)[-/.](\d\d?)[-/.]\d{4}"
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED = rf"^(?:(\d\d?)[a-z.]*[ -])?({'|'.join(_MONTHS)})[a-z.]*[ -](?:(\d\d?)[a-z]*,? )?\d{{4}}"


def into_year(table: Table, header: str) -> Floats:
    """From 0 to 1. NaN for a bare year, and for a date whose order of day and month the column leaves open."""
    texts, codes = table.distinct(header)
    if max(map(len, texts), default=0) < 8:
        return np.full(len(table), np.nan)
    cells = pd.Series(texts)
    found, last = (cells.str.extract(form).astype(float).to_numpy() for form in (_YEAR_FIRST, _YEAR_LAST))
    day_first, month_first = (last[:, 0] > 12).any(), (last[:, 1] > 12).any()
    is_plain = (day_first != month_first) | (last[:, :1] == last[:, 1:])
    found = np.where(np.isnan(found) & is_plain, last[:, ::-1] if day_first else last, found)
    before, month, after = (column for _, column in cells.str.lower().str.extract(_NAMED).items())
    named = [month.map(dict(zip(_MONTHS, range(1, 13), strict=True))), before.astype(float).fillna(after.astype(float))]
    found = np.where(np.isnan(found), np.array(named, float).T, found)
    return np.asarray((((found[:, 0] - 1) * 30.44 + found[:, 1]) / 365.25).clip(0, 1)[codes])
