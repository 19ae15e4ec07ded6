"""The terms on which each account is depreciated, read from a table with a row for each."""

import re
from collections.abc import Sequence

import numpy as np

from spanlife.core.common import Floats, InputError
from spanlife.core.plant.depreciation import AccountTerms
from spanlife.core.reading.plant.money import money_unit, names_a_currency
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import content, holds_dates
from spanlife.core.reading.tables.numbers import is_percent, read_numbers
from spanlife.core.reading.tables.roles import Columns, assign_roles, role_choices
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table, label_key
from spanlife.core.reading.tables.words import fold, narrow, quoted, says_none
from spanlife.core.reading.tables.years import read_years

TERMS_ROLES = (role.ACCOUNT, role.CURVE, role.AVERAGE_LIFE, role.NET_SALVAGE, role.BOOK_RESERVE, role.FINAL_YEAR)
_SALVAGE_PARTS = (role.GROSS_SALVAGE, role.REMOVAL_COST)
_CURVE = re.compile(r"(?i)(?:[\d.]+[- ]*)?(?:[LSRO]-?[\d.]+|SQ(?:UARE)?)(?:[- ]+[\d.]+)?")
_BARE_CURVE = re.compile(r"(?i)[LSRO]-?[\d.]+|SQ(UARE)?")
_RESULTS = "cost|accru|rate|remaining|theor|calc|future|balance|plant|amount"
"""A schedule's other columns, which are no terms."""
# A larger net salvage is in percent.
_LARGEST_SHARE = 2


def _salvage(log: RowLog, name: str, header: str) -> tuple[np.ndarray, str]:
    """As shares, with the unit that was read. Filings write a negative figure in brackets."""
    table = log.table
    values = read_numbers(log, header, "[%％]")
    marked = table.mask(header, is_percent)
    # A cell with its own % is in percent. The header, or else their size, tells the unit of the others.
    bare, unit = np.nan_to_num(values[~marked]), table.options.units.get(name)
    largest = np.abs(bare).max(initial=0)
    if not unit:
        is_named = re.search(r"(?i)%|percent|pct", " ".join([*table.aliases[header], header]))
        unit = "%" if is_named or largest > _LARGEST_SHARE or (marked.any() and not largest) else "share"
        could_be_either = marked.any() or not (is_named or (bare % 1).any())
        if 0 < largest <= _LARGEST_SHARE and could_be_either:
            read_as = largest if unit == "%" else 100 * largest
            text = f"In {header!r}, {largest:g} is read as {read_as:g} % of cost. If that is wrong, state its unit."
            log.doubt(text, "salvage-unit")
        elif largest and not is_named:
            read_as_words = "percent" if unit == "%" else "a share"
            log.note(f"{header!r} names no unit. By its size, it is read as {read_as_words} of cost.")
    return np.where(marked | (unit == "%"), values / 100, values), unit


def _in_the_ledgers_money(log: RowLog, header: str, amounts: Floats, money: float) -> tuple[Floats, str | None]:
    words, size = money_unit(log.table, header, "book_reserve")
    if words or "book_reserve" in log.table.options.units or names_a_currency(header):
        return amounts * size / money, words
    if money != 1:
        text = f"{header!r} names no unit, and is taken in the ledger's, of {money:,.0f}. If it is not, state its unit."
        log.doubt(text, "reserve-unit")
    return amounts, None


def _holds_curves(table: Table, header: str) -> bool:
    cells = list(filter(None, table.sample(header)))
    return 2 * sum(bool(_CURVE.fullmatch(cell)) for cell in cells) > len(cells)


def terms_columns(table: Table) -> Columns:
    """Curves are known by how they are written, whatever their column is called."""
    columns = assign_roles(table, TERMS_ROLES)
    if not table.states(role.CURVE):
        offered = filter(None, [named := columns.get(role.CURVE), *columns.unused(table)[:60]])
        columns[role.CURVE] = next((header for header in offered if _holds_curves(table, header)), named)
    # A salvage beside a cost of removal is not yet net of it.
    parts = assign_roles(table, _SALVAGE_PARTS)
    salvage = columns.get(role.NET_SALVAGE)
    is_gross = salvage and not (table.states(role.NET_SALVAGE) or re.search("net|^ns", fold(salvage)))
    if is_gross and role.REMOVAL_COST in parts:
        parts.headers.setdefault("gross_salvage", columns.headers.pop("net_salvage"))
    columns.headers.update({} if role.NET_SALVAGE in columns else parts.headers)
    return columns


def _ask_about_spare(log: RowLog, columns: Columns) -> None:
    """A default would take the place of a term whose column is not recognised."""
    table, spare = log.table, columns.unused(log.table)
    needs_life = role.CURVE in columns and any(map(_BARE_CURVE.fullmatch, table.sample(columns[role.CURVE])))
    lacking = [part for part in TERMS_ROLES[2 if needs_life else 3 :] if columns.is_open(part)]
    lacking = [part for part in lacking if not (part is role.NET_SALVAGE and columns.get(*_SALVAGE_PARTS))]
    no_terms = re.compile(f"{_RESULTS}|{role.PART_OF_ID.pattern}|{role.OTHER_EVENTS}")
    numeric = [header for header in spare if content(table, header).numbers > 0.5]
    for header in [header for header in numeric if not no_terms.search(fold(header))][:4]:
        if fitting := [part for part in lacking if (part is role.FINAL_YEAR) == holds_dates(table, header)]:
            terms = " or ".join(part.label.lower() for part in fitting)
            text = f"{header!r} is not used, and the terms give no {terms}."
            log.doubt(text, f"spare-{header}", *role_choices(table, [header], *fitting))
    if spare:
        log.note(f"Not used from the terms: {quoted(spare)}.")


def matching_names(listed: Sequence[str], accounts: Sequence[str]) -> dict[str, str]:
    """For each account, its name in the list. A spreadsheet makes 364 of 364.00, and a filing adds a title to it."""

    def number(name: str) -> float | None:
        found = re.match(r"(\d+(?:\.\d+)?)(?:$|\W+[^\W\d])", label_key(name))
        return float(found[1]) if found else None

    def title(name: str) -> str:
        return fold(name).lstrip("0123456789")

    def spelling(name: str) -> str:
        return " ".join(narrow(name).casefold().rstrip(".").split())

    by_key = {spelling(name): name for name in listed}
    found = {name: by_key[spelling(name)] for name in accounts if spelling(name) in by_key}
    theirs, ours = list(map(number, listed)), list(map(number, accounts))
    for name, own in zip(accounts, ours, strict=True):
        if own is not None and theirs.count(own) == ours.count(own) == 1:
            other = listed[theirs.index(own)]
            if len({title(name), title(other)} - {""}) < 2:
                found.setdefault(name, other)
    return found


def read_terms(table: Table, money: float = 1) -> tuple[dict[str, AccountTerms], tuple[str, ...]]:
    """By account, with the remarks. A cell that cannot be read is an error, since a default would pass for it.

    `money` is what the ledger counts in. A reserve that names another unit is converted to it.
    """
    columns, log = terms_columns(table), RowLog(table)
    columns.require(table, role.ACCOUNT)
    values, units = {}, dict[str, str | None]()
    for part in (*TERMS_ROLES[2:], *_SALVAGE_PARTS):
        if not (header := columns.get(part)):
            continue
        if part is role.NET_SALVAGE or part in _SALVAGE_PARTS:
            column, units[part.name] = _salvage(log, part.name, header)
        else:
            column = read_years(table, header).values if part is role.FINAL_YEAR else read_numbers(log, header)
        if faulty := log.listed(np.isnan(column) & ~table.mask(header, says_none), "", header):
            raise InputError(f"In row {faulty[0].row} of the terms, {header!r} cannot be read: {faulty[0].value!r}.")
        if part is role.BOOK_RESERVE:
            column, units[part.name] = _in_the_ledgers_money(log, header, column, money)
        values[part.name] = column
    if columns.get(*_SALVAGE_PARTS):
        gross, removal = (np.abs(np.nan_to_num(values.pop(part.name, 0.0))) for part in _SALVAGE_PARTS)
        values["net_salvage"] = gross - removal
        log.note("The net salvage is the gross salvage less the cost of removal.")
    _ask_about_spare(log, columns)
    names = table.text(columns[role.ACCOUNT]).to_pylist()
    curves = table.text(columns[role.CURVE]).to_pylist() if role.CURVE in columns else [""] * len(names)
    if "net_salvage" in values and (blank := [names[row] for row in np.flatnonzero(np.isnan(values["net_salvage"]))]):
        log.warn(f"The terms give no net salvage for {quoted(blank)}, so it is 0.")
    terms = {}
    for row, (name, curve) in enumerate(zip(names, curves, strict=True)):
        if name in terms:
            raise InputError(f"The terms list the account {name!r} twice.")
        given = {key: float(column[row]) for key, column in values.items() if np.isfinite(column[row])}
        if (life := given.pop("average_life", None)) and _BARE_CURVE.fullmatch(curve):
            curve = f"{curve}-{life:g}"
        elif life and _CURVE.fullmatch(curve) and life not in map(float, re.findall(r"\d+\.?\d*", curve)):
            text = f"For {name!r} the curve is {curve}, which is used, but the average life is {life:g}."
            log.doubt(text, f"life-{name}")
        terms[name] = AccountTerms.parse(given | {"curve": curve or None})
    return terms, log.finish(columns.headers, units)[1]
