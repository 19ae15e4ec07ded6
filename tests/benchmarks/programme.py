"""A works programme: a changed budget, growth with the stock, and the plan's gap to the bound."""

from functools import partial

import numpy as np
from benchmarks.measure import growth, timed
from support.programmes import random_problem

from spanlife.core.programme.bound import LinearProgramme
from spanlife.core.programme.plan import Plan
from spanlife.core.programme.priorities import priorities
from spanlife.core.programme.scenario import plan_for

YEARS = 50


def _budgets(problem, share):
    return np.full(YEARS, share * problem.size.sum() * problem.unit_costs.max())


def planning(assets):
    """With the plan simulated again at both ends of a condition model's range, as on the page."""
    problem = random_problem(np.random.default_rng(0), assets, YEARS)
    return partial(plan_for, LinearProgramme(problem), _budgets(problem, 0.004), [problem, problem])


def by_benefit_over_cost(problem, budgets):
    """Each year ranks jobs by the poor years that they avoid for their cost, as if no later work were done."""
    ranking = priorities(problem, np.full(YEARS, 1e9), np.full(YEARS, 1 / YEARS))
    return Plan(problem, ranking, budgets).simulate().share_poor.mean()


def run():
    print(f"A changed budget, 5,000 assets over {YEARS} years: {timed(planning(5000))[0]:.3g} s")
    growth("Works programme", planning, 62_000)
    gaps = []
    for seed, share in np.ndindex(4, 3):
        problem = random_problem(np.random.default_rng(seed), 5000, YEARS)
        budgets = _budgets(problem, 0.002 * (1 + share))
        scenario = plan_for(LinearProgramme(problem), budgets)
        means = scenario.mean_share_poor, by_benefit_over_cost(problem, budgets)
        gaps.append(100 * (np.array(means) / scenario.best_possible - 1))
    for name, own in zip(("The plan", "Benefit over cost"), np.transpose(gaps), strict=True):
        print(f"{name}, above the bound in {len(own)} cases: median {np.median(own):.1f} %, most {own.max():.1f} %")
