import itertools

import numpy as np
import pytest
from scipy import integrate, linalg, optimize
from support.grades import as_inspections, stock_with

from spanlife.core.common import InputError
from spanlife.core.condition.budget import budget_range
from spanlife.core.condition.chain import PARTS, Chain, generator
from spanlife.core.condition.exponentials import exponentials
from spanlife.core.condition.fitting import fit_condition
from spanlife.core.condition.forecast import Forecast, Stock
from spanlife.core.condition.likelihood import Histories

RATES = [0.09, 0.05, 0.01, 0.06, 0.02, 0.003, 0.004, 0.05]
WHOLE = Chain(3, np.r_[np.log(RATES), 0.8, np.log(0.04), -0.2, -1.5], np.eye(12) / 1e4, 0, 1, PARTS)


def test_exponentials_agree_with_scipy():
    matrices = generator(np.array(RATES), 3, True) * np.array([0, 0.1, 7, 900])[:, None, None]
    assert exponentials(matrices) == pytest.approx(linalg.expm(matrices), abs=1e-10)


def test_the_likelihood_is_the_sum_over_every_path_of_true_grades_and_its_slopes_are_right():
    found = stock_with(np.random.default_rng(0), 60, 0.05, 0.8, 0.1, visits=3)
    found.assets["built"] = 1990
    histories, shown_as, total = Histories(found, PARTS, None, None), WHOLE.shown_as(), 0
    steps = WHOLE.transitions(np.array([10.0, 13.0]), np.array([3.0, 3.0]))
    for asset in range(60):
        shown = [*found.state[found.asset == asset], 3][:3]
        total += np.log(
            sum(
                np.append(WHOLE.first_shares, 0)[path[0]]
                * shown_as[path, shown].prod()
                * steps[range(len(path) - 1), path[:-1], path[1:]].prod()
                for path in itertools.product(range(4), repeat=len(shown))
            )
        )
    value, slopes = histories.log_likelihood(WHOLE)
    assert value == pytest.approx(total)
    numeric = optimize.approx_fprime(WHOLE.parameters, lambda x: histories.log_likelihood(WHOLE.with_parameters(x))[0])
    assert slopes == pytest.approx(numeric, abs=1e-4)


def test_with_age_the_years_to_poor_are_those_of_the_differential_equation():
    def change(age, shares):
        first, second = np.array(RATES[:2]) * (age / 30) ** 0.8 * shares[:2]
        return [-first, first - second, shares[0] + shares[1]]

    solved = integrate.solve_ivp(change, (0, 400), [1, 0, 0], rtol=1e-9, atol=1e-12, dense_output=True)
    assert WHOLE.years_in(slice(None)).value == pytest.approx(solved.y[2, -1], rel=1e-5)
    assert WHOLE.curve().survival(40) == pytest.approx(solved.sol(40)[:2].sum(), rel=1e-3)


@pytest.mark.parametrize(
    ("truth", "parts"),
    [
        ({}, ()),
        ({"misgrading": 0.05}, ("misgrading",)),
        ({"age_power": 1.0}, ("age",)),
        ({"leaving": 0.1}, ("gone",)),
        ({"misgrading": 0.05, "age_power": 1.0, "leaving": 0.1}, PARTS),
    ],
)
def test_the_parts_that_made_a_stock_are_taken_and_its_rates_come_back(truth, parts):
    chain = fit_condition(stock_with(np.random.default_rng(1), 3000, **truth)).chain
    assert chain.parts == parts
    assert chain.rates[:2] == pytest.approx([1 / 12, 1 / 25], rel=0.15)
    assert chain.misgrading == pytest.approx(truth.get("misgrading", 0), abs=0.01)
    assert chain.age_power == pytest.approx(truth.get("age_power", 0), abs=0.2)


def test_a_forecast_with_age_meets_what_then_happens():
    found = stock_with(np.random.default_rng(2), 6000, age_power=1.0, visits=9)
    forecast = Forecast(Stock.at(found, 2009), fit_condition(found, last=2009).chain)
    poor = (found.state[found.time == 2024] == 2).sum()
    assert forecast.by_grade(15, True)[-1, -1] == pytest.approx(poor, rel=0.08)
    plain = Forecast(Stock.at(found, 2009), fit_condition(found, (), last=2009).chain)
    assert plain.by_grade(15, True)[-1, -1] < 0.9 * poor
    assert forecast.by_grade(15, True).sum(axis=1) == pytest.approx(6000)


def test_the_budgets_range_spans_a_change_in_wear_between_the_halves():
    rng = np.random.default_rng(3)
    drops = rng.random((3000, 9)) < np.where(np.arange(9) <= 4, 0.16, 0.05)
    found = as_inspections(np.tile(2000 + 2 * np.arange(9), (3000, 1)), np.minimum(drops.cumsum(axis=1), 2))
    model = fit_condition(found, ())
    forecast = Forecast(Stock.at(found, 2016), model.chain)
    budget = budget_range(model, forecast, forecast, 0.2, 20)
    assert list(budget.by_half) == [(2000, 2008), (2008, 2016)]
    assert 2 * budget.low < budget.high == budget.by_half[2000, 2008]


def test_no_repair_is_fitted_where_no_poor_asset_was_seen_again():
    grades = np.minimum((np.random.default_rng(4).random((500, 6)) < 0.3).cumsum(axis=1), 2)
    grades[:, 1:][grades[:, :-1] == 2] = -1
    chain = fit_condition(as_inspections(np.tile(2000 + 2 * np.arange(6), (500, 1)), grades), ()).chain
    assert not chain.knows_upkeep
    assert chain.rates[3:].max() < 1e-7


def test_a_part_that_the_data_cannot_carry_is_refused_by_name():
    with pytest.raises(InputError, match="three inspections"):
        fit_condition(stock_with(np.random.default_rng(0), 100, visits=2), ("misgrading",))
