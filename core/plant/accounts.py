"""The accounts of one set of books, made from their entries."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from spanlife.core.common import InputError, plural
from spanlife.core.plant.account import Account
from spanlife.core.plant.history import roll_forward
from spanlife.core.plant.ready_table import ready_table
from spanlife.core.plant.simulated_record import yearly_totals
from spanlife.core.remarks import Answer, Skipped

Kind = Literal["plant ledger", "life table", "balances", "yearly totals", "assets"]
MOST_ACCOUNTS = 1000


@dataclass(frozen=True, eq=False)
class Accounts:
    kind: Kind
    by_name: dict[str, Account]
    last_year: int | None
    rows_used: int
    skipped: tuple[Skipped, ...]
    warnings: tuple[str, ...]
    counts_units: bool = False
    """The balances are numbers of assets, for want of a cost."""
    money: tuple[str | None, float] = (None, 1)
    """Amounts stay in the file's unit, such as thousands."""

    def pick(self, name: str | None) -> Account:
        """The first account, if none is named."""
        if name is not None and name not in self.by_name:
            raise InputError(f"There is no account {name!r}. The accounts: {', '.join(list(self.by_name)[:20])}.")
        return self.by_name[name or next(iter(self.by_name))]

    def answer(self) -> Answer:
        """The area under the observed curves, which is the life where they run to zero; or else the balance."""
        each = self.by_name.values()
        curves = [points for account in each if (table := account.life_table()) and (points := table.points())]
        counted = plural(len(each), "account")
        if curves:
            life = float(np.mean([points.surviving @ points.width for points in curves]))
            return Answer(life, f"{counted}, with an observed life of {life:,.1f} years", counted)
        total = sum(float(account.given_balances.sum()) for account in each if account.given_balances is not None)
        return Answer(total, f"{counted}, costing {total:,.0f}", counted)


def build_accounts(kind: Kind, rows: pd.DataFrame) -> tuple[dict[str, Account], int | None]:
    """The accounts by name, and the books' last year.

    Each row has its `account`, and what its kind of books gives, such as vintage, year and amount.
    """
    if rows.empty:
        raise InputError("The table holds no amounts.")
    if rows["account"].nunique() > MOST_ACCOUNTS:
        raise InputError(f"The file has {rows['account'].nunique():,} accounts; the limit is {MOST_ACCOUNTS:,}.")
    last_year = int(rows["year"].max()) if "year" in rows else None

    def account(name: str, part: pd.DataFrame) -> Account:
        if kind == "yearly totals":
            return Account(name, totals=yearly_totals(part, name))
        if last_year:
            return Account(name, roll_forward(part, last_year, name))
        if kind == "balances":
            return Account(name, given_balances=part.groupby(part["vintage"].astype(int))["amount"].sum())
        return Account(name, given_table=ready_table(name, part.sort_values("age")))

    by_name = {name: account(name, part) for name, part in rows.groupby("account", observed=True)}
    return by_name, last_year
