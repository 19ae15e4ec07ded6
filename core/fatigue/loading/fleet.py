"""The vehicles that cross: their axles, weights and shares."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from spanlife.core.common import Bools, Floats, Ints
from spanlife.core.fatigue.case import Traffic, VehicleClass, WeightBin
from spanlife.core.fatigue.design_codes import TRAFFIC_MODELS
from spanlife.core.remarks import Skipped
from spanlife.core.variables import Variable

FromScore = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Fleet:
    """Kinds of vehicle. Kind k has the axles `first_axle[k]:first_axle[k + 1]` of the two flat arrays."""

    first_axle: Ints
    loads: Floats
    offsets: Floats
    """Behind the vehicle's first axle."""
    shares: Floats | None = None
    """None for recorded trucks, which cross in their own order."""
    scatter: Sequence[FromScore | None] = ()
    """For a kind of random weight: the factor on its loads at a standard normal score."""
    is_unbounded: bool = False
    skipped: tuple[Skipped, ...] = ()
    warnings: tuple[str, ...] = ()
    effects: Floats | None = None
    """For recorded trucks in their own lanes: the share of each one's effect that reaches the detail."""
    reverse: Bools | None = None
    """Which kinds come from the right end."""

    @property
    def kinds(self) -> int:
        return len(self.first_axle) - 1

    @property
    def is_point_loads(self) -> bool:
        return len(self.loads) == self.kinds

    def draw(self, start: int, count: int, rng: np.random.Generator) -> tuple[Ints, Floats]:
        """The kind and weight factor of `count` vehicles, from the `start`-th on."""
        if self.shares is None:
            return np.arange(start, start + count) % self.kinds, np.ones(count)
        level, edges = strata(count, rng), np.append(0, np.cumsum(self.shares))
        ends = np.append(np.searchsorted(level, edges[:-1]), count)
        factors = np.ones(count)
        for kind, scatter in enumerate(self.scatter):
            if scatter:
                own = slice(ends[kind], ends[kind + 1])
                factors[own] = scatter(
                    special.ndtri(np.clip((level[own] - edges[kind]) / self.shares[kind], 1e-15, 1 - 1e-15))
                )
        order = rng.permutation(count)
        return np.repeat(np.arange(self.kinds), np.diff(ends))[order], factors[order]

    def weight_nodes(self, per_kind: int) -> tuple[Floats, Floats]:
        """Point loads with their probabilities, for quadrature."""
        if self.shares is None or not self.scatter:
            weights, index = np.unique(self.loads, return_inverse=True)
            counts = np.bincount(index, self.shares)
            return weights, counts / counts.sum()
        scores = np.linspace(-5.5, 7, per_kind)
        density = np.exp(-0.5 * scores**2)
        parts = [
            (load * scatter(scores), share * density / density.sum()) if scatter else ([load], [share])
            for load, share, scatter in zip(self.loads, self.shares, self.scatter, strict=True)
        ]
        return np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])


def strata(count: int, rng: np.random.Generator) -> Floats:
    """One uniform number from each of `count` equal strata, in order: every batch then holds the right mix."""
    return (np.arange(count) + rng.random(count)) / count


def _of_variable(weight: Variable | None) -> FromScore | None:
    if weight is None or not weight.is_random:
        return None
    return lambda score: np.maximum(weight.from_normal(score), 0) / weight.mean


def _of_bin(part: WeightBin) -> FromScore | None:
    return (
        (lambda score: (part.low + (part.high - part.low) * special.ndtr(score)) / part.high)
        if part.high > part.low
        else None
    )


def described_fleet(traffic: Traffic) -> Fleet:
    """From a weight, classes, a histogram or a code's model."""
    if traffic.histogram:
        bins = [part for part in traffic.histogram if part.count]
        classes = [
            VehicleClass(share=part.count / sum(each.count for each in bins), axles=(part.high,)) for part in bins
        ]
        scatter = [_of_bin(part) for part in bins]
    else:
        listed = (
            TRAFFIC_MODELS[traffic.model]
            if traffic.model
            else traffic.classes or [{"share": 1, "weight": traffic.weight}]
        )
        classes = [VehicleClass.model_validate(entry) for entry in listed]
        scatter = [_of_variable(entry.weight) for entry in classes]
    loads = [[entry.weight.mean] if entry.weight else entry.axles or () for entry in classes]
    shares = np.array([entry.share for entry in classes])
    return Fleet(
        np.cumsum([0, *map(len, loads)]),
        np.concatenate(loads),
        np.concatenate([np.cumsum([0.0, *entry.gaps]) for entry in classes]),
        shares / shares.sum(),
        scatter,
        is_unbounded=not traffic.histogram and any(scatter),
    )


def lane_effects(traffic: Traffic) -> tuple[Floats, Floats]:
    """Each lane's factor on a vehicle's effect, with the dynamic and load factors in it, and its share of vehicles."""
    effects, shares = np.array([(lane.effect, lane.share) for lane in traffic.lanes] or [(1.0, 1.0)]).T
    return effects * traffic.dynamic_factor * traffic.load_factor, shares / shares.sum()
