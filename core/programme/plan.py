"""A programme for whole assets under a hard budget: its simulated course, and its list of works."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife.core.common import Floats, Ints, Progress, no_progress
from spanlife.core.programme.kernels import a_year_passes, choose_works
from spanlife.core.programme.priorities import Priorities
from spanlife.core.programme.problem import Problem

LISTED_YEARS = 10
# So many assets over all futures put the mean share poor within about 0.3 % of itself.
_SIMULATED_ASSETS, _FEWEST_FUTURES, _MOST_FUTURES = 100_000, 4, 80


class Futures(NamedTuple):
    """The first two axes are futures and years."""

    share_poor: Floats
    spent: Floats
    """By treatment."""
    spent_as_known: Floats
    """On assets that are still in today's grade."""
    poor_size: Floats


@dataclass(frozen=True, eq=False)
class Plan:
    problem: Problem
    priorities: Priorities
    allowance: Floats
    """What each year may spend. With carrying over, what a year leaves goes to the next."""

    def _in_order(self) -> tuple[Ints, Ints]:
        """The largest jobs come first within a class, since the small ones can fill what is left."""
        order = np.lexsort((-self.problem.size, self.problem.kind))
        return order, np.searchsorted(self.problem.kind[order], np.arange(len(self.problem.decay) + 1))

    def simulate(self, truth: Problem | None = None, progress: Progress = no_progress) -> Futures:
        """`truth` may decay otherwise than the plan expects. The futures are the same for every budget."""
        problem, truth, (order, starts) = self.problem, truth or self.problem, self._in_order()
        size, weight, kind, untreated = (
            each[order] for each in (problem.size, problem.weight, truth.kind, truth.untreated)
        )
        held_until, committed, costs = problem.held_until[order], problem.committed[order], problem.unit_costs
        count = int(np.clip(_SIMULATED_ASSETS // len(order), _FEWEST_FUTURES, _MOST_FUTURES))
        shape, decay = (count, problem.horizon), np.ascontiguousarray(truth.decay.swapaxes(0, 1))
        found = Futures(np.zeros(shape), np.zeros((*shape, len(costs))), np.zeros(shape), np.zeros(shape))
        grades = np.tile(problem.grade[order].astype(np.int8), (count, 1))
        are_as_known, left, rng = np.ones(grades.shape, bool), np.zeros(count), np.random.default_rng(0)
        for year in range(problem.horizon):
            progress(year / problem.horizon)
            free, decided = held_until < year, np.where(held_until == year, committed, -1).astype(np.int8)
            for future, (grade, is_as_known) in enumerate(zip(grades, are_as_known, strict=True)):
                work, money = decided.copy(), self.allowance[year] + left[future]
                open_money = money - problem.committed_costs[year]
                choose_works(self.priorities.steps[year], starts, grade, size, costs, open_money, work, free)
                done = np.flatnonzero(work >= 0)
                spent = size[done] * costs[work[done]]
                found.spent[future, year] = np.bincount(work[done], spent, len(costs))
                found.spent_as_known[future, year] = spent @ (is_as_known[done] | ~free[done])
                left[future] = money - spent.sum() if problem.carries_over else 0
                first = untreated[:0] if year else untreated
                a_year_passes(rng, grade, work, problem.targets, kind, decay[year], first, is_as_known)
            is_poor = (grades == decay.shape[-1] - 1) * 1.0
            found.share_poor[:, year], found.poor_size[:, year] = is_poor @ weight, is_poor @ size
        return found

    def works(self, futures: Futures) -> pd.DataFrame:
        """The first year's are firm. A later year lists today's known needs, with the money that it is expected to have
        for them; the rest of its budget goes to what inspections will find."""
        problem, (order, starts) = self.problem, self._in_order()
        grade, size, held_until = problem.grade[order].astype(np.int8), problem.size[order], problem.held_until[order]
        allowed = np.append(self.allowance[0], futures.spent_as_known.mean(axis=0)[1:LISTED_YEARS])
        is_open, years = np.ones(len(order), bool), []
        for year, money in enumerate(allowed):
            work = np.where(held_until == year, problem.committed[order], -1).astype(np.int8)
            money -= problem.committed_costs[year]
            free = is_open & (held_until < 0)
            choose_works(self.priorities.steps[year], starts, grade, size, problem.unit_costs, money, work, free)
            is_open &= work < 0
            assets, treatments = order[work >= 0], work[work >= 0].astype(int)
            per_size = self.priorities.benefit[problem.kind[assets], year, treatments]
            listed = {"year": year, "asset": assets, "treatment": treatments}
            listed |= {"cost": problem.size[assets] * problem.unit_costs[treatments]}
            years.append(pd.DataFrame(listed | {"benefit_for_cost": per_size / problem.unit_costs[treatments]}))
        ranked = pd.concat(years).sort_values(["year", "benefit_for_cost", "cost"], ascending=[True, False, False])
        return ranked.reset_index(drop=True)
