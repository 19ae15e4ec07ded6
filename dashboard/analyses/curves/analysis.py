"""Survivor curves for the study's plant accounts, and the depreciation that follows from one."""

from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd
from pydantic import Field

from spanlife.core.common import InputError, Settings
from spanlife.core.life.choice import CurveChoice
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.plant.account_fit import AccountFit, Bands, fit_account, fit_accounts
from spanlife.core.plant.accounts import Accounts, Kind, accounts_from, accounts_of, read_accounts
from spanlife.core.plant.depreciation import Depreciation, DepreciationTerms, depreciate
from spanlife.core.plant.own_set import OwnCurve, own_set
from spanlife.core.remarks import prefixed
from spanlife.dashboard.inputs.curve.source import chosen_curve, curve_set
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.study.workbench import Workbench

EXAMPLE = "simulated-plant.csv"
BALANCES = "balances"
"""The slot of the balances that go with a ready life table."""
TIED_SETTINGS = ("curves", "curves-put-by", "ran.curves")


class Options(Settings):
    source: Literal["plant", "ledger"] = "plant"
    kind: Kind | None = None
    group: str | None = None
    """Splits the asset ledger into accounts."""
    account: str | None = None
    bands: Bands = Bands()
    curve: CurveChoice = CurveChoice()
    fitted: str | None = None
    """With a fitted curve: the family whose best is carried forward. By default Iowa."""
    weight: float | None = Field(None, gt=0, lt=1)
    own_curves: int = Field(3, ge=1, le=33)
    paper_accounts: bool = False
    gallery: str = "R"
    year: int | None = Field(None, ge=1700, le=2200)
    terms: DepreciationTerms = DepreciationTerms()
    pool_accounts: bool = False
    """Depreciate all accounts together."""


@dataclass(frozen=True)
class Outcome:
    """The chosen account is fitted at once; work on all accounts waits until it is asked for."""

    bench: Workbench
    options: Options
    accounts: Accounts
    fit: AccountFit
    picked: SurvivalCurve | None
    example: str | None

    @property
    def curve(self) -> SurvivalCurve | None:
        """The one that depreciation follows."""
        if self.picked or not self.fit.iowa:
            return self.picked
        leaders = self.fit.leaders if self.options.fitted else []
        return next((found.curve for found in leaders if found.family == self.options.fitted), self.fit.iowa[0].curve)

    @property
    def warnings(self) -> list[str]:
        return [*self.accounts.warnings, *curve_set(self.bench)[1]]

    def all_fits(self) -> tuple[AccountFit, ...]:
        arguments = (self.accounts, self.options.bands, curve_set(self.bench)[0])
        return self.bench.call("all accounts", fit_accounts, *arguments, label="Fitting every account")

    def own_set(self) -> list[OwnCurve]:
        return self.bench.call("own set", own_set, self.all_fits(), self.options.own_curves)

    def depreciation(self) -> tuple[Depreciation, list[str]]:
        last, notes = self.accounts.last_year, list[str]()
        year = self.options.year or last
        pooled = list(self.accounts.by_name.values()) if self.options.pool_accounts else [self.fit.account]
        if self.accounts.kind == "life table" and BALANCES in self.bench.study.uploads:
            given = self.bench.call(BALANCES, read_accounts, self.bench.table(BALANCES), "balances")
            pooled = [given.pick(None if len(given.by_name) == 1 else self.fit.account.name)]
            notes += prefixed("Balances", given.warnings)
        if not any(account.history or account.given_balances is not None for account in pooled):
            raise InputError("Depreciation needs the surviving cost of each vintage. Upload balances by vintage.")
        if self.curve is None or year is None:
            raise InputError(f"Depreciation needs a {'study year' if self.curve else 'curve'}. Choose one.")
        balances = [account.balances(year) for account in pooled]
        if self.options.pool_accounts:
            notes += [warning for account in pooled if account.history for warning in account.history.warnings]
        if self.accounts.counts_units:
            notes.append("No cost column was recognised, so each asset counts as 1: the sums are assets, not money.")
        if len(pooled) > 1:
            notes.append(
                f"All {len(pooled)} accounts are depreciated together on one curve. Name an account to take it alone."
            )
        if last and year != last and (year > last or self.accounts.kind == "assets"):
            notes.append(f"The balances are those at the end of {last}, aged to {year}.")
        result = depreciate(pd.concat(balances).groupby(level=0).sum(), self.curve, year, self.options.terms)
        return result, [*notes, *result.warnings]


def uses_ledger(bench: Workbench) -> bool:
    return bench.study.settings.get("curves", {}).get("source") == "ledger" and bool(ledger.slots(bench.study))


def accounts(bench: Workbench) -> Accounts:
    settings = bench.study.settings.get("curves", {})
    if uses_ledger(bench):
        return bench.call("accounts", accounts_of, ledger.records(bench), settings.get("group"))
    kind = Options.parse({"kind": settings.get("kind")}).kind
    return bench.call("plant", accounts_from, bench.tables_or_example("plant", EXAMPLE), kind)


def run(bench: Workbench) -> Outcome:
    options, found = bench.study.options("curves", Options), accounts(bench)
    fit = bench.call("account", fit_account, found.pick(options.account), options.bands, curve_set(bench)[0])
    own = uses_ledger(bench) or "plant" in bench.study.uploads
    example = None if own else "A simulated plant ledger of six accounts. No figure in it is real."
    return Outcome(bench, options, found, fit, chosen_curve(bench, "curves", options.curve), example)


def settings(bench: Workbench) -> dict[str, Any]:
    source = ledger.settings(bench, ledger.NIIGATA) if uses_ledger(bench) else bench.reading("plant", BALANCES)
    return bench.study.options("curves", Options).model_dump(mode="json") | source
