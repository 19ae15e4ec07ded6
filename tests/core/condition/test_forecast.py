import numpy as np
import pytest
from scipy import linalg
from support.grades import GRADES, RATES, YEARS, as_inspections, inspected, long_form, read

from spanlife.core.condition.budget import Upkeep
from spanlife.core.condition.chain import Chain
from spanlife.core.condition.fitting import chain_of
from spanlife.core.condition.forecast import Forecast, Stock, back_test


def test_a_stock_that_never_gets_poor_needs_no_budget():
    found = read(long_form(YEARS, np.minimum(GRADES, 1)))
    forecast = Forecast(Stock.at(found, 2030), chain_of(found))
    assert Upkeep(forecast, forecast).budget_for(0, 20) < 1e-3


def test_the_back_test_passes_a_steady_stock_and_catches_a_drive_on_repairs():
    years, grades = inspected(np.random.default_rng(2), 2000, 6)
    assert not back_test(read(long_form(years, grades).query("inspected < 2022"))).missed
    assert back_test(
        read(long_form(years, np.where(years > 2016, grades % 2, grades)).query("inspected < 2022"))
    ).missed


def test_the_budget_against_assets_simulated_one_by_one():
    rng, matrix = np.random.default_rng(3), np.triu(RATES)
    chain = Chain(3, np.log([1 / 12, 1 / 25, 0.01, 0.06, 0.02]), np.eye(5), 0, 0)
    state, costs = rng.choice(3, 40_000, p=[0.5, 0.4, 0.1]), rng.lognormal(0, 0.5, 40_000)
    stock = Stock.at(as_inspections(np.full((len(state), 1), 2024), state), 2024)
    upkeep = Upkeep(Forecast(stock, chain), Forecast(stock, chain, costs))
    budget, step = upkeep.budget_for(0.06, 15), linalg.expm(matrix - np.diag(matrix.sum(axis=1))).cumsum(axis=1)
    for _ in range(15):
        state = (rng.random((len(state), 1)) > step[state, :-1]).sum(axis=1)
        poor = rng.permutation(np.flatnonzero(state == 2))
        state[poor[costs[poor].cumsum() <= budget]] = 0
    assert np.mean(state == 2) == pytest.approx(0.06, abs=0.005)
