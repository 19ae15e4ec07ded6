"""Where each asset stands, if the ledger says."""

import re

import numpy as np

from spanlife.core.common import Floats
from spanlife.core.reading.ledgers.editions import DerivedLedger
from spanlife.core.reading.ledgers.factors import latest_column, offered_columns
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.tables.numbers import read_numbers
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.vocabulary import LATITUDE, LONGITUDE
from spanlife.core.reading.tables.words import fold


def coordinates(records: Records, derived: DerivedLedger | None) -> tuple[Floats, Floats] | None:
    """Longitude and latitude in degrees, for each of the ledger's rows; NaN where they are not on the globe."""
    found = []
    for pattern, limit in zip((LONGITUDE, LATITUDE), (180, 90), strict=True):
        if not (
            header := next(
                (name for name in offered_columns(records, derived) if re.fullmatch(pattern, fold(name))), None
            )
        ):
            return None
        table = latest_column(records, derived, header)
        values = read_numbers(RowLog(table), header)
        if header.upper() in ("LONG_017", "LAT_016"):  # degrees, minutes and hundredths of seconds, west and north
            values = (values // 1e6 + values // 1e4 % 100 / 60 + values % 1e4 / 360_000) * (-1 if limit == 180 else 1)
        found.append(np.where((np.abs(values) <= limit) & (values != 0), values, np.nan))
    return (found[0], found[1]) if np.isfinite(found[0] + found[1]).mean() > 0.5 else None
