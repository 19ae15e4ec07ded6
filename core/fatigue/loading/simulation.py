"""Runs seeded traffic over an influence line and counts the cycles, in constant memory."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spanlife.core.common import Bools, Floats, InputError, Ints, Progress, no_progress
from spanlife.core.fatigue.case import SimulationSpec, Traffic
from spanlife.core.fatigue.counting import BIN_SHIFT, Spectrum
from spanlife.core.fatigue.kernels import close_cycles, superpose, turning_points
from spanlife.core.fatigue.loading.fleet import Fleet, lane_effects, strata
from spanlife.core.fatigue.loading.influence import InfluenceLine

_BATCHES = 10
_CORNERS_A_RUN, _CORNERS_A_CHUNK = 15e6, 1e6
_MOST_ON_THE_LINE = 100
_ROUNDING = 1e-7
"""Steps below this share of the greatest stress are rounding, which must not turn a plateau into peaks."""
# From 2^-20 to 2^20 MPa.
_FIRST_BIN, _BINS = (1023 - 20) * 512, 40 * 512


@dataclass(frozen=True, eq=False)
class Counted:
    """Cycles per vehicle, in each of several independent batches."""

    ranges: Floats
    by_batch: Floats

    @property
    def spectrum(self) -> Spectrum:
        return Spectrum(self.ranges, self.by_batch.mean(axis=0))

    def relative_error(self, per_cycle: Floats) -> float:
        """The standard error of a sum over the cycles, as a share of that sum."""
        sums = self.by_batch @ per_cycle
        return float(sums.std(ddof=1) / len(sums) ** 0.5 / sums.mean()) if sums.any() else 0.0


@dataclass(frozen=True, eq=False)
class Simulated:
    vehicles: int
    seed: int
    rainflow: Counted
    peaks: Counted
    travelled: Floats
    stress: Floats
    """With `travelled`, the start of the history: `sample_vehicles` vehicles."""
    sample_vehicles: int


class _Tally:
    """Each narrow bin keeps the mean of its own ranges, so a range that recurs stays exact."""

    def __init__(self, batches: int) -> None:
        self.counts, self.sums = np.zeros((batches, _BINS)), np.zeros(_BINS)

    def add(self, batch: int, ranges: Floats, count: float = 1) -> None:
        bins = np.clip((np.ascontiguousarray(ranges).view(np.int64) >> BIN_SHIFT) - _FIRST_BIN, 0, _BINS - 1)
        self.counts[batch] += count * np.bincount(bins, minlength=_BINS)
        self.sums += count * np.bincount(bins, ranges, _BINS)

    def per_vehicle(self, vehicles_a_batch: int) -> Counted:
        totals = self.counts.sum(axis=0)
        return Counted(self.sums[totals > 0] / totals[totals > 0], self.counts[:, totals > 0] / vehicles_a_batch)


class _Vehicles(NamedTuple):
    kinds: Ints
    factors: Floats
    """On each one's loads: its weight, its lane, and the dynamic and load factors."""
    backward: Bools


def _draw(fleet: Fleet, traffic: Traffic, start: int, count: int, rng: np.random.Generator) -> _Vehicles:
    kinds, factors = fleet.draw(start, count, rng)
    effects, shares = lane_effects(traffic)
    lanes = (
        rng.permutation(np.searchsorted(np.cumsum(shares)[:-1], strata(count, rng)))
        if len(shares) > 1 and fleet.effects is None
        else 0
    )
    effect = (
        effects[lanes] if fleet.effects is None else fleet.effects[kinds] * traffic.dynamic_factor * traffic.load_factor
    )
    backward = (
        np.array([lane.reverse for lane in traffic.lanes] or [False])[lanes]
        if fleet.reverse is None
        else fleet.reverse[kinds]
    )
    return _Vehicles(kinds, factors * effect, np.broadcast_to(backward, count))


def _runs(bounds: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """The lengths of the chosen runs of a flat array, and the indices that lay them end to end."""
    lengths = np.diff(bounds)[chosen]
    return lengths, np.repeat(bounds[chosen] - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())


def _history(
    line: InfluenceLine, fleet: Fleet, vehicles: _Vehicles, density: float, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    count, backward = len(vehicles.kinds), vehicles.backward
    # Once the bridge is empty, a longer wait changes nothing, and would only cost digits.
    clear = 1.1 * line.length + fleet.offsets.max()
    gaps = np.minimum(rng.exponential(1 / density, count), clear) if density else np.full(count, clear)
    axles, index = _runs(fleet.first_axle, vehicles.kinds)
    starts = np.repeat(np.cumsum(gaps) - gaps[0], axles) + fleet.offsets[index]
    loads = np.repeat(vehicles.factors, axles) * fleet.loads[index]
    is_mixed = bool(density) and not fleet.is_point_loads
    if not backward.any():
        return _crossing(line, starts, loads, is_mixed)
    # From the right end, a vehicle meets the line's mirror image. The two histories add up at each other's corners.
    back = np.repeat(backward, axles)
    ways = [
        _crossing(own, starts[rows], loads[rows], is_mixed)
        for own, rows in ((line, ~back), (line.mirrored(), back))
        if rows.any()
    ]
    travelled = np.sort(np.concatenate([way[0] for way in ways]))
    return travelled, np.sum([np.interp(travelled, *way) for way in ways], axis=0)


def _crossing(line: InfluenceLine, starts: Floats, loads: Floats, is_mixed: bool) -> tuple[Floats, Floats]:
    """`is_mixed`: one vehicle's axles may lie among another's."""
    if is_mixed:
        order = np.argsort(starts, kind="stable")
        starts, loads = starts[order], loads[order]
    return superpose(starts, loads, line.position - line.position[0], line.stress, line.slopes)


def single_crossing(line: InfluenceLine, fleet: Fleet, kind: int = 0) -> Floats:
    """The stress at each corner as one vehicle crosses alone, with no factors."""
    axles = slice(*fleet.first_axle[kind : kind + 2])
    return _crossing(line, fleet.offsets[axles], fleet.loads[axles], False)[1]


class _LoneCrossings:
    """A vehicle that crosses alone repeats its kind's reversals, to scale, so they are worked out only once."""

    def __init__(self, line: InfluenceLine, fleet: Fleet) -> None:
        ways = (line, line.mirrored())
        stresses = [single_crossing(way, fleet, kind) for kind in range(fleet.kinds) for way in ways]
        reversals = [turning_points(stress, _ROUNDING * np.abs(stress).max()) for stress in stresses]
        self._stress, self._bounds = np.concatenate(reversals), np.cumsum([0, *map(len, reversals)])

    def stress(self, vehicles: _Vehicles) -> Floats:
        lengths, index = _runs(self._bounds, 2 * vehicles.kinds + vehicles.backward)
        return np.asarray(np.repeat(vehicles.factors, lengths) * self._stress[index])


def simulate(
    line: InfluenceLine, fleet: Fleet, traffic: Traffic, spec: SimulationSpec, progress: Progress = no_progress
) -> Simulated:
    """One continuous history: the residue of each chunk closes with the next. Records cross in whole passes."""
    if (on_line := traffic.vehicles_per_metre * line.length) > _MOST_ON_THE_LINE:
        raise InputError(
            f"At this volume and speed {on_line:,.0f} vehicles are on the line at once; the limit is "
            f"{_MOST_ON_THE_LINE}."
        )
    corners = len(line.position) * len(fleet.loads) / fleet.kinds
    wanted = spec.vehicles or int(np.clip(_CORNERS_A_RUN / corners, 20_000, 1_000_000))
    batches, size = _BATCHES, -(-wanted // _BATCHES)
    if fleet.shares is None:
        batches = int(np.clip(wanted // fleet.kinds, 2, _BATCHES))
        size = fleet.kinds * max(round(wanted / batches / fleet.kinds), 1)
    chunks = int(np.ceil(size / np.clip(_CORNERS_A_CHUNK / corners, 500 + 200 * on_line, 50_000)))
    bounds = np.linspace(0, size, chunks + 1).astype(int)

    rng, cycles, tops = np.random.default_rng(spec.seed), _Tally(batches), _Tally(batches)
    noise = _ROUNDING * float(np.abs(line.stress).max() * fleet.loads.max() * lane_effects(traffic)[0].max())
    density = traffic.vehicles_per_metre
    lone = None if density or fleet.shares is None else _LoneCrossings(line, fleet)
    residue: Floats = np.zeros(0)
    for step in range(batches * chunks):
        progress(step / (batches * chunks))
        batch, chunk = divmod(step, chunks)
        vehicles = _draw(fleet, traffic, bounds[chunk], bounds[chunk + 1] - bounds[chunk], rng)
        if not step:
            sample = _history(line, fleet, vehicles, density, rng)
            stress = sample[1]
        else:
            stress = lone.stress(vehicles) if lone else _history(line, fleet, vehicles, density, rng)[1]
        points = turning_points(stress, noise)
        tops.add(batch, np.abs(points[1::2]))
        closed, residue = close_cycles(turning_points(np.concatenate([residue, points]), noise))
        cycles.add(batch, closed)
    cycles.add(batches - 1, np.abs(np.diff(residue)), 0.5)
    return Simulated(
        batches * size, spec.seed, cycles.per_vehicle(size), tops.per_vehicle(size), *sample, int(bounds[1])
    )
