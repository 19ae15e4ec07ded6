"""What a works programme is chosen for: the assets, how they decay, and what can be done to them.

Works are done at the start of a year, at most one an asset. A year of decay follows, and the share poor is read at
its end. Assets that decay alike and weigh alike for their size form a class, which is all that the bound needs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spanlife.core.common import Floats, InputError, Ints
from spanlife.core.condition.forecast import Forecast

MOST_TREATMENTS, MOST_SCENARIOS, LONGEST_HORIZON = 20, 6, 100
# So many classes of size over weight put the bound within about 0.5 %. With bands of age, fewer must do.
_WEIGHT_CLASSES, _WEIGHT_CLASSES_BY_AGE, _AGE_BANDS = 60, 20, 5


class Treatment(NamedTuple):
    name: str
    source: int
    target: int
    unit_cost: float


class Commitment(NamedTuple):
    """A project that is decided. Its asset gets no other work before it."""

    year: int
    """Counted from 0."""
    treatment: int


@dataclass(frozen=True, eq=False)
class Problem:
    treatments: tuple[Treatment, ...]
    grade: Ints
    size: Floats
    weight: Floats
    """Each asset's share of the stock."""
    kind: Ints
    """Each asset's class."""
    decay: Floats
    """Classes x years x from x to."""
    untreated: Floats
    """Assets x grades, at the end of a first year with no work. It holds the wear since the latest inspection too."""
    held_until: Ints
    """The last year in which an asset is not to be chosen, or -1."""
    committed: Ints
    """The treatment that it gets in that year, or -1."""
    carries_over: bool = False

    @property
    def horizon(self) -> int:
        return int(self.decay.shape[1])

    @cached_property
    def targets(self) -> Ints:
        return np.array([each.target for each in self.treatments])

    @cached_property
    def unit_costs(self) -> Floats:
        return np.array([each.unit_cost for each in self.treatments])

    @property
    def cure(self) -> int:
        """The treatment that lifts a poor asset highest, and of those the cheapest."""
        for_poor = [at for at, each in enumerate(self.treatments) if each.source == self.decay.shape[-1] - 1]
        return min(for_poor, key=lambda at: (self.targets[at], self.unit_costs[at]))

    @cached_property
    def committed_costs(self) -> Floats:
        """By year."""
        own = np.flatnonzero(self.committed >= 0)
        return np.bincount(self.held_until[own], self.size[own] * self.unit_costs[self.committed[own]], self.horizon)

    @cached_property
    def classes(self) -> "Classes":
        return _in_classes(self)


class Classes(NamedTuple):
    """The first axis of `entering` and `untreated` is by size, and then by weight."""

    entering: Floats
    """2 x classes x years x grades: what is first open to choice at the start of each year."""
    untreated: Floats
    """2 x classes x from x to: where what gets no work in the first year is at its end, as shares."""
    held_poor: Floats
    """By year, the share of the stock that is poor and not open to choice."""
    density: Floats
    """Each class's weight for a unit of size."""


def _in_classes(problem: Problem) -> Classes:
    count, horizon, grades, _ = problem.decay.shape
    entering, moved = np.zeros((2, count, horizon + 1, grades)), np.zeros((2, count, grades, grades))
    amounts, free = np.array([problem.size, problem.weight]), problem.held_until < 0
    places = (problem.kind * grades + problem.grade)[free]
    for way, to in np.ndindex(2, grades):
        sums = np.bincount(places, (amounts[way] * problem.untreated[:, to])[free], count * grades)
        moved[way, :, :, to] = sums.reshape(count, grades)
    entering[:, :, 0] = moved.sum(axis=3)

    held, held_poor = np.flatnonzero(~free), np.zeros(horizon)
    chances = np.eye(grades)[problem.grade[held]]
    for year in range(horizon if len(held) else 0):
        is_done = (problem.held_until[held] == year) & (problem.committed[held] >= 0)
        for row in np.flatnonzero(is_done):
            lifted = np.minimum(np.arange(grades), problem.targets[problem.committed[held[row]]])
            chances[row] = np.bincount(lifted, chances[row], grades)
        chances = np.einsum("ni,nij->nj", chances, problem.decay[problem.kind[held], year])
        if year == 0:
            chances[~is_done] = problem.untreated[held[~is_done]]
        held_poor[year] = problem.weight[held] @ chances[:, -1]
        for way in range(2):
            np.add.at(
                entering[way, :, year + 1],
                problem.kind[held[is_done]],
                amounts[way, held[is_done], None] * chances[is_done],
            )
        held, chances = held[~is_done], chances[~is_done]
    sizes, weights = (np.bincount(problem.kind, each, count) for each in amounts)
    untreated = np.where(
        entering[:, :, 0, :, None] > 0, moved / entering[:, :, 0, :, None].clip(1e-300), problem.decay[:, 0]
    )
    return Classes(entering[:, :, :-1], untreated, held_poor, weights / sizes)


def check_treatments(treatments: Sequence[Treatment], states: Sequence[str]) -> None:
    if len(treatments) > MOST_TREATMENTS:
        raise InputError(f"There are {len(treatments)} treatments; the limit is {MOST_TREATMENTS}.")
    for each in treatments:
        if each.target >= each.source:
            raise InputError(
                f"The treatment {each.name!r} goes from {states[each.source]} to {states[each.target]}. It must end in "
                "a better grade than it starts from."
            )
        if not each.unit_cost > 0:
            raise InputError(f"The treatment {each.name!r} needs a unit cost above zero.")
    if all(each.source != len(states) - 1 for each in treatments):
        raise InputError(f"No treatment starts from {states[-1]}, so poor assets could never be restored. Add one.")


def _equal_classes(values: Floats, count: int) -> Ints:
    """Of about equal count. Equal values share a class."""
    edges = np.unique(np.quantile(values, np.arange(1, count) / count))
    return np.searchsorted(edges, values)


def programme_problem(
    forecast: Forecast,
    treatments: Sequence[Treatment],
    size: Floats,
    weight: Floats,
    horizon: int,
    commitments: Mapping[int, Commitment] | None = None,
    left_alone: Sequence[int] = (),
    carries_over: bool = False,
) -> Problem:
    """Assets are numbered as in the forecast's stock. Each keeps its age through a treatment."""
    chain, ages = forecast.chain, forecast.asset_ages
    by_weight = _equal_classes(
        np.log(weight / size).round(9), _WEIGHT_CLASSES_BY_AGE if ages.any() else _WEIGHT_CLASSES
    )
    kind = np.unique(by_weight * _AGE_BANDS + _equal_classes(ages * 1.0, _AGE_BANDS), return_inverse=True)[1]
    by_year = (np.bincount(kind, size * ages) / np.bincount(kind, size))[:, None] + np.arange(horizon)
    decay = chain.transitions(by_year.ravel(), np.ones(by_year.size), with_upkeep=False)[:, : chain.size, : chain.size]
    held_until, committed = np.full((2, len(size)), -1)
    held_until[list(left_alone)] = horizon
    for asset, commitment in (commitments or {}).items():
        held_until[asset], committed[asset] = commitment
    return Problem(
        tuple(treatments),
        forecast.inspected.argmax(axis=1),
        size,
        weight / weight.sum(),
        kind,
        decay.reshape(*by_year.shape, chain.size, chain.size),
        forecast.asset_grades(1, with_upkeep=False),
        held_until,
        committed,
        carries_over,
    )
