"""Curve sets for plant accounts, and the renewal plan. These have no peer."""

from functools import partial

import numpy as np
from benchmarks.measure import growth, timed
from support.data import EXAMPLES, ledger_csv, records, table, windowed_ledger

from spanlife.core.api import plan_renewal
from spanlife.core.life.iowa import iowa_curves
from spanlife.core.plant.account_fit import Bands, fit_account, fit_accounts
from spanlife.core.reading.plant.accounts import read_accounts


def planning(size):
    ledger = records(ledger_csv(*(column[:size] for column in windowed_ledger(np.random.default_rng(0), 2 * size))))
    return partial(plan_renewal, ledger, 2024, 100)


def run():
    accounts = read_accounts(table((EXAMPLES / "simulated-plant.csv").read_bytes()))
    each = list(accounts.by_name.values())
    slowest = max(
        timed(lambda account=account: fit_account(account, Bands(), iowa_curves()).leaders)[0] for account in each
    )
    print(f"All curve sets and forms on one account, the slowest of six: {slowest:.3g} s (target 0.2)")

    def fitting(count):
        return partial(fit_accounts, [each[n % 6] for n in range(count)], Bands(), iowa_curves())

    growth("Ten accounts", fitting, 10)
    print(f"Renewal of 620,000 assets over 100 years, with the fit: {timed(planning(620_000))[0]:.3g} s (target 1)")
    growth("Renewal", planning, 620_000)
