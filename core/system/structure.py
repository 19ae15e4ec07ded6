"""A case as a function from standard normal scores to the chance of failure by each time."""

from typing import NamedTuple

import numpy as np

from spanlife.core.common import Floats
from spanlife.core.system.capacity import fail_safe_capacity, first_failure_capacity
from spanlife.core.system.case import Measurement, SystemCase
from spanlife.core.system.parts import Parts, Values

_CELLS_AT_ONCE = 150_000
_UNDERFLOW = 1e-300


class Chances(NamedTuple):
    log_evidence: Floats
    """For each sample, ln of the chance of what was observed."""
    failure: Floats
    """Samples x times: the chance of failure by then, once it has survived the years that it is known to have."""
    margins: Floats


class Aim(NamedTuple):
    """Failure by the node `last` and, if that is not 0, after the node `first`."""

    last: int
    first: int = 0


EVIDENCE = Aim(-1)
"""The observations alone."""


class Structure(Parts):
    def __init__(self, case: SystemCase, watched: int | None = None) -> None:
        """With `watched`, failure is that member's, under its share of the load. Observations stay the system's."""
        super().__init__(case)
        members, self.watched, self.fail_safe = case.each_member, watched, case.system == "fail-safe"
        self.stiffness = np.array([m.stiffness if self.fail_safe else m.action_coefficient for m in members], float)
        self.post_failure = np.array([member.post_failure or 0 for member in members], float)
        self.adjacent = 1 if self.fail_safe else case.adjacent
        self.changes = bool(case.repairs or case.live_load.growth or any(member.decays for member in members))
        self.telling = [each for each in case.measured if members[each.member - 1].decays_at_random]
        """The measurements that can change anything."""

    def capacity_of(self, strength: Floats) -> Floats:
        """The load that members of these strengths carry together. The last axis is by member."""
        if self.fail_safe:
            return fail_safe_capacity(strength, self.stiffness, self.post_failure)
        return first_failure_capacity(strength / self.stiffness, self.adjacent)

    def _capacity(self, scores: Floats, values: Values, times: Floats, watched: int | None) -> Floats:
        step = max(_CELLS_AT_ONCE // (len(times) * self.size), 1)
        capacity = np.empty((len(scores), len(times)))
        for start in range(0, len(scores), step):
            rows = slice(start, start + step)
            strength = self.strengths(values.rows(rows), times)
            if watched is not None:
                capacity[rows] = strength[..., watched] / self.case.load_share(watched)
            else:
                capacity[rows] = self.capacity_of(strength)
        return capacity * self.shared_value(scores, "strength_model")

    def capacity(self, scores: Floats, times: Floats) -> Floats:
        return self._capacity(scores, self.values(scores), times if self.changes else times[:1], self.watched)

    def load_factor(self, scores: Floats, times: Floats) -> Floats:
        grown = (1 + self.case.live_load.growth) ** (times if self.changes else times[:1])
        return np.asarray(np.maximum(self.shared_value(scores, "load_model"), 1e-9) * grown.clip(1e-100, 1e100))

    def _margins(self, scores: Floats, values: Values, times: Floats, watched: int | None) -> Floats:
        """The live load at opening that would just fail it: samples x times, or x 1 where nothing changes."""
        capacity = self._capacity(scores, values, times if self.changes else times[:1], watched)
        return (capacity - self.shared_value(scores, "dead_load")) / self.load_factor(scores, times)

    def exposure(self, margins: Floats, times: Floats) -> Floats:
        """The expected number of loads above the margin, in each step of time.

        The exceedance rate is close to exponential in time, so it is integrated as one between nodes.
        """
        load = self.case.live_load
        chance = load.exceedance(margins)
        if margins.shape[1] > 1:
            start, end, growth = chance[:, :-1], chance[:, 1:], np.diff(np.log(np.maximum(chance, _UNDERFLOW)))
            curved = (np.abs(growth) > 1e-4) & load.is_random
            chance = np.where(curved, (end - start) / np.where(curved, growth, 1), (start + end) / 2)
        return np.asarray(chance * (load.rate * np.diff(times)))

    def _failure(self, margins: Floats, times: Floats) -> Floats:
        """Equations 1 and 3: the chance that a Poisson load has exceeded the margin, from the first time to each."""
        failure = np.zeros((len(margins), len(times)))
        failure[:, 1:] = -np.expm1(-np.cumsum(self.exposure(margins, times), axis=1))
        collapsed = margins < 0
        return np.where(np.logical_or.accumulate(collapsed, axis=1), 1, failure) if collapsed.any() else failure

    def left_when_measured(self, values: Values, measurement: Measurement) -> Floats:
        year = np.array([measurement.year])
        return self.share_left(values, self.epochs[self.epoch_at(year)[0]], year)[:, 0, measurement.member - 1]

    def log_measured(self, values: Values) -> Floats:
        """The log-likelihood of the measurements, which is 0 for a perfect match."""
        misses = [(self.left_when_measured(values, each) - each.strength_left) / each.error for each in self.telling]
        return np.asarray(-0.5 * sum(miss**2 for miss in misses))

    def _log_evidence(self, scores: Floats, values: Values, past: Floats) -> Floats:
        evidence = np.zeros(len(scores)) + self.log_measured(values)
        if self.case.survived:
            margins = self._margins(scores, values, past, None)
            evidence += self._ruled_out(margins.min(axis=1)) - self.exposure(margins, past).sum(axis=1)
        if proof := self.case.proof_load:
            capacity = self._capacity(scores, values, np.array([proof.year]), None)
            evidence += self._ruled_out((capacity - self.shared_value(scores, "dead_load"))[:, 0] - proof.load)
        return evidence

    def _slope(self, distance: Floats) -> Floats:
        """A log chance too small for a float, which still tells a search which way to go."""
        scale = max(self.case.live_load.mean + self.case.dead_load.mean, 1e-100)
        return np.asarray(-750 - 1000 * np.log1p(np.maximum(distance, 0) / scale))

    def _ruled_out(self, spare: Floats) -> Floats:
        return np.where(spare < 0, 3 * self._slope(-spare), 0)

    def first_open(self, times: Floats) -> int:
        """The node up to which the system is known to have stood."""
        return int(np.searchsorted(times, self.case.survived))

    def chances(self, scores: Floats, times: Floats) -> Chances:
        values, first = self.values(scores), self.first_open(times)
        margins = self._margins(scores, values, times[first:], self.watched)
        failure = self._failure(margins, times[first:])
        if first:
            failure = np.hstack([np.zeros((len(scores), first)), failure])
        return Chances(self._log_evidence(scores, values, times[: first + 1]), failure, margins)

    def log_targets(self, scores: Floats, times: Floats, aims: list[Aim]) -> Floats:
        """For each aim, ln of the chance of the observations and of that failure."""
        evidence, failure, margins = self.chances(scores, times)
        last, first = np.transpose(aims)
        chance = failure[:, last] - failure[:, first] * (first > 0)
        spans = np.clip(np.array(aims) - self.first_open(times), 0, margins.shape[1] - 1)
        lowest = np.column_stack([margins[:, min(start, end) : end + 1].min(axis=1) for end, start in spans])
        logs = np.where(chance > _UNDERFLOW, np.log(np.maximum(chance, _UNDERFLOW)), self._slope(lowest))
        return np.asarray(evidence[:, None] + np.where(last < 0, 0, logs))
