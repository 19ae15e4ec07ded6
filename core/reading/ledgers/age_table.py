"""Reads Iizuka's age table: how many remain, and how many were demolished, at each age."""

import numpy as np

from spanlife.core.common import InputError
from spanlife.core.life.lifetimes import Lifetimes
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

    # The year of a demolition is not given, so an equal part of it goes to each year covered.
    rows = np.flatnonzero(log.keep)
    origin = np.tile(rows, years + 1)
    is_standing = np.arange(len(origin)) < len(rows)
    watched = np.repeat([years, *range(1, years + 1)], len(rows))
    ages = age[origin]
    lifetimes = Lifetimes(
        entry=np.maximum(ages + 0.5 - watched, 0),
        lower=np.where(is_standing, ages + 0.5, np.maximum(ages - 0.5, 0)),
        upper=np.where(is_standing, np.inf, ages + 0.5),
        count=np.where(is_standing, remaining[origin], demolished[origin] / years),
        whole_years=True,
    )
    filled = lifetimes.count > 0
    if not filled.any():
        raise InputError("The age table counts no assets.")
    lifetimes = lifetimes.select(filled)
    check_plausibility(log, lifetimes, bool(remaining[log.keep].any()), is_calendar=True)
    return Records.of("age table", log, columns, lifetimes=lifetimes, origin=origin[filled], settings=settings)
