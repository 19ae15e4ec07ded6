"""Reads a table of treatments: from which grade, to which, and at what unit cost."""

import math
from typing import NamedTuple

from spanlife.core.common import InputError
from spanlife.core.programme.problem import MOST_TREATMENTS
from spanlife.core.reading.plant.money import money_unit
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.numbers import read_numbers
from spanlife.core.reading.tables.roles import Columns, assign_roles
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table, label_key

TREATMENT_ROLES = KINDS["treatments"].roles


class WrittenTreatment(NamedTuple):
    """Its grades are as the user wrote them."""

    name: str
    source: str
    target: str
    unit_cost: float


class TreatmentTable(NamedTuple):
    rows: tuple[WrittenTreatment, ...]
    remarks: tuple[str, ...] = ()
    cost_header: str = ""


def treatment_columns(table: Table) -> Columns:
    return assign_roles(table, TREATMENT_ROLES)


def _grades(table: Table, header: str) -> list[str]:
    meanings = table.meanings(header)
    return [meanings.get(label_key(text), text) for text in table.text(header).to_pylist()]


def read_treatments(table: Table) -> TreatmentTable:
    """No row is set aside, since a programme without one of its treatments is another programme."""
    columns, log = treatment_columns(table), RowLog(table)
    columns.require(table, *TREATMENT_ROLES)
    if len(table) > MOST_TREATMENTS:
        raise InputError(f"There are {len(table):,} treatments; the limit is {MOST_TREATMENTS}.")
    unit, multiple = money_unit(table, columns[role.UNIT_COST], role.UNIT_COST.name)
    costs = (multiple * read_numbers(log, columns[role.UNIT_COST])).tolist()
    names = table.text(columns[role.TREATMENT]).to_pylist()
    sources, targets = (_grades(table, columns[each]) for each in (role.FROM_GRADE, role.TO_GRADE))
    rows = tuple(map(WrittenTreatment, names, sources, targets, costs))
    for each in rows:
        if math.isnan(each.unit_cost):
            raise InputError(f"The treatment {each.name!r} has no number as its unit cost.")
    remarks = log.finish(columns.headers, {role.UNIT_COST.name: unit})[1]
    return TreatmentTable(rows, remarks, columns[role.UNIT_COST])
