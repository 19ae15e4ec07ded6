"""Lays a record's files on one line of time, and tells its gaps from its service."""

import numpy as np

from spanlife.core.common import Floats

# In usual steps: what counts as a gap where steps are even, and where they are not.
_EVEN_GAP = 5
_UNEVEN_GAP = 30
# Enough to know the usual step.
_JUDGED_STEPS = 200_000
# So many fit the processor's cache. A whole day at once takes several times as long.
_BLOCK_READINGS = 50_000
# More gaps than this would only fill the memory.
_MOST_GAPS = 10_000


class Timeline:
    """A place is in seconds from the start of the first file, or else is a reading's number."""

    def __init__(self) -> None:
        self.origin, self.end, self.covered = np.nan, np.nan, 0.0
        self.gaps: list[tuple[float, float]] = []

    def overlaps(self, seconds: Floats) -> bool:
        """Whether a file with these times starts before the last one ends."""
        return bool(seconds[0] - self.origin < self.end)

    def place(self, seconds: Floats) -> tuple[Floats, float]:
        """The next file's places, and the longest step in it that is no gap."""
        longest = longest_step(seconds)
        if np.isnan(self.origin):
            self.origin = seconds[0]
        elif self.overlaps(seconds):  # each file counts from its own start
            self.origin = seconds[0] - self.end - (seconds[1] - seconds[0])
        places = seconds - self.origin
        before = np.append(self.end, places[:-1])
        at = np.flatnonzero(places - before > longest)[: _MOST_GAPS - len(self.gaps)]
        self.gaps += zip(before[at].tolist(), places[at].tolist(), strict=True)
        return self._extended(places, longest)

    def number(self, first: int, count: int) -> tuple[Floats, float]:
        """The same for a file with no times."""
        places = first + np.arange(count, dtype=float)
        return self._extended(places, longest_step(places))

    def _extended(self, places: Floats, longest: float) -> tuple[Floats, float]:
        self.covered += covered(places, self.end, longest)
        self.end = places[-1]
        return places, longest


def longest_step(seconds: Floats) -> float:
    """A longer step is a gap. A record of peaks alone has uneven steps, and is given more room."""
    steps = np.diff(seconds[:_JUDGED_STEPS])
    if not (steps > 0).any():
        return np.inf
    low, usual, high = np.quantile(steps[steps > 0], [0.25, 0.5, 0.75])
    return float(usual * (_EVEN_GAP if high - low < 0.5 * usual else _UNEVEN_GAP))


def covered(places: Floats, last: float, longest: float) -> float:
    """The span of these places, less its gaps. `last` is the place before them."""
    total = 0.0
    for start in range(0, len(places), _BLOCK_READINGS):
        steps = np.diff(places[start : start + _BLOCK_READINGS], prepend=places[start - 1] if start else last)
        total += float(steps.sum(where=(steps > 0) & (steps <= longest)))
    return total


def spread_within_stamps(seconds: Floats) -> Floats:
    """Readings that share a coarse stamp follow it at the logger's usual rate."""
    is_first = np.diff(seconds, prepend=-np.inf) != 0
    firsts = np.flatnonzero(is_first)
    run = np.cumsum(is_first) - 1
    lengths = np.diff(firsts, append=len(seconds))
    step = np.nanmedian(np.diff(seconds[firsts])) / np.maximum(lengths, np.median(lengths))
    return np.asarray(seconds + (np.arange(len(seconds)) - firsts[run]) * step[run])
