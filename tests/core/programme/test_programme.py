"""The bound and the plan, against an exact dynamic programme over every state of a tiny stock."""

from functools import cache
from itertools import product

import numpy as np
import pytest
from support.programmes import TREATMENTS, random_problem

from spanlife.core.programme.bound import LinearProgramme, Target
from spanlife.core.programme.scenario import life_cycle, plan_for
from spanlife.core.programme.worst_first import worst_first


def best_policy(problem, budget):
    """The least mean share poor of any rule that sees every grade each year and never overspends."""
    assets, decay = range(len(problem.size)), problem.decay[0, 0]

    @cache
    def poor_from(year, grades):
        if year == problem.horizon:
            return 0.0
        options = [
            [(grade, 0), *((t.target, t.unit_cost) for t in TREATMENTS if t.source == grade)] for grade in grades
        ]
        return min(
            after(year, tuple(grade for grade, _ in works))
            for works in product(*options)
            if problem.size @ [cost for _, cost in works] <= budget
        )

    @cache
    def after(year, grades):
        return sum(
            np.prod(decay[grades, ends]) * (problem.weight @ np.equal(ends, 2) + poor_from(year + 1, ends))
            for ends in product(range(3), repeat=len(assets))
        )

    return poor_from(0, tuple(problem.grade)) / problem.horizon


@pytest.mark.parametrize("seed", range(6))
def test_no_policy_for_whole_assets_beats_the_bound(seed):
    rng = np.random.default_rng(seed)
    problem = random_problem(rng, assets=4, horizon=5)
    budget = rng.uniform(0.2, 1.2) * problem.size.max() * problem.unit_costs.max()
    assert LinearProgramme(problem).best(np.full(5, budget)).mean_share_poor <= best_policy(problem, budget) + 1e-9


@pytest.mark.parametrize("budget", [0, 1e12])
def test_the_bound_is_exact_where_money_decides_nothing(budget):
    problem = random_problem(np.random.default_rng(1), assets=4, horizon=5)
    bound = LinearProgramme(problem).best(np.full(5, float(budget))).mean_share_poor
    assert bound == pytest.approx(best_policy(problem, budget), abs=1e-8)


@pytest.mark.parametrize("seed", range(8))
def test_no_year_overspends_and_more_money_never_raises_the_bound(seed):
    rng = np.random.default_rng(seed)
    problem = random_problem(rng, assets=150, horizon=12, by_traffic=seed % 2, carries_over=seed % 4 > 1)
    programme, budgets = LinearProgramme(problem), rng.uniform(0, 0.05, 12) * problem.size.sum() * 3500
    scenario = plan_for(programme, budgets)
    listed = np.bincount(scenario.works["year"], scenario.works["cost"], 12)
    for spent in (*scenario.futures.spent.sum(axis=2), listed, scenario.worst_first.spent):
        over = (spent - budgets).cumsum() if problem.carries_over else spent - budgets
        assert over.max() < 1e-9 * budgets.max()
    assert scenario.works["asset"].is_unique
    assert programme.best(budgets + rng.uniform(0, 0.5, 12) * budgets).mean_share_poor <= scenario.best_possible + 1e-9
    assert scenario.best_possible <= scenario.worst_first.share_poor.mean() + 1e-3


def test_the_plan_of_a_large_stock_comes_close_to_the_bound():
    problem = random_problem(np.random.default_rng(0), assets=2000, horizon=30)
    scenario = plan_for(LinearProgramme(problem), np.full(30, 0.006 * problem.size.sum() * 3500))
    assert scenario.mean_share_poor == pytest.approx(scenario.best_possible, rel=0.03)


def test_the_least_budget_meets_the_target_and_less_does_not():
    programme, target = LinearProgramme(random_problem(np.random.default_rng(2), 300, 20)), Target(0.1, 7)
    least = programme.least_budget(target)

    def has_priced_the_target(budget):
        return (programme.best(np.full(20, budget), target).poor_price > 1 / 20 + 1e-9).any()

    # `best` drops a target that the money cannot meet.
    assert has_priced_the_target(1.001 * least)
    assert not has_priced_the_target(0.999 * least)
    assert programme.least_budget(Target(1e-6, 7)) is None


def test_waiting_for_poor_costs_what_a_plain_recursion_gives():
    problem = random_problem(np.random.default_rng(3), 100, 15)
    sizes, cost = np.bincount(problem.grade, problem.size, 3), 0.0
    for year in range(15):
        cost += 3500 * sizes[2] / 1.03**year
        sizes = np.array([sizes[0] + sizes[2], sizes[1], 0]) @ problem.decay[0, 0]
    found = life_cycle(LinearProgramme(problem), 0.03)
    assert found.corrective == pytest.approx(cost)
    assert found.preventive <= found.corrective
    assert worst_first(problem, np.zeros(15)).spent.sum() == 0
