"""Reads the user's own table of survivor curves."""

import numpy as np

from spanlife.core.common import InputError
from spanlife.core.life.iowa import CurveSet, own_curve, usual_label, with_own_curves
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.numbers import read_numbers, require_numbers
from spanlife.core.reading.tables.roles import Columns, assign_roles
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table

CURVE_TABLE_ROLES = KINDS["curve table"].roles
_MOST_CURVES = 200


def curve_columns(table: Table) -> Columns:
    columns = assign_roles(table, CURVE_TABLE_ROLES)
    others = [header for header in table.headers if header != columns.get(role.PERCENT_AGE)]
    if role.CURVE not in columns and not table.states(role.SURVIVING) and others:
        columns[role.SURVIVING] = "+".join(others)
    return columns


def with_curve_table(table: Table) -> tuple[CurveSet, tuple[str, ...]]:
    """The Iowa curves with the user's added or in place of ours, and warnings.

    The table has a row for each curve and age, or a column for each curve.
    """
    columns, log = curve_columns(table), RowLog(table)
    columns.require(table, role.PERCENT_AGE, role.SURVIVING)
    ages = require_numbers(log, columns[role.PERCENT_AGE], "the age", at_least=0)
    if role.CURVE in columns:
        values = require_numbers(log, columns[role.SURVIVING], "percent surviving")
        labels = table.labels(columns[role.CURVE])
        given = {label: np.where(labels == label, values, np.nan) for label in labels.categories[: _MOST_CURVES + 1]}
    else:
        headers = table.pieces(columns[role.SURVIVING])
        given = {table.options.means.get(header, header): read_numbers(log, header) for header in headers}
    known = {label: rows for label in given if (rows := log.keep & ~np.isnan(given[label])).any()}
    if not 0 < len(known) <= _MOST_CURVES:
        raise InputError(f"A curve table must hold between 1 and {_MOST_CURVES} curves.")
    own = [own_curve(usual_label(label), ages[rows], given[label][rows], log.warnings) for label, rows in known.items()]
    return with_own_curves(own), log.finish(columns.headers)[1]
