import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support.data import EXAMPLES, ledger_csv, records, windowed_ledger

from spanlife.core.api import plan_renewal
from spanlife.core.common import InputError
from spanlife.core.life.distributions import Weibull
from spanlife.core.life.iowa import iowa_curves
from spanlife.core.life_model import Basis
from spanlife.core.reading.ledgers.costs import Costs
from spanlife.core.renewal.back_test import back_test
from spanlife.core.renewal.plan import level_budget


def inventory(built, cost=None):
    cost = [1] * len(built) if cost is None else cost
    return records("built,cost\n" + "".join(f"{year},{price}\n" for year, price in zip(built, cost, strict=True)))


def test_exponential_lives_give_a_poisson_process():
    plan = plan_renewal(inventory(np.arange(1900, 2000).repeat(3)), 2020, 40, Weibull(1, 25))
    assert plan.counts.expected[:-1] == pytest.approx(12, rel=1e-3)
    assert plan.counts.total[1:] == pytest.approx(stats.poisson(480).ppf([0.05, 0.95]), abs=2)
    assert (np.median(plan.counts.low), np.median(plan.counts.high)) == tuple(stats.poisson(12).ppf([0.05, 0.95]))


@pytest.mark.parametrize(
    "curve", [Weibull(2.1, 39.5), Weibull(0.8, 8), iowa_curves()["R3"].at_life(45)], ids=["ageing", "young", "iowa"]
)
def test_against_direct_simulation(curve):
    rng, futures, horizon = np.random.default_rng(0), 4000, 60
    built, cost = rng.integers(1960, 2021, 150), rng.lognormal(3, 0.6, 150).round(2)
    age = 2020 - built + 0.5
    time = curve.quantile(1 - curve.survival(age) * rng.random((futures, 150))) - age
    counts, money = np.zeros((2, futures, horizon))
    while (due := np.nonzero(time < horizon))[0].size:
        np.add.at(counts, (due[0], time[due].astype(int)), 1)
        np.add.at(money, (due[0], time[due].astype(int)), cost[due[1]])
        time[due] += curve.quantile(rng.random(len(due[0])))
    plan = plan_renewal(inventory(built, cost), 2020, horizon, curve)
    for forecast, simulated in ((plan.counts, counts), (plan.spending, money)):
        assert forecast.expected[:-1] == pytest.approx(simulated.mean(axis=0), rel=0.05)
        totals = simulated.sum(axis=1)
        assert forecast.total == pytest.approx((totals.mean(), *np.quantile(totals, [0.05, 0.95])), rel=0.012)
        inside = (simulated >= forecast.low[:-1]) & (simulated <= forecast.high[:-1])
        assert 0.87 < inside.mean() < 0.97


def test_a_square_curve_is_the_fixed_age_plan_and_the_overdue_go_at_once():
    plan = plan_renewal(inventory([1950, 2012, 2015, 2015]), 2020, 22, iowa_curves()["SQ"].at_life(10))
    due = {2021: 1, 2022: 1, 2025: 2, 2031: 1, 2032: 1, 2035: 2, 2041: 1, 2042: 1}
    expected = [due.get(year, 0) for year in plan.years]
    assert plan.counts.expected[:-1] == pytest.approx(expected, abs=1e-6)
    assert plan.at_fixed_age(10, plan.stock.count).tolist() == expected
    assert "1 asset" in " ".join(plan.warnings)
    assert plan.outlook(3)["chance"].tolist() == [1, 1, 0, 0]


def test_with_the_fits_uncertainty_back_tests_cover_about_90_percent():
    rng, covered = np.random.default_rng(1), []
    for _ in range(60):
        ledger = records(ledger_csv(*windowed_ledger(rng, 900, first=2005)), first_year=2005, last_year=2024)
        test = back_test(ledger, Basis(), 2007)
        covered.append(test.forecast.total.low <= test.actual.sum() <= test.forecast.total.high)
    assert np.mean(covered) == pytest.approx(0.9, abs=0.09)


def test_groups_add_up_and_a_unit_cost_equals_its_cost_column():
    ledger = records((EXAMPLES / "simulated-bridges.csv").read_bytes())
    grouped = plan_renewal(ledger, 2024, 30, group="material")
    by_size = plan_renewal(
        ledger, 2024, 30, group="material", costs=Costs(unit_cost=4000, size_column="deck area (m2)")
    )
    assert by_size.spending.expected == pytest.approx(grouped.spending.expected)
    assert grouped.outlook(1)["chance"].sum() == pytest.approx(grouped.counts.expected[0], rel=1e-3)


def test_the_level_budget_is_an_annuity():
    assert level_budget(np.array([0, 121.0]), 0.1) == pytest.approx((100, 100 * 0.1 / (1 - 1.1**-2)))


def test_no_removals_and_no_curve():
    with pytest.raises(InputError, match="assumed curve"):
        plan_renewal(inventory([1970, 1980]), 2020, 10)


def test_a_group_with_few_removals_keeps_its_own_long_life():
    rng = np.random.default_rng(0)
    built, stone = rng.integers(1950, 2025, 1600), np.arange(1600) < 800
    removed = np.floor(built + 0.5 + np.where(stone, 300, 55) * rng.weibull(3, 1600))
    frame = pd.DataFrame({"built": built, "removed": np.where(removed <= 2024, removed, np.nan), "stone": stone})
    found = records(frame[removed >= 2005].to_csv(index=False), first_year=2005, last_year=2024)
    steel, quiet = plan_renewal(found, 2024, 10, group="stone").parts
    assert quiet.curve.shape == pytest.approx(steel.curve.shape, rel=0.05)
    assert steel.curve.scale == pytest.approx(55, rel=0.05)
    assert 200 < quiet.curve.scale < 450


def test_the_limits_of_spending_with_one_dear_asset_match_direct_simulation():
    rng, curve = np.random.default_rng(0), Weibull(3, 70)
    built, cost = np.append(rng.integers(1950, 2020, 900), 1975), np.append(rng.uniform(200, 900, 900), 150_000)
    age = 2020.5 - built
    goes = rng.random((5000, len(built))) > curve.survival_from(age, age + 1)
    spending = plan_renewal(inventory(built, cost), 2020, 1, curve).spending
    assert (spending.low[0], spending.high[0]) == pytest.approx(np.quantile(goes @ cost, [0.05, 0.95]), rel=0.15)
