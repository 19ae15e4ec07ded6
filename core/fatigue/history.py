"""Reads a measured stress or strain history."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from spanlife.core.common import Floats, InputError, plural
from spanlife.core.fatigue import units
from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.numbers import read_numbers
from spanlife.core.tables.roles import Columns, assign_roles
from spanlife.core.tables.table import Sieve, Skipped, Table
from spanlife.core.tables.words import fold

HISTORY_ROLES = (role.STRESS, role.STRAIN, role.CLOCK)


@dataclass(frozen=True, eq=False)
class History:
    """A signal in the file's own unit."""

    values: Floats
    seconds: Floats | None
    unit: str | None
    """None where the file does not say."""
    skipped: tuple[Skipped, ...]
    warnings: tuple[str, ...]


def history_columns(table: Table) -> Columns:
    """A signal with no known name is taken if it is the only column besides the time."""
    columns = assign_roles(table, HISTORY_ROLES)
    if role.STRESS not in columns and role.STRAIN not in columns and "stress" not in table.options.columns:
        free = [
            header for header in table.headers if header not in columns.headers.values() and any(table.sample(header))
        ]
        if len(free) == 2 and role.CLOCK not in columns and (np.diff(read_numbers(Sieve(table), free[0])) > 0).all():
            columns.headers["time"] = free.pop(0)
        if len(free) == 1:
            columns.headers["stress"] = free[0]
    return columns


def read_history(table: Table) -> History:
    columns, sieve = history_columns(table), Sieve(table)
    is_strain = role.STRAIN in columns and (role.STRESS not in columns or bool(table.options.columns.get("strain")))
    signal = role.STRAIN if is_strain else role.STRESS
    columns.require(table, signal)
    header = columns[signal]
    sieve.warnings += columns.doubts(signal)
    values = read_numbers(sieve, header)
    if gaps := sieve.reject(~(np.abs(values) < 1e30), "the value is missing or not a number", header):
        sieve.warnings.append(
            f"The signal is joined across {plural(gaps, 'missing value')}. A peak that fell there is lost."
        )
    seconds = _seconds(sieve, columns[role.CLOCK])[sieve.keep] if role.CLOCK in columns else None
    if seconds is not None and (np.diff(seconds) < 0).any():
        sieve.warnings.append(
            "The times do not rise. The values are counted in the file's order, and the times are not used."
        )
    if seconds is not None and not (np.isfinite(seconds).all() and (np.diff(seconds) >= 0).all()):
        seconds = None
    skipped, warnings = sieve.finish()
    unit = units.named_unit(table, header, units.STRESS)
    if is_strain:
        micro = re.search("micro|μ|ue$|um|106|e6|ustrain", fold(header)) or np.nanmax(np.abs(values)) > 0.1
        unit = "microstrain" if micro else "strain"
    return History(values[sieve.keep], seconds, unit, skipped, warnings)


def _seconds(sieve: Sieve, header: str) -> Floats:
    if not any(":" in cell for cell in sieve.table.sample(header, 20)):
        return (
            read_numbers(sieve, header) * units.SECONDS[units.named_unit(sieve.table, header, units.SECONDS) or "s"][1]
        )
    # Only ISO stamps are safe: with 01/02/2024 the record's length would be a guess.
    stamps = pd.to_datetime(sieve.table.text(header).to_pandas(), format="ISO8601", errors="coerce", utc=True)
    return np.asarray((stamps - stamps.min()).dt.total_seconds(), float)


def in_megapascals(history: History, unit: str, elastic_modulus: float) -> Floats:
    if len(history.values) < 2:
        raise InputError("The history has only one value.")
    strains = {"strain": elastic_modulus, "microstrain": 1e-6 * elastic_modulus}
    return history.values * (strains[unit] if unit in strains else units.STRESS[unit][1])
