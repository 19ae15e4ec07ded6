"""Reads Iizuka's age table: how many remain, and how many were demolished, at each age."""

import numpy as np

from spanlife.core.life.age_table import age_table_lifetimes
from spanlife.core.reading.ledgers.plausibility import check_plausibility
from spanlife.core.reading.ledgers.records import Records, RecordSettings
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.numbers import numbers_or_zero, require_numbers
from spanlife.core.reading.tables.roles import assign_roles
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table

AGE_TABLE_ROLES = KINDS["age table"].roles
_OLDEST_WHOLE_AGE = 2000


def read_age_table(table: Table, settings: RecordSettings) -> Records:
    columns = assign_roles(table, AGE_TABLE_ROLES)
    columns.require(table, *AGE_TABLE_ROLES)
    log = RowLog(table)
    age = require_numbers(log, columns[role.AGE], "the age", at_least=0)
    log.reject((age % 1 != 0) | (age > _OLDEST_WHOLE_AGE), "the age is not a whole number of years", columns[role.AGE])
    remaining = numbers_or_zero(log, columns[role.REMAINING], role.REMAINING.label)
    demolished = numbers_or_zero(log, columns[role.DEMOLISHED], role.DEMOLISHED.label)
    years = settings.years_covered
    if settings.first_year and settings.last_year:
        years = settings.last_year - settings.first_year + 1
    steps = np.diff(np.unique(age[log.keep]))
    if len(steps) > 1 and steps.min() > 1:
        log.warn("The ages are several years apart, and each row is read as one single age, not as a class.")
    log.warnings += columns.guesses(table, *AGE_TABLE_ROLES)
    log.refuse_if_empty()
    rows = np.flatnonzero(log.keep)
    lifetimes, origin = age_table_lifetimes(age[rows], remaining[rows], demolished[rows], years)
    check_plausibility(log, lifetimes, bool(remaining[rows].any()), is_calendar=True)
    skipped, remarks = log.finish(columns.headers)
    return Records(
        kind="age table",
        table=table,
        columns=columns,
        skipped=skipped,
        remarks=remarks,
        settings=settings,
        lifetimes=lifetimes,
        origin=rows[origin],
    )
