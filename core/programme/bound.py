"""The best that any programme could do, as a linear programme over the shares of the stock. HiGHS solves it.

Its unknowns are the size of each class that gets each action in each year. An action is to leave a grade alone, or a
treatment. No plan for whole assets can do better on average.
"""

from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from spanlife.core.common import Floats, InputError
from spanlife.core.programme.problem import Problem


class Target(NamedTuple):
    """The share poor stays within `share` from the end of this year, counted from 0, to the end of the horizon."""

    share: float
    year: int


class Best(NamedTuple):
    mean_share_poor: float
    spent: Floats
    money_price: Floats
    """By year: how much a further unit of money would lower the mean share poor."""
    poor_price: Floats
    """By year: what a share poor at its end counts for."""


class LinearProgramme:
    """Sizes are shares of the stock's, and money is in units of treating all of it at the highest unit cost."""

    def __init__(self, problem: Problem) -> None:
        self.problem, classes, total = problem, problem.classes, problem.size.sum()
        count, horizon, grades, _ = problem.decay.shape
        self.unit = total * problem.unit_costs.max()
        sources = np.append(np.arange(grades), [each.source for each in problem.treatments])
        ends = problem.decay[:, :, np.append(np.arange(grades), problem.targets)].copy()
        ends[:, 0, :grades] = classes.untreated[0]
        columns = np.arange(count * horizon * len(sources)).reshape(count, horizon, -1)
        rows = np.arange(count * horizon * grades).reshape(count, horizon, grades)

        def matrix(values: Floats, at: np.ndarray, of: np.ndarray, height: int) -> sparse.csr_array:
            values, at, of = np.broadcast_arrays(values, at, of)
            kept = values > 1e-12
            return sparse.csr_array((values[kept], (at[kept], of[kept])), shape=(height, columns.size))

        acted_on = matrix(np.ones(1), rows[:, :, sources], columns, rows.size)
        self.flows = acted_on - matrix(ends[:, :-1], rows[:, 1:, None], columns[:, :-1, :, None], rows.size)
        self.entering, years = classes.entering[0].ravel() / total, np.arange(horizon)[:, None]
        self.poor = matrix(total * classes.density[:, None, None] * ends[..., -1], years, columns, horizon)
        self.spent = matrix(
            np.append(np.zeros(grades), problem.unit_costs) * total / self.unit, years, columns, horizon
        )
        # With carrying over, each year's limit is on all that has been spent by then.
        self.limited = sparse.csr_array(np.tri(horizon) if problem.carries_over else np.eye(horizon))

    def _solved(self, costs: Floats, upper: sparse.csr_array, limits: Floats) -> optimize.OptimizeResult | None:
        """None where the limits cannot all be kept. `costs` may have further unknowns at its end."""
        flows = sparse.hstack([self.flows, sparse.csr_array((len(self.entering), len(costs) - self.flows.shape[1]))])
        found = optimize.linprog(costs, upper, limits, flows, self.entering, method="highs")
        if found.status not in (0, 2):
            raise InputError(f"The best programme could not be found: {found.message}")
        return None if found.status else found

    def _room(self, target: Target) -> Floats:
        return target.share - self.problem.classes.held_poor[target.year :]

    def best(self, budgets: Floats, target: Target | None = None) -> Best:
        """The least mean share poor. A target is met on the way, if the money allows."""
        problem, horizon = self.problem, self.problem.horizon
        upper, limits = self.limited @ self.spent, self.limited @ (budgets - problem.committed_costs) / self.unit
        if target:
            upper, limits = sparse.vstack([upper, self.poor[target.year :]]), np.append(limits, self._room(target))
        found = self._solved(np.asarray(self.poor.sum(axis=0)), upper, limits)
        if found is None:
            if target is None:
                raise InputError("The committed work costs more than the budget.")
            return self.best(budgets)
        prices, poor_price = -found.ineqlin.marginals, np.ones(horizon)
        poor_price[2 * horizon - len(prices) :] += prices[horizon:]
        return Best(
            float(found.fun + problem.classes.held_poor.sum()) / horizon,
            self.unit * (self.spent @ found.x) + problem.committed_costs,
            self.limited.T @ prices[:horizon] / (self.unit * horizon),
            poor_price / horizon,
        )

    def least_budget(self, target: Target) -> float | None:
        """The least level budget that meets the target. None where none does."""
        years = sparse.csr_array(self.limited @ np.ones((self.problem.horizon, 1)))
        upper = sparse.block_array([[self.limited @ self.spent, -years], [self.poor[target.year :], None]])
        limits = np.append(-(self.limited @ self.problem.committed_costs) / self.unit, self._room(target))
        found = self._solved(np.append(np.zeros(self.flows.shape[1]), 1), upper, limits)
        return None if found is None else float(found.fun * self.unit)

    def least_cost(self, share_poor: Floats, values: Floats) -> float | None:
        """The least present value that keeps each year within its share poor. `values` are each year's discount."""
        found = self._solved(values @ self.spent, self.poor, share_poor - self.problem.classes.held_poor + 1e-9)
        return None if found is None else float(found.fun * self.unit + values @ self.problem.committed_costs)
