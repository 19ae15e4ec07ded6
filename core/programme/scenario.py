"""What one budget buys: the plan, the bound on any plan, worst first, and the range over the condition model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife.core.common import Z_95, Floats, Progress, no_progress
from spanlife.core.programme.bound import LinearProgramme, Target
from spanlife.core.programme.plan import Futures, Plan
from spanlife.core.programme.priorities import priorities
from spanlife.core.programme.problem import Problem
from spanlife.core.programme.worst_first import Course, worst_first

_CURVE_POINTS = 13


@dataclass(frozen=True, eq=False)
class Scenario:
    budgets: Floats
    plan: Plan
    futures: Futures
    otherwise: tuple[Futures, ...]
    """The same plan at the ends of the condition model's range."""
    works: pd.DataFrame
    best_possible: float
    worst_first: Course

    @property
    def share_poor(self) -> Floats:
        return np.asarray(self.futures.share_poor.mean(axis=0))

    @property
    def mean_share_poor(self) -> float:
        return float(self.share_poor.mean())

    @property
    def mean_range(self) -> tuple[float, float]:
        """Over the condition model's range."""
        means = [float(each.share_poor.mean()) for each in (self.futures, *self.otherwise)]
        return min(means), max(means)

    @property
    def band(self) -> tuple[Floats, Floats]:
        """By year: the model's range and 95 % of chance, combined as independent errors."""
        means = np.array([each.share_poor.mean(axis=0) for each in (self.futures, *self.otherwise)])
        chance = Z_95 * self.futures.share_poor.std(axis=0, ddof=1)
        below, above = (np.hypot(end - means[0], chance) for end in (means.min(axis=0), means.max(axis=0)))
        return (means[0] - below).clip(0), (means[0] + above).clip(None, 1)


def plan_for(
    programme: LinearProgramme,
    budgets: Floats,
    others: Sequence[Problem] = (),
    target: Target | None = None,
    progress: Progress = no_progress,
) -> Scenario:
    """With a `target`, the plan puts meeting it before the mean."""
    problem, best = programme.problem, programme.best(budgets)
    guide = programme.best(budgets, target) if target else best
    allowance = budgets
    if problem.carries_over:  # it saves where the bound does, and never runs ahead of the money
        allowance = np.diff(np.minimum(guide.spent.cumsum(), budgets.cumsum()), prepend=0)
    plan = Plan(problem, priorities(problem, guide.money_price, guide.poor_price), allowance)
    futures, otherwise = plan.simulate(None, progress), tuple(plan.simulate(each, progress) for each in others)
    usual = worst_first(problem, budgets)
    return Scenario(budgets, plan, futures, otherwise, plan.works(futures), best.mean_share_poor, usual)


class LifeCycle(NamedTuple):
    """Present values, with the first year undiscounted."""

    corrective: float
    """Of restoring every asset once it is poor."""
    preventive: float
    """The least that keeps every year's share poor as low."""


def life_cycle(programme: LinearProgramme, discount_rate: float) -> LifeCycle:
    horizon = programme.problem.horizon
    waiting, values = (
        worst_first(programme.problem, np.full(horizon, np.inf)),
        (1 + discount_rate) ** -np.arange(float(horizon)),
    )
    corrective = float(values @ waiting.spent)
    return LifeCycle(corrective, min(programme.least_cost(waiting.share_poor, values) or corrective, corrective))


def outcome_by_budget(programme: LinearProgramme, largest: float, progress: Progress = no_progress) -> pd.DataFrame:
    """The mean share poor at level budgets, from the least that pays for the committed work."""
    problem, rows = programme.problem, []
    smallest = problem.committed_costs.max()
    for done, budget in enumerate(np.linspace(smallest, max(largest, 2 * smallest), _CURVE_POINTS)):
        progress(done / _CURVE_POINTS)
        budgets = np.full(problem.horizon, budget)
        rows.append((budget, programme.best(budgets).mean_share_poor, worst_first(problem, budgets).share_poor.mean()))
    return pd.DataFrame(rows, columns=["budget", "best", "worst_first"])
