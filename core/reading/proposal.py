"""Proposes a whole mapping for a table: each column's role, and what its coded values mean.

What the table's own mapping states is kept. Reading by the proposal gives what reading without it gives.
"""

import datetime
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from spanlife.core.common import InputError
from spanlife.core.reading.fatigue.histogram import counted_columns, gauge_column, histogram_columns
from spanlife.core.reading.fatigue.influence import line_columns
from spanlife.core.reading.fatigue.signals import find_channels, history_columns
from spanlife.core.reading.fatigue.specimens import specimen_columns
from spanlife.core.reading.fatigue.truck_records import truck_columns
from spanlife.core.reading.inspections.layout import find_layout, register_columns
from spanlife.core.reading.ledgers.age_columns import lifetime_columns
from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.ledgers.events import event_columns
from spanlife.core.reading.ledgers.reasons import reason_headers
from spanlife.core.reading.ledgers.removals import removal_years
from spanlife.core.reading.ledgers.statuses import MEANINGS, read_statuses
from spanlife.core.reading.plant.accounts import account_columns
from spanlife.core.reading.plant.curve_table import curve_columns
from spanlife.core.reading.plant.terms import terms_columns
from spanlife.core.reading.plant.transactions import MEANING_NAMES, kinds_as_read, transaction_columns
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.flags import read_ended
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.listing import label_columns
from spanlife.core.reading.tables.roles import Columns, assign_roles
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table, label_key
from spanlife.core.reading.tables.years import Cell, read_years, years_or_none
from spanlife.core.reading.treatments import treatment_columns

Headers = dict[str, str]
"""By role."""


class Coded(NamedTuple):
    """What values mean, with an empty meaning where that is not known, and what they could mean."""

    meanings: Mapping[str, str]
    choices: tuple[str, ...]


def _ledger(table: Table) -> Headers:
    columns, layout = ledger_columns(table), find_layout(table)
    graded = {name: header for name, header in layout.headers().items() if name in ("grade", "inspected")}
    is_graded = layout.has_grades and not set(graded.values()) & {columns.get(role.BUILT), columns.get(role.REMOVED)}
    return columns.headers | (graded if is_graded else {}) | {"reason": "+".join(reason_headers(table, columns))}


def _inspections(table: Table) -> Headers:
    own = find_layout(table).headers()
    more = register_columns(table).headers
    return {name: header for name, header in more.items() if header not in own.values()} | own


def _record(table: Table) -> Headers:
    columns = history_columns(table)
    if not columns.get(role.GAUGE, role.STRESS, role.STRAIN):
        with suppress(InputError):
            columns.headers["gauge"] = "+".join(each.header for each in find_channels(RowLog(table), columns, None))
    return columns.headers


def _histogram(table: Table) -> Headers:
    if (found := histogram_columns(table, "histogram")) is None:
        return {}
    bounds = dict(zip(("class", "class_upper"), found.classes, strict=False))
    return bounds | {"counts": "+".join(counted_columns(table, found)), "gauge_name": gauge_column(table) or ""}


_FINDERS: dict[str, Callable[[Table], Columns | Headers]] = {
    "ledger": _ledger,
    "inspections": _inspections,
    "events": lambda table: assign_roles(table, [role.ID]).headers | event_columns(table),
    "age table": partial(assign_roles, roles=KINDS["age table"].roles),
    "lifetimes": lifetime_columns,
    "plant ledger": partial(account_columns, kind="plant ledger"),
    "life table": partial(account_columns, kind="life table"),
    "balances": partial(account_columns, kind="balances"),
    "yearly totals": partial(account_columns, kind="yearly totals"),
    "assets": lambda table: assign_roles(table, [role.AMOUNT]).headers | ledger_columns(table).headers,
    "terms": terms_columns,
    "treatments": treatment_columns,
    "curve table": curve_columns,
    "tests": specimen_columns,
    "record": _record,
    "histogram": _histogram,
    "trucks": truck_columns,
    "influence line": line_columns,
}


def propose_columns(table: Table, kind: str) -> Headers:
    """Every role of this kind, with an empty header where no column plays it."""
    try:
        found = _FINDERS[kind](table)
    except InputError:  # what is stated so far is shown, so that it can be completed
        found = table.options.columns
    headers = found.headers if isinstance(found, Columns) else found
    if role.NAME in KINDS[kind].roles:
        with suppress(InputError):
            headers = headers | label_columns(table, headers.values())
    return {each.name: "+".join(table.pieces(headers.get(each.name, ""))) for each in KINDS[kind].roles}


def propose_meanings(table: Table, headers: Headers) -> dict[str, Coded]:
    """By the header of a column of statuses, flags or codes. Under an empty one, the values are headers."""
    columns, found = Columns({name: header for name, header in headers.items() if header}), {}

    def by_value(header: str, of_row: np.ndarray, names: Mapping[float, str]) -> Coded:
        texts, codes = table.distinct(header)
        firsts = of_row[np.unique(codes, return_index=True)[1]].tolist()
        return Coded({texts[code]: names.get(each, "") for code, each in enumerate(firsts)}, tuple(names.values()))

    built, removed = (years_or_none(table, columns.get(each)) for each in (role.BUILT, role.REMOVED))
    if header := columns.get(role.STATUS):
        statuses = read_statuses(table, header, built, removed, datetime.date.today().year).of_row
        found[header] = by_value(header, statuses, {status: name for name, status in MEANINGS.items()})
    if header := columns.get(role.REMOVED):
        names: dict[float, str] = {Cell.NONE: "standing", Cell.UNKNOWN: "removed"}
        meanings, choices = by_value(header, removal_years(RowLog(table), header).kinds, names)
        no_years = filter(None, table.values_in(header, read_years(table, header).kinds != Cell.YEAR))
        found[header] = Coded({text: meanings[text] for text in no_years}, choices)
    for each in (role.EVENT, role.CENSORED, role.RUNOUT, role.FAILED):
        if header := columns.get(each):
            ended = read_ended(table, header, each in (role.EVENT, role.FAILED), 1 if each is role.RUNOUT else np.nan)
            names = {1: "failed", 0: "run-out"} if "failed" in each.meanings else {1: "removed", 0: "standing"}
            found[header] = by_value(header, ended, names)
    for each in (role.FROM_GRADE, role.TO_GRADE):
        if header := columns.get(each):
            stated = table.meanings(header)
            own = {text: text.lower() if text.lower() in each.meanings else "" for text in table.distinct(header)[0]}
            found[header] = Coded({text: stated.get(label_key(text), own[text]) for text in own}, each.meanings)
    if header := columns.get(role.TRANSACTION):
        found[header] = _entries(kinds_as_read(table, header))
    elif role.YEAR in columns and role.AMOUNT in columns:
        found[""] = _entries(dict.fromkeys(table.pieces(columns[role.AMOUNT]), -1) | transaction_columns(table))
    return {header: coded for header, coded in found.items() if coded.meanings}


def _entries(kinds: Mapping[str, int]) -> Coded:
    return Coded({value: MEANING_NAMES.get(kind, "") for value, kind in kinds.items()}, role.TRANSACTION.meanings)
