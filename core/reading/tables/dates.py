"""How far into its year each date lies."""

import numpy as np
import pandas as pd

from spanlife.core.common import Floats
from spanlife.core.reading.formats.cell_text import EXCEL_DAYS_TO_1970
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.years import LATEST, read_years

_YEAR_FIRST, _YEAR_LAST = r"^\d{4}[-/.年년 ]+(\d\d?)[-/.月월 ]+(\d\d?)", r"^(\d\d?)[-/.](\d\d?)[-/.]\d{4}"
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED = rf"^(?:(\d\d?)[a-z.]*[ -])?({'|'.join(_MONTHS)})[a-z.]*[ -](?:(\d\d?)[a-z]*,? )?\d{{4}}"


def into_year(table: Table, header: str) -> Floats:
    """From 0 to 1. NaN for a bare year, and for a date whose order of day and month the column leaves open."""
    texts, codes = table.distinct(header)
    if max(map(len, texts), default=0) < 5:
        return np.full(len(table), np.nan)
    cells = pd.Series(texts)
    written = _written(cells.str.replace(r"^(\d{4})([01]\d)([0-3]\d)$", r"\1-\2-\3", regex=True))[codes]
    numbers, years = pd.to_numeric(cells, errors="coerce").to_numpy(float)[codes], read_years(table, header).values
    # A count of days, milliseconds or seconds is whichever falls in the year that it was read as.
    for days_from_1970 in (numbers - EXCEL_DAYS_TO_1970, numbers / 86_400_000, numbers / 86_400):
        share = 1970 + (days_from_1970 + 1) / 365.2425 - years
        falls_in_its_year = (np.abs(share - 0.5) < 0.51) & (np.abs(numbers) > LATEST)
        written = np.where(np.isnan(written) & falls_in_its_year, share, written)
    return np.asarray(written.clip(0, 1))


def _written(cells: pd.Series) -> Floats:
    found, last = (cells.str.extract(form).astype(float).to_numpy() for form in (_YEAR_FIRST, _YEAR_LAST))
    day_first, month_first = (last[:, 0] > 12).any(), (last[:, 1] > 12).any()
    is_plain = (day_first != month_first) | (last[:, :1] == last[:, 1:])
    found = np.where(np.isnan(found) & is_plain, last[:, ::-1] if day_first else last, found)
    before, month, after = (column for _, column in cells.str.lower().str.extract(_NAMED).items())
    named = [month.map(dict(zip(_MONTHS, range(1, 13), strict=True))), before.astype(float).fillna(after.astype(float))]
    found = np.where(np.isnan(found), np.array(named, float).T, found)
    return np.asarray(((found[:, 0] - 1) * 30.44 + found[:, 1]) / 365.25)
