"""Reads accounts from a plant ledger, a ready life table, a list of balances, or asset records."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np
import pandas as pd

from spanlife.core.common import BLANK_LABEL, InputError
from spanlife.core.plant.account import Account
from spanlife.core.plant.accounts import Accounts, Kind, build_accounts
from spanlife.core.plant.entries import ADDITION, BALANCE, OPENING, RETIREMENT
from spanlife.core.plant.observed_table import ObservedTable
from spanlife.core.reading.ledgers.kinds import records_from
from spanlife.core.reading.ledgers.records import Records, RecordSettings
from spanlife.core.reading.plant.life_table import life_rows
from spanlife.core.reading.plant.money import money_unit, weigh_money
from spanlife.core.reading.plant.transactions import (
    MEANING_NAMES,
    ask_about_running_totals,
    read_kinds,
    transaction_columns,
    transaction_kind,
)
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.header_match import WEAK
from spanlife.core.reading.tables.joining import chosen_tables, one_table
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.numbers import numbers_in, numbers_or_blank, require_numbers
from spanlife.core.reading.tables.roles import (
    Columns,
    assign_roles,
    column_for,
    list_headers,
    role_choices,
    size_columns,
    unused_guess,
)
from spanlife.core.reading.tables.row_log import RowLog, idle_roles
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import quoted
from spanlife.core.reading.tables.years import read_years
from spanlife.core.remarks import Answer, Change, Doubt, Note, weigh

ROLES = {name: kind.roles for name, kind in KINDS.items() if kind.slot == "plant"}
ONLY_ACCOUNT = "all"
# Of an unnamed column's words, for it to hold the transactions.
_MOSTLY_KNOWN = 0.8
# An account has at least so many rows.
_ROWS_AN_ACCOUNT = 10
# So few columns may be a list of balances.
_NARROW = 4
# Of any books.
_EARLIEST = 1700
_LATEST = 2100


def guess_account_kind(table: Table) -> Kind:
    if table.options.kind in ROLES:
        return cast(Kind, table.options.kind)
    plant, life = (assign_roles(table, ROLES[kind]) for kind in ("plant ledger", "life table"))
    wide = {*transaction_columns(table).values()}
    has_year = role.YEAR in plant
    has_vintage = role.VINTAGE in plant
    if has_year != has_vintage and ADDITION in wide and wide & {BALANCE, OPENING, RETIREMENT}:
        return "yearly totals"
    if has_year and role.TRANSACTION in plant:
        is_all_known = role.AMOUNT in plant and len(table.headers) <= len(plant.headers)
        return "yearly totals" if is_all_known and not has_vintage else "plant ledger"
    if has_year and has_vintage and (role.AMOUNT in plant or wide):
        return "plant ledger"
    ages = assign_roles(table, KINDS["age table"].roles)
    if len(ages.headers) == 3 and not (numbers_in(table, ages[role.AGE]) % 1 > 0).any():
        return "assets"
    if role.AGE in life and life.get(role.EXPOSURES, role.SURVIVING):
        return "life table"
    has_balances = (has_vintage or has_year) and role.AMOUNT in plant
    return "balances" if has_balances and not column_for(table, role.REMOVED) else "assets"


def account_columns(table: Table, kind: Kind) -> Columns:
    columns = assign_roles(table, ROLES[kind])
    if kind == "balances":
        columns[role.VINTAGE] = columns.get(role.VINTAGE) or column_for(table, role.YEAR)
    elif kind == "yearly totals":
        columns[role.YEAR] = columns.get(role.YEAR) or column_for(table, role.VINTAGE)
    if len(wide := _wide_columns(table, columns, kind)) > 1:
        columns[role.AMOUNT] = "+".join(wide)
    elif kind == "plant ledger" and columns.is_open(role.TRANSACTION):
        for header in columns.unused(table)[:30]:
            if np.mean([transaction_kind(cell) >= 0 for cell in table.sample(header, 50)]) > _MOSTLY_KNOWN:
                columns[role.TRANSACTION] = header
    return columns


def read_accounts(table: Table, kind: Kind | None = None) -> Accounts:
    return accounts_from([table], kind)


def accounts_from(
    tables: Sequence[Table], kind: Kind | None = None, as_of: int | None = None, assets: RecordSettings | None = None
) -> Accounts:
    """Several files as one. Each guess is weighed by what its other reading gives. `assets` is for an asset ledger."""
    accounts = _read(tables, kind, as_of, assets)

    def answer(changes: Sequence[Change]) -> Answer:
        own = [table.changed(changes) for table in tables]
        return (_read(own, kind, as_of, assets) if changes else accounts).answer()

    return replace(accounts, warnings=weigh(accounts.warnings, answer))


def _read(tables: Sequence[Table], kind: Kind | None, as_of: int | None, assets: RecordSettings | None) -> Accounts:
    chosen = kind or guess_account_kind(chosen_tables(tables)[0])
    if chosen == "assets":
        try:
            settings = (assets or RecordSettings()).model_copy(update={"as_of": as_of} if as_of else {})
            return accounts_of(records_from(tables, settings))
        except InputError:
            if kind:
                raise
            raise InputError(
                "The columns fit no plant ledger (vintage, year, transaction, amount), life table (age, exposures, "
                "retirements), list of balances (vintage, amount) or asset ledger. Choose them from: "
                f"{list_headers(tables[0])}."
            ) from None
    table = one_table(tables, partial(account_columns, kind=chosen), ROLES[chosen][1])
    columns, log = account_columns(table, chosen), RowLog(table)
    log.warnings += columns.guesses(table, *ROLES[chosen])
    log.warnings += idle_roles(tables, KINDS[chosen].roles)
    if assets and assets != RecordSettings():
        text = f"Settings for a ledger of assets, such as its window, have no effect: this file is read as {chosen!r}."
        log.doubt(f"{text} To keep to some years, set the experience band.", "asset-settings")
    rows = life_rows(log, columns) if chosen == "life table" else _vintage_rows(log, columns, chosen, as_of)
    rows["account"] = _account_names(log, columns)[rows.index]
    if chosen == "balances" and not role.VINTAGE.match(columns[role.VINTAGE]):
        ask_about_running_totals(log, columns[role.AMOUNT], columns.unused(table))
    wide = _wide_columns(table, columns, chosen)
    used = columns.headers | {MEANING_NAMES[kind]: header for header, kind in wide.items()}
    if len(wide) > 1:
        del used["amount"]
    units = {name: money_unit(table, header) for name, header in used.items() if name == "amount" or header in wide}
    skipped, warnings = log.finish(used, {name: words for name, (words, _) in units.items()})
    rows = rows[log.keep[rows.index]].reset_index(drop=True)
    by_name, last_year = build_accounts(chosen, rows)
    money = max(units.values(), key=lambda unit: unit[1], default=(None, 1))
    return Accounts(chosen, by_name, last_year, int(log.keep.sum()), skipped, warnings, money=money)


def _account_names(log: RowLog, columns: Columns) -> pd.Categorical:
    table = log.table
    if role.ACCOUNT not in columns:
        spare = [header for header in columns.unused(table)[:30] if transaction_kind(header) < 0]
        spare = [header for header in spare if 1 < len(set(table.sample(header))) < len(table) / _ROWS_AN_ACCOUNT]
        if spare and columns.is_open(role.ACCOUNT):
            log.warn(unused_guess(table, "All rows are taken as one account", spare[:1], role.ACCOUNT))
        return pd.Categorical([ONLY_ACCOUNT] * len(table))
    names = pd.Series(table.labels(columns[role.ACCOUNT]))
    blank = names == BLANK_LABEL
    if blank.mean() > 0.5 and not blank[0]:  # as merged cells leave it
        log.note("A row with no account is taken to belong to the account above it.")
        names = names.mask(blank).ffill()
    return pd.Categorical(names)


def accounts_of(records: Records, group: str | None = None) -> Accounts:
    """Asset records as accounts, one for each group.

    Balances are in money where a cost is given. Life tables are in units, unless that cost is an original cost.
    """
    groups = records.groups(records.group_labels(group)) or {ONLY_ACCOUNT: np.ones(len(records.origin), bool)}
    ledger, window, accounts, warnings = records.ledger, records.window, {}, list(records.remarks)
    value, lifetimes, cost = records.lifetimes.count, records.lifetimes, _cost_column(records)
    if ledger and window and cost:
        value, doubts = records.numbers(cost)
        warnings += doubts
        if cost != records.columns.get(role.COST) and (value > 0).all():
            lifetimes = replace(lifetimes, count=value)
        counted = "assets" if lifetimes is records.lifetimes else "money"
        warnings.append(Note(f"The life table counts {counted}, and the balances are in {cost!r}."))
        if unpriced := int(np.isnan(value[ledger.standing_at(window.last)]).sum()):
            warnings.append(f"{unpriced:,} standing assets have no cost, and are left out of the balances.")
    elif ledger and not lifetimes.removed and role.ID not in records.columns and len(records.table.headers) <= _NARROW:
        table = records.table  # so narrow a list may be of balances, under an unknown name
        if not table.states(role.AMOUNT) and (spare := size_columns(table, records.columns.headers.values())[:3]):
            text = f"No column is named as the cost, but {quoted(spare, joint=' or ')} could be it."
            warnings.append(Doubt(text, "amount-column", *role_choices(table, spare, role.AMOUNT), slot=table.slot))
    for name, rows in groups.items():
        balances = None
        if ledger and window:
            standing = rows & ledger.standing_at(window.last)
            balances = pd.Series(value[standing]).groupby(ledger.built[standing].astype(int)).sum()
        accounts[name] = Account(name, None, ObservedTable.from_lifetimes(lifetimes.select(rows)), balances)
    found = Accounts("assets", accounts, window and window.last, records.rows_used, records.skipped, tuple(warnings))
    return replace(found, counts_units=cost is None, money=money_unit(records.table, cost or ""))


def _cost_column(records: Records) -> str | None:
    amount = column_for(records.table, role.AMOUNT)
    is_money = amount and (role.AMOUNT.match(amount) > WEAK or records.table.states(role.AMOUNT))
    return amount if is_money else records.columns.get(role.COST)


def _wide_columns(table: Table, columns: Columns, kind: Kind) -> dict[str, int]:
    return transaction_columns(table) if role.TRANSACTION in ROLES[kind] and role.TRANSACTION not in columns else {}


def _vintage_rows(log: RowLog, columns: Columns, kind: Kind, as_of: int | None) -> pd.DataFrame:
    table, wide = log.table, _wide_columns(log.table, columns, kind)
    dates = [part for part in (role.VINTAGE, role.YEAR) if part in ROLES[kind]]
    columns.require(table, *(dates if wide else ROLES[kind][1:]))
    rows = pd.DataFrame({part.name: read_years(table, columns[part]).values for part in dates})
    weigh_money(log, list(wide or [columns[role.AMOUNT]]), columns[dates[0]], rows.notna().all(axis=1).to_numpy())
    for part in dates:
        years = rows[part.name].to_numpy()
        is_a_year = (years >= _EARLIEST) & (years <= _LATEST)
        log.reject(~is_a_year, f"the {part.name} is missing or cannot be read", columns[part])
        log.reject(years > (as_of or np.inf), Note(f"dated after {as_of}, so it is a plan"), columns[part])
    if kind == "plant ledger":
        log.reject((rows["year"] < rows["vintage"]).to_numpy(), "the year is before the vintage", columns[role.YEAR])
    if wide:
        amounts = {header: numbers_or_blank(log, header, "an amount is not a number") for header in wide}
        return pd.concat([rows.assign(amount=amounts[each], kind=wide[each]) for each in wide]).dropna(subset="amount")
    rows["amount"] = require_numbers(log, columns[role.AMOUNT], "the amount")
    if role.TRANSACTION in ROLES[kind]:
        rows["kind"] = read_kinds(log, columns[role.TRANSACTION])
    return rows
