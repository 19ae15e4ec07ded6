"""Cycle counting. Every method returns a spectrum of ranges; none knows about damage."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spanlife.core.common import Floats, InputError
from spanlife.core.fatigue.kernels import close_cycles, count_ranges, turning_points

_LEVELS = 400
_NOT_A_HISTORY = "A history must be one series of finite numbers."
BIN_SHIFT = 43
"""A float's exponent and first 9 bits number its bin: 512 bins an octave."""


@dataclass(frozen=True, eq=False)
class Spectrum:
    ranges: Floats
    counts: Floats

    @property
    def total(self) -> float:
        return float(self.counts.sum())

    def scaled(self, factor: float) -> "Spectrum":
        return Spectrum(self.ranges, self.counts * factor)

    def merged(self) -> "Spectrum":
        """In rising order, with ranges that differ only by rounding (0.1 + 0.2 and 0.3) as one."""
        used = (self.counts > 0) & (self.ranges > 0)
        if not used.any():
            return Spectrum(np.zeros(0), np.zeros(0))
        decimals = 10 - int(np.clip(np.floor(np.log10(self.ranges.max())), -200, 200))
        ranges, index = np.unique(np.round(self.ranges[used], decimals), return_inverse=True)
        return Spectrum(ranges, np.bincount(index, self.counts[used]))

    @classmethod
    def joined(cls, spectra: Sequence["Spectrum"]) -> "Spectrum":
        return cls(
            np.concatenate([each.ranges for each in spectra]), np.concatenate([each.counts for each in spectra])
        ).merged()

    def condensed(self) -> "Spectrum":
        """Ranges within 0.2 % of each other as one, at their mean, which moves a damage by about a millionth."""
        used = (self.counts > 0) & (self.ranges > 0)
        ranges, counts = self.ranges[used], self.counts[used]
        bins = ranges.view(np.int64) >> BIN_SHIFT
        bins = bins - bins.min(initial=2**62)
        totals = np.bincount(bins, counts)
        return Spectrum(np.bincount(bins, counts * ranges)[totals > 0] / totals[totals > 0], totals[totals > 0])

    def exceeded_by(self, share: float) -> float:
        """The range that this share of the cycles reaches or exceeds; with 0, the largest."""
        order = np.argsort(-self.ranges)
        return (
            float(self.ranges[order][np.argmax(np.cumsum(self.counts[order]) > share * self.total)])
            if len(order)
            else 0.0
        )

    def equivalent_range(self, slope: float) -> float:
        """The constant range that does the same damage in as many cycles, on a line of this slope."""
        largest = self.exceeded_by(0)
        return (
            largest * float(self.counts @ (self.ranges / largest) ** slope / self.total) ** (1 / slope)
            if largest
            else 0.0
        )


def _reversals(history: ArrayLike) -> Floats:
    values = np.require(history, float, ["C", "W"])
    if values.ndim != 1 or not np.isfinite(values).all():
        raise InputError(_NOT_A_HISTORY)
    return turning_points(values, 0.0)


def rainflow(history: ArrayLike) -> Spectrum:
    """Range-pair counting as in ASTM E1049: unbinned, with the ends as reversals and the residue as half cycles."""
    values = np.require(history, float, ["C", "W"])
    ranges = np.empty(values.size)
    closed, halves = count_ranges(values, ranges) if values.ndim == 1 and len(values) else (-values.size, 0)
    if closed < 0:
        raise InputError(_NOT_A_HISTORY)
    counts = np.ones(closed + halves)
    counts[closed:] = 0.5
    return Spectrum(ranges[: closed + halves], counts)


class RunningCount:
    """Rainflow of a history that comes in pieces. Beyond `most_ranges` different ranges, close ones are merged."""

    def __init__(self, most_ranges: int) -> None:
        self._most, self._closed = most_ranges, Spectrum(np.zeros(0), np.zeros(0))
        self._residue: Floats = np.zeros(0)

    def add(self, history: Floats) -> None:
        ranges, self._residue = close_cycles(_reversals(np.concatenate([self._residue, _reversals(history)])))
        whole = Spectrum(np.append(self._closed.ranges, ranges), np.append(self._closed.counts, np.ones(len(ranges))))
        self._closed = whole.condensed() if len(whole.ranges) > self._most else whole.merged()

    def once(self) -> Spectrum:
        """With the residue as half cycles."""
        halves = np.abs(np.diff(self._residue))
        return Spectrum.joined([self._closed, Spectrum(halves, np.full(len(halves), 0.5))])

    def repeating(self) -> Spectrum:
        """A history that repeats closes its residue with the next pass's."""
        ranges, _ = close_cycles(_reversals(np.tile(self._residue, 2)))
        return Spectrum.joined([self._closed, Spectrum(ranges, np.ones(len(ranges)))])


def simple_ranges(history: ArrayLike) -> Spectrum:
    """Each swing between two reversals is half a cycle. A small wobble hides a large cycle."""
    swings = np.abs(np.diff(_reversals(history)))
    return Spectrum(swings, np.full(len(swings), 0.5))


def peaks(history: ArrayLike) -> Spectrum:
    """Each peak is one cycle from zero, as in Konishi and Takemura."""
    points = _reversals(history)
    tops = points[1:-1][(points[1:-1] > points[2:]) & (points[1:-1] > 0)]
    return Spectrum(tops, np.ones(len(tops)))


def level_crossings(history: ArrayLike) -> Spectrum:
    """Crossings of 400 levels, put together into the largest cycles that they allow."""
    points = _reversals(history)
    if len(points) < 2:
        return Spectrum(np.zeros(0), np.zeros(0))
    step = np.ptp(points) / _LEVELS
    levels = points.min() + step * (np.arange(_LEVELS) + 0.5)
    lows, highs = (np.searchsorted(np.sort(end(points[:-1], points[1:])), levels) for end in (np.minimum, np.maximum))
    cycles = np.sort(lows - highs)[::-1] / 2
    return Spectrum(step * np.arange(1, _LEVELS + 1), -np.diff(cycles, append=0))


METHODS = {
    "Range-pair (rainflow)": rainflow,
    "Peak": peaks,
    "Level crossing": level_crossings,
    "Simple range": simple_ranges,
}
