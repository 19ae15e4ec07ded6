"""Reads an observed life table that someone has already worked out."""

import re

import numpy as np
import pandas as pd

from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.numbers import (
    is_percent,
    numbers_or_blank,
    numbers_or_zero,
    read_number,
    read_numbers,
)
from spanlife.core.reading.tables.roles import Columns
from spanlife.core.reading.tables.row_log import RowLog


def life_rows(log: RowLog, columns: Columns) -> pd.DataFrame:
    table = log.table
    has_rates = (role.EXPOSURES in columns and role.RETIREMENTS in columns) or role.SURVIVING not in columns
    columns.require(table, role.AGE, *((role.EXPOSURES, role.RETIREMENTS) if has_rates else ()))
    age = read_numbers(log, columns[role.AGE])
    age = np.where(np.isnan(age), table.map(columns[role.AGE], _interval_start), age)
    log.reject(~(age >= 0), "the age is negative or not a number", columns[role.AGE])
    if not has_rates:
        header = columns[role.SURVIVING]
        percent = read_numbers(log, header, "[%％]")
        marked = table.mask(header, is_percent)
        log.reject(marked.any() & ~marked & (percent > 0) & (percent <= 1), "it may be a share or a percent", header)
        log.reject(~((percent >= 0) & (percent <= 100)), "percent surviving is not between 0 and 100", header)
        return pd.DataFrame({"age": age, "surviving": percent})
    # Filed tables end with a row that has only an age and a percent surviving.
    exposures = numbers_or_zero(log, columns[role.EXPOSURES], role.EXPOSURES.label, either_sign=True)
    retirements = np.nan_to_num(numbers_or_blank(log, columns[role.RETIREMENTS], "the retirements are not a number"))
    # One against the usual sign is a reversal.
    retirements = -retirements if np.nansum(retirements) < 0 else retirements
    log.reject(retirements > exposures, "the retirements are larger than the exposures", columns[role.RETIREMENTS])
    return pd.DataFrame({"age": age, "exposures": exposures, "retirements": retirements})


def _interval_start(cell: str) -> float:
    interval = re.fullmatch(r"([\d.,]+) ?(?:-|–|~|to) ?[\d.,]+", cell)
    return read_number(interval[1].replace(",", ".")) if interval else np.nan
