"""All of a programme that holds for every budget: the stock, its treatments, its target and what is decided."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife.core.common import Floats, InputError, Progress, plural
from spanlife.core.condition.chain import Chain
from spanlife.core.condition.fitting import ConditionModel
from spanlife.core.condition.forecast import Forecast, Stock
from spanlife.core.programme.bound import LinearProgramme, Target
from spanlife.core.programme.problem import Commitment, Problem, programme_problem
from spanlife.core.programme.worst_first import Course, worst_first
from spanlife.core.reading.inspections.read import InspectionRecords, asset_labels
from spanlife.core.reading.tables.table import label_key
from spanlife.dashboard.analyses.programme.treatments import Treatments
from spanlife.dashboard.inputs.ledger.grades import Amounts


class Decided(NamedTuple):
    """As the user wrote it."""

    committed: Mapping[str, str]
    left_alone: tuple[str, ...]
    carries_over: bool


class LeastBudget(NamedTuple):
    """Of the linear programme. The ends are over the condition model's range; the upper one may be infinite."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Setting:
    found: InspectionRecords
    model: ConditionModel
    stock: Stock
    treatments: Treatments
    sizes: Amounts
    weights: Amounts
    horizon: int
    decided: Decided

    @cached_property
    def labels(self) -> pd.DataFrame:
        """Of the stock's assets, in its order."""
        return asset_labels(self.found).iloc[self.stock.assets].reset_index(drop=True)

    @property
    def years(self) -> Floats:
        return self.stock.year + 1 + np.arange(self.horizon)

    @cached_property
    def forecast(self) -> Forecast:
        return Forecast(self.stock, self.model.chain)

    @property
    def share_today(self) -> float:
        """Of true grades, where the model allows for misgrading."""
        return float(self.problem.weight @ self.forecast.inspected[:, -1])

    def _asset_called(self, name: str) -> int:
        matches = np.flatnonzero(self.labels["id"].astype(str) == name.strip())
        if len(matches) != 1:
            raise InputError(f"No asset of the stock has the id {name!r}. Its ids are like {self.labels['id'][0]!r}.")
        return int(matches[0])

    def _commitment(self, asset: str, project: str) -> Commitment:
        year, _, name = (part.strip() for part in project.partition(":"))
        if not (year.isdecimal() and int(year) in self.years):
            raise InputError(
                f"The project committed for {asset!r} needs a year from {self.years[0]} to {self.years[-1]}, and a "
                f"treatment, such as {self.years[0]}:{self.treatments.each[0].name}."
            )
        named = [at for at, each in enumerate(self.treatments.each) if label_key(each.name) == label_key(name)]
        if not named:
            known = ", ".join(dict.fromkeys(each.name for each in self.treatments.each))
            raise InputError(f"The project committed for {asset!r} names {name!r}. The treatments are: {known}.")
        # Several rows may share a name. The one that starts nearest to the asset's grade is meant.
        grade = self.stock.state[self._asset_called(asset)]
        nearest = min(named, key=lambda at: abs(self.treatments.each[at].source - grade))
        return Commitment(int(year) - int(self.years[0]), nearest)

    @cached_property
    def commitments(self) -> dict[int, Commitment]:
        committed = self.decided.committed
        if both := set(committed) & set(self.decided.left_alone):
            raise InputError(f"{min(both)!r} has a committed project, and is also to be left alone.")
        return {self._asset_called(asset): self._commitment(asset, project) for asset, project in committed.items()}

    def _problem_under(self, chain: Chain) -> Problem:
        return programme_problem(
            self.forecast if chain is self.model.chain else Forecast(self.stock, chain),
            self.treatments.each,
            self.sizes.values[self.stock.assets],
            self.weights.values[self.stock.assets],
            self.horizon,
            self.commitments,
            [self._asset_called(name) for name in self.decided.left_alone],
            self.decided.carries_over,
        )

    @cached_property
    def problem(self) -> Problem:
        return self._problem_under(self.model.chain)

    @cached_property
    def others(self) -> list[Problem]:
        """At the ends of the condition model's range."""
        return [self._problem_under(chain) for chain in self.model.extremes]

    @cached_property
    def programme(self) -> LinearProgramme:
        return LinearProgramme(self.problem)

    @cached_property
    def doing_nothing(self) -> Course:
        return worst_first(self.problem, np.zeros(self.horizon))

    def check_commitments(self, budgets: Floats) -> None:
        costs, allowed = self.problem.committed_costs, budgets
        if self.decided.carries_over:
            costs, allowed = costs.cumsum(), budgets.cumsum()
        if len(over := np.flatnonzero(costs > allowed * (1 + 1e-12))):
            year = over[0]
            ids = [str(self.labels["id"][asset]) for asset, each in self.commitments.items() if each.year == year]
            raise InputError(
                f"The work committed {'by' if self.decided.carries_over else 'for'} {self.years[year]} costs "
                f"{costs[year]:,.0f}, and the budget is {allowed[year]:,.0f}. That year has "
                f"{plural(len(ids), 'project')}: {', '.join(ids[:10])}."
            )


def least_budget(setting: Setting, target: Target, progress: Progress) -> LeastBudget | None:
    """None where no budget meets the target."""
    if (value := setting.programme.least_budget(target)) is None:
        return None
    ends = [value]
    for done, other in enumerate(setting.others, start=1):
        progress(done / 3)
        needed = LinearProgramme(other).least_budget(target)
        ends.append(np.inf if needed is None else needed)
    return LeastBudget(value, min(ends), max(ends))
