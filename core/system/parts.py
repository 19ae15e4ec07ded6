"""The members that a system has over its life, and their strength as a function of standard normal scores."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spanlife.core.common import Floats, Ints
from spanlife.core.system.capacity import chloride_initiation, degradation
from spanlife.core.system.case import QUANTITIES, Chlorides, SystemCase
from spanlife.core.system.correlation import correlation_root

SHARED = {"dead_load": 1, "load_model": 1, "strength_model": -1}
_HARM = {"k1": 1, "diffusion": 1, "surface": 1}


@dataclass(frozen=True, eq=False)
class Epoch:
    """From opening or a repair on: the part that stands in each member's place, and the year its decay counts from."""

    start: float
    parts: Ints
    renewed: Floats


class Values(NamedTuple):
    """Each is samples (or 1) x 1 x parts."""

    resistance: Floats
    k1: Floats
    k2: Floats
    initiation: Floats

    def rows(self, rows: slice) -> "Values":
        return Values(*(values[rows] if len(values) > 1 else values for values in self))


class Parts:
    """Scores have the shape samples x blocks x width.

    A block holds one part's random quantities: first the members, then their replacements. Each random variable that
    they all share follows, with a block of its own.
    """

    def __init__(self, case: SystemCase) -> None:
        self.case, members = case, case.each_member
        self.size = len(members)
        self.places = list(range(self.size))
        self.epochs = [Epoch(0.0, np.arange(self.size), np.zeros(self.size))]
        self.batches = [np.arange(self.size)]
        """Parts that were made together, and so are correlated."""
        for repair in case.repairs:
            places, parts, renewed = (
                np.unique(repair.members) - 1,
                self.epochs[-1].parts.copy(),
                self.epochs[-1].renewed.copy(),
            )
            renewed[places] = repair.year
            if repair.kind == "replace":
                parts[places] = len(self.places) + np.arange(len(places))
                self.places += places.tolist()
                self.batches.append(parts[places])
            self.epochs.append(Epoch(repair.year, parts, renewed))
        self.members = [members[place] for place in self.places]
        self.shared = [name for name in SHARED if getattr(case, name).is_random]
        self.exponent = np.array([member.power for member in self.members])
        self.linear_after = np.array([member.linear_after for member in self.members])
        self.variables = {name: [member.variable(name) for member in self.members] for name in QUANTITIES}

        random = {
            name: [
                member.variable(name).is_random and (name == "resistance" or member.decays) for member in self.members
            ]
            for name in QUANTITIES
        }
        self.columns = [name for name in QUANTITIES if name == "resistance" or any(random[name])]
        self.harm = np.zeros((len(self.members) + len(self.shared), len(self.columns)))
        """+1 where a high score does harm, -1 where a low one does, and 0 where nothing is random."""
        self.harm[: len(self.members)] = np.transpose(
            [np.multiply(random[name], _HARM.get(name, -1)) for name in self.columns]
        )
        self.harm[len(self.members) :, 0] = [SHARED[name] for name in self.shared]
        self.roots = [self._root(name) for name in self.columns]

    def _root(self, name: str) -> Floats | None:
        """Blocks x blocks, from independent scores to correlated ones."""
        given = self.case.correlation if name == "resistance" else self.case.decay_correlation or 0.0
        root, joined = np.eye(len(self.harm)), False
        for number, batch in enumerate(self.batches):
            places = [self.places[part] for part in batch]
            among = np.array(given)[np.ix_(places, places)].tolist() if number and isinstance(given, tuple) else given
            variables = [self.members[part].variable(name) for part in batch]
            if (block := correlation_root(variables, among, strict=name == "resistance")) is not None:
                root[np.ix_(batch, batch)], joined = block, True
        return root if joined else None

    @cached_property
    def kinds(self) -> Ints:
        """Blocks with the same number play the same role in the system."""
        uniform, measured = not isinstance(self.case.correlation, tuple), {m.member - 1 for m in self.case.measured}
        keys: list[object] = [
            (
                member.model_copy(update={"name": None, "count": 1}),
                tuple((epoch.parts[place] == part, epoch.renewed[place]) for epoch in self.epochs),
            )
            if uniform and place not in measured
            else part
            for part, (place, member) in enumerate(zip(self.places, self.members, strict=True))
        ]
        numbers: dict[object, int] = {}
        return np.array([numbers.setdefault(key, len(numbers)) for key in [*keys, *self.shared]])

    def correlated(self, scores: Floats) -> Floats:
        if all(root is None for root in self.roots):
            return scores
        scores = scores.copy()
        for column, root in enumerate(self.roots):
            if root is not None:
                scores[:, :, column] = np.ascontiguousarray(scores[:, :, column]) @ root.T
        return scores

    def values(self, scores: Floats | None) -> Values:
        """With no scores, every variable is at its mean."""
        joined = None if scores is None else self.correlated(scores)

        def quantity(name: str) -> Floats:
            variables = self.variables[name]
            if joined is None or name not in self.columns:
                return np.array([[[variable.mean for variable in variables]]])
            column = joined[:, :, self.columns.index(name)]
            return np.stack([each.from_normal(column[:, part]) for part, each in enumerate(variables)], axis=-1)[
                :, None
            ]

        initiation = np.maximum(quantity("initiation"), 0)
        if any(salted := [isinstance(member.initiation, Chlorides) for member in self.members]):
            initiation = np.where(salted, chloride_initiation(*map(quantity, Chlorides.model_fields)), initiation)
        k1, k2 = quantity("k1"), quantity("k2")
        if any(has_bars := [member.bars is not None for member in self.members]):
            k2 = np.where(has_bars, k1**2 / 4, k2)
        return Values(np.maximum(quantity("resistance"), 0), k1, k2, initiation)

    def shared_value(self, scores: Floats, name: str) -> Floats | float:
        variable = getattr(self.case, name)
        if name not in self.shared:
            return float(variable.mean)
        return np.asarray(variable.from_normal(scores[:, len(self.members) + self.shared.index(name), :1]))

    def epoch_at(self, times: Floats) -> Ints:
        """A repair's year stands for the moment before it, and where it is listed again, for the moment after."""
        starts, again = [epoch.start for epoch in self.epochs[1:]], np.diff(times, prepend=-1) == 0
        return np.where(again, np.searchsorted(starts, times, "right"), np.searchsorted(starts, times))

    def share_left(self, values: Values, epoch: Epoch, times: Floats) -> Floats:
        """g, as samples (or 1) x times x members."""
        _, k1, k2, initiation = (each[..., epoch.parts] for each in values)
        elapsed = times[:, None] - epoch.renewed - initiation
        return degradation(elapsed, k1, k2, self.exponent[epoch.parts], self.linear_after[epoch.parts])

    def strengths(self, values: Values, times: Floats) -> Floats:
        """Samples x times x members."""
        epochs = self.epoch_at(times)
        spans = [
            values.resistance[..., epoch.parts] * self.share_left(values, epoch, times[epochs == number])
            for number, epoch in enumerate(self.epochs)
        ]
        return spans[0] if len(spans) == 1 else np.concatenate(spans, axis=1)
