"""Suggested factors are the ones that matter, and choosing them does not flatter the back-test."""

import numpy as np
import pandas as pd
import pytest
from support.data import records

from spanlife.core.life.holdout import split_year
from spanlife.core.reading.ledgers.factors import read_factors, suggested_columns
from spanlife.core.risk.analysis import analyse_risk
from spanlife.core.risk.back_test import back_test_risk, choosing_half
from spanlife.core.risk.factors import FactorOptions
from spanlife.core.risk.suggestion import suggest_factors


def ledger(seed, effect, size=1500):
    """With thirty columns of noise, and one that is written only once an asset has gone."""
    rng = np.random.default_rng(seed)
    built, salt = rng.integers(1930, 2000, size), rng.normal(size=size).round(2)
    gone = built + np.ceil(90 * rng.weibull(2.5, size) * np.exp(-effect * salt / 2.5))
    frame = pd.DataFrame({"built": built, "removed": np.where(gone <= 2020, gone, np.nan), "salt": salt})
    frame = frame.assign(**{f"q{number}": rng.normal(size=size).round(2) for number in range(30)})
    frame["contractor"] = np.where(gone <= 2020, "Wreckers", "")
    return records(frame[~(frame["removed"] < 2000)].to_csv(index=False))


def test_the_factor_that_matters_comes_first_and_one_that_tells_all_is_left_out():
    found = suggested_columns(ledger(0, effect=1.2), None)
    assert found[0] == "salt"
    assert "contractor" not in found


def test_noise_is_seldom_suggested():
    assert sum(bool(suggested_columns(ledger(seed, effect=0), None)) for seed in range(8)) <= 2


def test_the_choice_never_sees_the_assets_on_which_it_is_tested():
    given = ledger(0, effect=1.2)
    factors = read_factors(given, None, FactorOptions(factors=["salt"]))
    half, lives = choosing_half(factors.pieces), given.lifetimes
    risks = analyse_risk(factors)
    later = lives.is_removed & (given.ledger.removed > split_year(given))
    assert back_test_risk(risks, were_suggested=True).removed == pytest.approx((later & ~half).sum())

    # On the other half, the column now says the opposite.
    (salt,) = factors.values
    turned = salt._replace(name="turned", numbers=salt.numbers * np.resize(np.where(half, 1, -1), len(salt.numbers)))
    assert suggest_factors(factors.pieces, [turned]) == ["turned"]
