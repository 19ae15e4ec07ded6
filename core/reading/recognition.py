"""Tells what kind of file a table is."""

import numpy as np

from spanlife.core.programme.problem import MOST_TREATMENTS
from spanlife.core.reading.fatigue.histogram import histogram_columns
from spanlife.core.reading.fatigue.influence import LINE_ROLES
from spanlife.core.reading.fatigue.signals import channel
from spanlife.core.reading.fatigue.specimens import specimen_columns
from spanlife.core.reading.fatigue.truck_records import truck_columns
from spanlife.core.reading.inspections.layout import find_layout
from spanlife.core.reading.ledgers.age_columns import lifetime_columns
from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.ledgers.kinds import guess_kind
from spanlife.core.reading.plant.accounts import guess_account_kind
from spanlife.core.reading.plant.terms import terms_columns
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import holds_numbers
from spanlife.core.reading.tables.numbers import numbers_in
from spanlife.core.reading.tables.roles import Columns, assign_roles, fit
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.treatments import TREATMENT_ROLES, treatment_columns
from spanlife.core.remarks import doubts_in

# A wider list with a year and a cost for each row is an inventory, and no list of balances.
_WIDEST_BALANCES = 4
# A longer table of nothing but numbers is a logger's.
_SHORTEST_RECORD = 200
# A date, a time, and a few names of the site and the logger.
_MOST_WORDED_IN_A_RECORD = 5


def _plant_kind(table: Table, ledger: Columns) -> str | None:
    kind = guess_account_kind(table)
    # An inventory with a year and a cost for each asset would pass for a list of balances.
    is_inventory = kind == "balances" and (role.ID in ledger or len(table.headers) > _WIDEST_BALANCES)
    if kind == "assets" or table.layout.is_nbi or is_inventory:
        return None
    return "life table" if kind == "life table" else "plant"


def _is_mostly_words(table: Table) -> bool:
    """A register's shares in % would pass for strains, but no logger writes so many columns of words."""
    numeric = [holds_numbers(table, header) for header in table.headers[:60] if any(table.sample(header))]
    return numeric.count(False) > max(numeric.count(True), _MOST_WORDED_IN_A_RECORD)


def _fatigue_kind(table: Table) -> str | None:
    tests = specimen_columns(table)
    if role.CYCLES in tests and (header := tests.get(role.STRESS, role.MAXIMUM)):
        # Tests repeat their stresses or mark their run-outs; a histogram has each class once, in even steps.
        stress = table.sample(header)
        steps = np.diff(numbers_in(table, header))
        is_even = len(set(stress)) == len(stress) > 2 and not np.ptp(steps) > 1e-6 * np.abs(steps).max()
        if tests.get(role.RUNOUT, role.FAILED) or not is_even:
            return "tests"
    if truck_columns(table).get(role.AXLE_LOADS, role.GROSS):
        return "trucks"
    is_along_a_span = len(table.headers) == 2 and role.POSITION.match(table.headers[0])
    if is_along_a_span or len(assign_roles(table, LINE_ROLES).headers) == 2:
        return "influence line"
    measured = any(channel(table, header).unit or channel(table, header).measures for header in table.headers[:60])
    if measured and not _is_mostly_words(table):
        return "record"
    return "record" if guess_kind(table) == "ledger" and histogram_columns(table, None) else None


def recognise_table(table: Table) -> str | None:
    ledger = ledger_columns(table)
    terms = terms_columns(table)
    grades = find_layout(table)
    if role.ACCOUNT in terms and terms.get(role.CURVE, role.NET_SALVAGE):
        return "terms"
    if len(table) <= MOST_TREATMENTS and len(treatment_columns(table).headers) == len(TREATMENT_ROLES):
        return "treatments"
    if plant := _plant_kind(table, ledger):
        return plant
    is_dated = ledger.get(role.BUILT) not in (None, grades.columns.get(role.INSPECTED))
    # A logger's time stamps are years too, so only a column that is named as the year built rules out fatigue.
    if not (is_dated and fit(table, role.BUILT, ledger[role.BUILT]) >= 1) and (found := _fatigue_kind(table)):
        return found
    if (kind := guess_kind(table)) == "age table" or (kind == "lifetimes" and len(lifetime_columns(table).headers) > 1):
        return "ledger"
    if grades.has_grades and all(doubt.choices for doubt in doubts_in(grades.columns.remarks)):  # not by letters alone
        return "graded ledger" if is_dated and role.REMOVED in ledger else "inspections"
    if is_dated:
        return "ledger" if ledger.get(role.REMOVED, role.STATUS) else "inventory"
    is_all_numbers = all(holds_numbers(table, header) for header in table.headers[1:] or table.headers)
    return "record" if len(table) > _SHORTEST_RECORD and is_all_numbers else None
