"""Reads a measured stress or strain history."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spanlife.core.common import Floats, InputError, plural
from spanlife.core.fatigue import units
from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.numbers import read_numbers
from spanlife.core.tables.roles import Columns, assign_roles
from spanlife.core.tables.sieve import Sieve
from spanlife.core.tables.table import Skipped, Table
from spanlife.core.tables.words import fold

HISTORY_ROLES = (role.STRESS, role.STRAIN, role.CLOCK)
_FILLERS = (999, 7999, 9999, 32767, 32768, 99999, 999999)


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
    """A signal with no known name is taken if it is the only column besides the time and the reading's number."""
    columns = assign_roles(table, HISTORY_ROLES)
    if {"stress", "strain"} & set(table.options.columns):
        return columns
    free = [header for header in columns.unused(table) if not role.ID.match(header)]
    if fold(columns.get(role.STRESS) or "") == "s" and len(free) == 1:  # seconds, or stress
        free.insert(0, columns.headers.pop("stress"))
        if not _rises(table, free[0]):
            columns.headers["stress"] = free.pop(0)
    if role.STRESS not in columns and role.STRAIN not in columns:
        if len(free) == 2 and role.CLOCK not in columns and _rises(table, free[0]):
            columns.headers["time"] = free.pop(0)
        if len(free) == 1:
            columns.headers["stress"] = free[0]
    return columns


def _rises(table: Table, header: str) -> bool:
    return bool((np.diff(read_numbers(Sieve(table), header)) > 0).all())


def _without_fillers(values: Floats) -> Floats:
    """A logger writes -9999 or the like for a lost reading. Such a value counts only if it is near the others."""
    filler = np.isin(np.abs(values), _FILLERS)
    others = np.abs(values[~filler & np.isfinite(values)])
    return np.where(filler & (np.abs(values) > 3 * (others.max(initial=0) or np.inf)), np.nan, values)


def read_history(table: Table) -> History:
    columns, sieve = history_columns(table), Sieve(table)
    is_strain = role.STRAIN in columns and (role.STRESS not in columns or bool(table.options.columns.get("strain")))
    signal = role.STRAIN if is_strain else role.STRESS
    columns.require(table, signal)
    header = columns[signal]
    sieve.warnings += columns.guesses(table, signal)
    if any(role.CYCLES.match(other) for other in columns.unused(table)):
        sieve.warnings.append("The table has a column of cycles, but is counted as a history of one reading a row.")
    values = _without_fillers(read_numbers(sieve, header))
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
    unit = units.named_unit(table, header, units.STRAIN if is_strain else units.STRESS)
    if unit is None and is_strain:
        unit = "microstrain" if np.abs(values[sieve.keep]).max(initial=0) > 0.1 else "strain"
    skipped, warnings = sieve.finish(columns.headers, {signal.name: unit})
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
    return history.values * (elastic_modulus * units.STRAIN[unit][1] if unit in units.STRAIN else units.STRESS[unit][1])
