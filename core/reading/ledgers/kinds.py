"""Tells the three kinds of life data apart, and reads a table as its kind."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import cast, get_args

import numpy as np

from spanlife.core.reading.ledgers.age_columns import lifetime_columns
from spanlife.core.reading.ledgers.age_table import AGE_TABLE_ROLES, read_age_table
from spanlife.core.reading.ledgers.ages import read_ages
from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.ledgers.gathering import gather_ledger
from spanlife.core.reading.ledgers.plausibility import weighed
from spanlife.core.reading.ledgers.records import Kind, Records, RecordSettings
from spanlife.core.reading.ledgers.register import read_register
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import MOSTLY, content, holds_numbers
from spanlife.core.reading.tables.flags import read_ended
from spanlife.core.reading.tables.header_match import CREDIBLE
from spanlife.core.reading.tables.joining import chosen_tables, one_table
from spanlife.core.reading.tables.kinds import EDITION_ROLES, KINDS, LEDGER_ROLES
from spanlife.core.reading.tables.numbers import numbers_in
from spanlife.core.reading.tables.roles import assign_roles, fit
from spanlife.core.reading.tables.row_log import idle_roles
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import quoted
from spanlife.core.remarks import Note, no_effect

_OF_A_LEDGER = ("exclude_duplicates", "exclude_built", "as_of", "undated_in_window", "exact_dates", "join_periods")
# An age table has more rows than this, mostly a year apart.
_FEWEST_AGES = 10
_YEARLY_SHARE = 0.8


def guess_kind(table: Table) -> Kind:
    """An inventory often has columns such as "Age" and "Status" too, so beside a year built the content decides."""
    if table.options.kind in get_args(Kind):
        return cast(Kind, table.options.kind)
    ledger, ages = assign_roles(table, LEDGER_ROLES), assign_roles(table, AGE_TABLE_ROLES)
    if table.layout.is_nbi:
        return "ledger"
    exact = lifetime_columns(table)
    age = ages.get(role.AGE)
    built = ledger.get(role.BUILT)
    # A column that is named as the year built may hold no years.
    is_dated = built and (table.states(role.BUILT) or fit(table, role.BUILT, built) >= CREDIBLE)
    if len(ages.headers) == 3 and (not is_dated or _lists_each_age(table, ages[role.AGE])):
        return "age table"
    if is_dated:
        event = None if role.REMOVED in ledger or table.states(role.BUILT) else exact.get(role.EVENT, role.CENSORED)
        has_lives = event and role.TIME in exact and (read_ended(table, event, role.EVENT in exact) == 1).any()
        return "lifetimes" if has_lives else "ledger"
    if age and role.REMAINING in ages and ages[role.REMAINING] != exact.get(role.CENSORED):
        return "age table"
    if age and len(table) > _FEWEST_AGES and not exact.get(role.COUNT, role.ENTRY, role.ID):
        counts = [header for header in table.headers[:20] if header != age and holds_numbers(table, header)]
        if len(counts) > 1 and _lists_each_age(table, age):
            return "age table"
    if (time := exact.get(role.TIME, role.LOWER)) is None:
        return "ledger"
    # A "Duration" that most rows lack is some property of a few assets, and no life.
    is_sparse = content(table, time).filled < 0.5 and not table.states(role.TIME)
    return "ledger" if is_sparse and role.BUILT in ledger_columns(table) else "lifetimes"


def _lists_each_age(table: Table, header: str) -> bool:
    """A row for each age, and not for each asset."""
    steps = np.abs(np.diff(numbers_in(table, header)))
    return bool((steps == 1).sum() >= _YEARLY_SHARE * len(steps))


def read_records(table: Table, settings: RecordSettings | None = None) -> Records:
    """Life data from a ledger (one row an asset), an age table, or exact lifetimes."""
    return records_from([table], settings or RecordSettings())


def records_from(tables: Sequence[Table], settings: RecordSettings) -> Records:
    """Several files as one. Each guess is weighed by the life that its other reading gives."""
    found = weighed(_read(tables, settings), _read, tables)
    idle = no_effect(settings, "ids vanish only between editions", "vanished_are_transfers")
    if found.kind != "ledger":
        idle += no_effect(settings, f"the file is read as {found.kind!r}, and not as a ledger", *_OF_A_LEDGER)
    # A ledger that is read as plant calls its cost the amount.
    idle += idle_roles(tables, (*KINDS[found.kind].roles, *EDITION_ROLES, role.AMOUNT))
    return replace(found, remarks=(*found.remarks, *idle))


def is_inspection_log(table: Table) -> bool:
    """Grades under ids that repeat, with nothing on removals."""
    if table.options.kind:
        return table.options.kind == "inspections"
    named = assign_roles(table, (role.ID, role.INSPECTED, role.GRADE))
    ledger = ledger_columns(table)
    is_repeated = role.ID in named and content(table, named[role.ID]).unique < MOSTLY
    return role.GRADE in named and role.REMOVED not in ledger and (is_repeated or role.BUILT not in ledger)


def _for_lives(tables: Sequence[Table]) -> Sequence[Table]:
    """A log of inspections that comes with a ledger serves Condition alone."""
    logs = [table for table in tables if len(tables) > 1 and is_inspection_log(table)]
    if not 0 < len(logs) < len(tables):
        return tables
    first, *others = (table for table in tables if table not in logs)
    note = Note(f"Not read here, since it lists inspections: {quoted(log.title for log in logs)}.")
    return [first.with_remarks(note), *others]


def _read(tables: Sequence[Table], settings: RecordSettings) -> Records:
    tables = _for_lives(tables)
    kind = settings.kind or guess_kind(chosen_tables(tables)[0])
    if kind == "ledger":
        return read_register(gather_ledger(tables), settings)
    if kind == "age table":
        table = one_table(tables, partial(assign_roles, roles=AGE_TABLE_ROLES), *AGE_TABLE_ROLES)
        return read_age_table(table, settings)
    return read_ages(one_table(tables, lifetime_columns, role.TIME), settings)
