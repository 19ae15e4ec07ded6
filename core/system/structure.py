"""A case as a function from standard normal scores to the chance of failure by each time."""

from functools import cached_property

import numpy as np

from spanlife.core.common import Floats, Ints
from spanlife.core.system.capacity import degradation, fail_safe_capacity
from spanlife.core.system.case import SystemCase
from spanlife.core.system.correlation import correlation_root

_QUANTITIES = ("resistance", "k1", "k2", "initiation")
_CELLS_AT_ONCE = 150_000


class Structure:
    """Scores have the shape samples x blocks x width.

    A block holds one member's random quantities: first the members, then any replacements, then the dead load.
    """

    def __init__(self, case: SystemCase) -> None:
        self.case, members = case, case.each_member
        self.size = len(members)
        self.repaired: Ints = np.unique(case.repair.members if case.repair else []).astype(int) - 1
        self.parts = members + [
            members[index] for index in self.repaired if case.repair and case.repair.kind == "replace"
        ]
        self.columns = [
            name
            for name in _QUANTITIES
            if name == "resistance" or any(getattr(part, name).is_random for part in members)
        ]
        self.root = correlation_root([member.resistance for member in members], case.correlation)
        self.fail_safe = case.system == "fail-safe"
        self.stiffness = np.array(
            [member.stiffness if self.fail_safe else member.action_coefficient for member in members], float
        )
        self.post_failure = np.array([member.post_failure or 0 for member in members], float)
        self.degrades = any(member.k1.mean > 0 or member.k2.mean < 0 or member.k2.is_random for member in members)

        # +1 where a high score does harm, -1 where a low one does, and 0 where nothing is random.
        harm = [
            [getattr(part, name).is_random * (1 if name == "k1" else -1) for name in self.columns]
            for part in self.parts
        ] + [[1] + [0] * (len(self.columns) - 1)] * case.dead_load.is_random
        self.harm: Floats = np.array(harm, float)

    @cached_property
    def kinds(self) -> Ints:
        """Blocks with the same number can be swapped without changing the system."""
        uniform = isinstance(self.case.correlation, int | float)
        keys: list[object] = [
            (part.model_copy(update={"name": None, "count": 1}), index in self.repaired, index < self.size)
            if uniform
            else index
            for index, part in enumerate(self.parts)
        ]
        keys += ["dead load"] * self.case.dead_load.is_random
        numbers: dict[object, int] = {}
        return np.array([numbers.setdefault(key, len(numbers)) for key in keys])

    def time_grid(self) -> Floats:
        """Every kink and every year asked for is a node. The repair's year is there twice: before and after."""
        case, horizon = self.case, max(self.case.years)
        starts = {member.initiation.mean for member in case.members if not member.initiation.is_random}
        repair = [case.repair.year] if case.repair and case.repair.year < horizon else []
        kinks = [*starts, *(year + start for year in repair for start in starts)] if len(starts) <= 6 else []
        nodes = np.concatenate([np.linspace(0, horizon, 16), [horizon / 75, horizon / 30], kinks])
        fixed = np.unique([0, *case.years, *repair])
        nodes = nodes[(nodes < horizon) & (np.abs(nodes[:, None] - fixed).min(axis=1) > 1e-6 * horizon)]
        return np.sort(np.concatenate([np.unique(nodes.round(9)), fixed, repair]))

    def correlated(self, scores: Floats) -> Floats:
        if self.root is None:
            return scores
        scores = scores.copy()
        scores[:, : self.size, 0] = scores[:, : self.size, 0] @ self.root.T
        return scores

    def _quantity(self, scores: Floats, name: str) -> Floats:
        variables = [getattr(part, name) for part in self.parts]
        if name not in self.columns:
            return np.array([[[variable.mean for variable in variables]]])
        column = scores[:, :, self.columns.index(name)]
        return np.stack([variable.from_normal(column[:, index]) for index, variable in enumerate(variables)], axis=-1)[
            :, None
        ]

    def quantities(self, scores: Floats) -> list[Floats]:
        """Resistance, k1, k2 and initiation, each as samples (or 1) x 1 x parts."""
        resistance, k1, k2, initiation = (self._quantity(self.correlated(scores), name) for name in _QUANTITIES)
        return [np.maximum(resistance, 0), k1, k2, np.maximum(initiation, 0)]

    def strengths(self, quantities: list[Floats], times: Floats) -> Floats:
        """Samples x times x members."""

        def of(parts: Ints | slice, ages: Floats) -> Floats:
            resistance, k1, k2, initiation = (values[..., parts] for values in quantities)
            return resistance * degradation(ages[:, None] - initiation, k1, k2)

        strength = of(slice(self.size), times)
        if repair := self.case.repair:
            after = (times > repair.year) | ((times == repair.year) & (np.diff(times, prepend=-1) == 0))
            renewed = slice(self.size, None) if repair.kind == "replace" else self.repaired
            strength[:, np.flatnonzero(after)[:, None], self.repaired] = of(renewed, times[after] - repair.year)
        return strength

    def margins(self, scores: Floats, times: Floats) -> Floats:
        """What is left for the live load: samples x times, or x 1 where nothing changes with time."""
        times = times if self.degrades or self.case.repair else times[:1]
        quantities, step = self.quantities(scores), max(_CELLS_AT_ONCE // (len(times) * self.size), 1)
        capacity = np.empty((len(scores), len(times)))
        for start in range(0, len(scores), step):
            rows = slice(start, start + step)
            strength = self.strengths([values[rows] if len(values) > 1 else values for values in quantities], times)
            if self.fail_safe:
                capacity[rows] = fail_safe_capacity(strength, self.stiffness, self.post_failure)
            else:
                capacity[rows] = (strength / self.stiffness).min(axis=-1)
        return capacity - self.case.dead_load.from_normal(scores[:, -1, :1])

    def failure_given(self, margins: Floats, times: Floats) -> Floats:
        """Equations 1 and 3: the chance that a Poisson load has exceeded the margin by each time.

        The exceedance rate is close to exponential in time, so it is integrated as one between nodes.
        """
        load = self.case.live_load
        chance = load.exceedance(margins)
        if margins.shape[1] == 1:
            exposure = chance * times
        else:
            start, end, growth = chance[:, :-1], chance[:, 1:], np.diff(np.log(np.maximum(chance, 1e-300)))
            curved = (np.abs(growth) > 1e-4) & load.is_random
            mean = np.where(curved, (end - start) / np.where(curved, growth, 1), (start + end) / 2)
            exposure = np.cumsum(np.hstack([np.zeros((len(mean), 1)), mean * np.diff(times)]), axis=1)
        return np.where(np.logical_or.accumulate(margins < 0, axis=1), 1, -np.expm1(-load.rate * exposure))

    def failure(self, scores: Floats, times: Floats) -> Floats:
        return self.failure_given(self.margins(scores, times), times)

    def log_failure(self, scores: Floats, times: Floats, nodes: Ints) -> Floats:
        """For the search: where the chance underflows, a smaller margin still ranks higher."""
        margins = self.margins(scores, times)
        chance = self.failure_given(margins, times)[:, nodes]
        lowest = np.minimum.accumulate(margins, axis=1)[:, np.minimum(nodes, margins.shape[1] - 1)]
        scale = max(self.case.live_load.mean + self.case.dead_load.mean, 1e-100)
        return np.where(
            chance > 1e-300, np.log(np.maximum(chance, 1e-300)), -700 - 1000 * np.log1p(np.maximum(lowest, 0) / scale)
        )
