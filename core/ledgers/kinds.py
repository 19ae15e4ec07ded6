"""Tells the three kinds of life data apart, and reads a table as its kind."""

import numpy as np

from spanlife.core.ledgers.age_table import AGE_TABLE_ROLES, read_age_table
from spanlife.core.ledgers.ages import LIFETIME_ROLES, read_ages
from spanlife.core.ledgers.columns import LEDGER_ROLES, ledger_columns
from spanlife.core.ledgers.records import Kind, Records, RecordSettings
from spanlife.core.ledgers.register import read_register
from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.flags import read_ended
from spanlife.core.tables.numbers import holds_numbers, read_numbers
from spanlife.core.tables.roles import Columns, assign_roles
from spanlife.core.tables.table import Sieve, Table

ROLES: dict[Kind, tuple[role.Role, ...]] = {
    "ledger": LEDGER_ROLES,
    "age table": AGE_TABLE_ROLES,
    "lifetimes": LIFETIME_ROLES,
}


def guess_kind(table: Table) -> Kind:
    """An inventory often has columns such as "Age" and "Status" too, so beside a year built the content decides."""
    ledger, ages, exact = (assign_roles(table, ROLES[kind]) for kind in ROLES)
    if len(ages.headers) == 3 and (role.BUILT not in ledger or _lists_each_age(table, ages[role.AGE])):
        return "age table"
    if role.BUILT in ledger:
        event = exact.get(role.EVENT) or exact.get(role.CENSORED)
        if event and role.TIME in exact and role.REMOVED not in ledger and "built" not in table.options.columns:
            return "lifetimes" if (read_ended(table, event, role.EVENT in exact) == 1).any() else "ledger"
        return "ledger"
    if role.AGE in ages and role.REMAINING in ages:
        return "age table"
    if role.AGE in ages and len(table) > 10 and _lists_each_age(table, ages[role.AGE]) and role.COUNT not in exact:
        counts = [header for header in table.headers[:20] if header != ages[role.AGE] and holds_numbers(table, header)]
        if len(counts) > 1 and role.ENTRY not in exact and role.ID not in exact:
            return "age table"
    return "lifetimes" if role.TIME in exact else "ledger"


def _lists_each_age(table: Table, header: str) -> bool:
    """A row for each age, and not for each asset."""
    steps = np.abs(np.diff(read_numbers(Sieve(table), header)))
    return bool((steps == 1).sum() >= 0.8 * len(steps))


def columns_for(table: Table, kind: Kind) -> Columns:
    return ledger_columns(table)[0] if kind == "ledger" else assign_roles(table, ROLES[kind])


def read_records(table: Table, settings: RecordSettings | None = None) -> Records:
    """Life data from a ledger (one row an asset), an age table, or exact lifetimes."""
    settings = settings or RecordSettings()
    kind = settings.kind or guess_kind(table)
    return {"ledger": read_register, "age table": read_age_table, "lifetimes": read_ages}[kind](table, settings)
