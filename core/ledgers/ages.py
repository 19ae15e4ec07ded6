"""Reads lifetimes that are given as ages, with no calendar."""

import numpy as np

from spanlife.core.common import InputError
from spanlife.core.ledgers.records import Records, RecordSettings
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.flags import read_ended
from spanlife.core.tables.numbers import numbers_or, read_numbers, require_numbers
from spanlife.core.tables.roles import assign_roles
from spanlife.core.tables.table import Sieve, Table

LIFETIME_ROLES = (role.TIME, role.EVENT, role.CENSORED, role.ENTRY, role.COUNT, role.ID, role.REASON, role.COST)


def read_ages(table: Table, settings: RecordSettings) -> Records:
    columns = assign_roles(table, LIFETIME_ROLES)
    columns.require(table, role.TIME)
    sieve = Sieve(table)
    sieve.warnings += columns.doubts(role.TIME, role.EVENT)
    if role.BUILT in assign_roles(table, [role.BUILT]) and role.ENTRY not in columns:
        sieve.warnings.append(
            f"With no year removed, {columns[role.TIME]!r} was read as each asset's age at removal or today, with no "
            "observation window. If only recent removals are listed, the life comes out too long: add the year removed."
        )
    else:
        sieve.warnings += columns.overlooked(table, role.ENTRY, role.COUNT)
    time = require_numbers(sieve, columns[role.TIME], "the age", at_least=0)
    if header := columns.get(role.EVENT) or columns.get(role.CENSORED):
        event = read_ended(table, header, yes_means_ended=role.EVENT in columns)
        if set(table.distinct(header)[0]) == {"1", "2"}:
            raise InputError(f"{header!r} is coded 1 and 2. Write 1 for removed and 0 for standing.")
        sieve.reject(np.isnan(event), "the event says neither removed (1) nor standing (0)", header)
        if role.EVENT not in columns and not np.isnan(read_numbers(sieve, header)).all():
            sieve.warnings.append(
                f"In {header!r}, 1 was read as still standing. If 1 means removed, choose it as the event."
            )
    else:
        event = np.ones(len(table))
        flags = [header for header in columns.unused(table)[:30] if set(table.sample(header)) == {"0", "1"}]
        if flags and "event" not in table.options.columns:
            raise InputError(f"Does 1 in {flags[0]!r} mean removed? Choose it as the event or as standing, or none.")
        sieve.warnings.append("No event column was recognised, so every row counts as a removal.")
    entry = numbers_or(0, sieve, columns[role.ENTRY], "entry age") if role.ENTRY in columns else np.zeros(len(table))
    count = (
        require_numbers(sieve, columns[role.COUNT], "the count", positive=True)
        if role.COUNT in columns
        else np.ones(len(table))
    )
    sieve.reject(
        (time < entry) | ((time == entry) & (event == 1)), "the age is not above the entry age", columns[role.TIME]
    )
    sieve.reject((time > 1e30) | ((time > 0) & (time < 1e-30)), "the age is out of range", columns[role.TIME])
    if settings.first_year or settings.last_year:
        sieve.warnings.append(
            "The observation window does not apply to exact lifetimes; their entry ages stand in for it."
        )
    skipped, warnings = sieve.finish()
    origin = np.flatnonzero(sieve.keep)
    lifetimes = Lifetimes.exact(time[origin], event[origin], entry[origin], count[origin])
    return Records("lifetimes", table, columns, lifetimes, origin, skipped, warnings)
