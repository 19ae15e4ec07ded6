"""Cleans one gauge's readings and counts their cycles, a file at a time, in bounded memory."""

from dataclasses import dataclass, field

import numpy as np

from spanlife.core.common import Floats, Settings, plural
from spanlife.core.fatigue.case import change_key
from spanlife.core.fatigue.counting import RunningCount, Spectrum
from spanlife.core.fatigue.loading.daily import Loading, Sample
from spanlife.core.fatigue.loading.flaws import baseline, dead_stretch, spike_limit
from spanlife.core.fatigue.loading.timeline import Timeline, covered, longest_step
from spanlife.core.options import option
from spanlife.core.remarks import Guess, Note

_DRAWN_POINTS, _SAMPLE_POINTS = 3000, 200_000
# With so many readings, a gauge shows a rate of its own, which may be slower than the logger's.
_FEWEST_STEPS = 20


class CountOptions(Settings):
    cut: tuple[tuple[float, float], ...] = ()
    spike_limit: float | None = option(
        None,
        "Leave out spikes",
        flag="--spike-limit SIZE",
        help="Readings further than this from the median are left out.",
    )
    drift_readings: int | None = None
    most_ranges: int = 200_000
    """Beyond so many different ranges, close ones are counted together."""


@dataclass(frozen=True, eq=False)
class Count:
    """In the unit of the readings."""

    closed: Spectrum
    """The cycles of one pass of a record that repeats."""
    counted: Spectrum
    """With the residue as half cycles."""
    seconds: float = 0.0
    """Of service, which leaves out gaps and cuts."""
    drawn: Floats = field(default_factory=lambda: np.zeros((2, 0)))
    """Places and values: the lowest and highest of each short stretch, and NaN at a gap."""
    opening: Floats = field(default_factory=lambda: np.zeros((2, 0)))
    """Places and values of the first readings."""
    readings: int = 0
    share: float = 1.0
    """Of the record that it covers."""

    def loading(self, to_stress: float, hours: float, is_timed: bool) -> Loading:
        """Its cycles a day, if it stands for so many hours of service. `to_stress` turns its unit into MPa."""
        spectrum = Spectrum(to_stress * self.closed.ranges, self.closed.counts * 24 / hours)
        if not self.readings:  # a histogram
            return Loading(spectrum, None, 0, (), ())
        title = "Time (s)" if is_timed else "Reading (number)"
        places, values = self.opening
        sample = Sample(places, title, to_stress * values, hours / 24 * len(places) / self.readings)
        drawn = Sample(self.drawn[0], title, to_stress * self.drawn[1], hours / 24)
        return Loading(spectrum, sample, 0, (), (), whole_record=drawn)


class RunningGauge:
    def __init__(self, name: str, slot: str, options: CountOptions) -> None:
        """`slot` is the upload that its doubts speak of."""
        self.name = name
        self.slot = slot
        self.options = options
        self.count = RunningCount(options.most_ranges)
        self.covered, self.readings, self.last = 0.0, 0, np.nan
        self.drawn: Floats = np.zeros((2, 0))
        self.opening: Floats = np.zeros((2, 0))

    def add(self, places: Floats, values: Floats, longest: float, is_timed: bool) -> list[str]:
        """Returns remarks on spikes and dead stretches. A step longer than `longest` is a gap."""
        options = self.options
        usable = np.isfinite(values)
        remarks = list[str]()
        for start, end in options.cut:
            usable &= ~((places >= start) & (places <= end))
        if not usable.all():
            places, values = places[usable], values[usable]
            longest = max(longest, longest_step(places) if len(places) > _FEWEST_STEPS else 0)
        if not len(values):
            return remarks
        if options.drift_readings:
            values = values - baseline(values, options.drift_readings)
        distance = np.abs(values - np.median(values[:: len(values) // 50_000 + 1]))
        if options.spike_limit:
            near = distance <= options.spike_limit
            remarks.append(Note(f"{self.name!r}: {plural((~near).sum(), 'reading')} left out as spikes."))
            places, values = places[near], values[near]
        elif limit := spike_limit(distance):
            text = f"{self.name!r} has a lone reading far beyond all others, which looks like a spike."
            choice = change_key("Leave out such spikes", "history.spike_limit", limit)
            remarks.append(Guess(text, "spikes", choice, slot=self.slot))
        if not len(values):
            return remarks
        if is_timed and (stretch := dead_stretch(places, values)):
            text = f"{self.name!r} holds one value for {np.ptp(stretch) / 3600:,.3g} hours, as a dead gauge does."
            choice = change_key("Cut that out", "history.cut", [*options.cut, stretch])
            remarks.append(Guess(text, "dead", choice, slot=self.slot))
        self.covered += covered(places, self.last, longest)
        self.last = places[-1]
        self.readings += len(values)
        self.count.add(values)
        if not self.opening.size:
            self.opening = np.array([places[:_SAMPLE_POINTS], values[:_SAMPLE_POINTS]])
        self.drawn = _thinned(*np.hstack([self.drawn, _thinned(places, values)]))
        return remarks

    def finish(self, timeline: Timeline, is_timed: bool) -> Count:
        breaks = np.array([(start + end) / 2 for start, end in timeline.gaps[:500]])
        drawn = np.hstack([self.drawn, [breaks, np.full(len(breaks), np.nan)]])
        drawn = drawn[:, np.argsort(drawn[0], kind="stable")]
        share = min(self.covered / timeline.covered, 1) if timeline.covered else 1
        spectra = self.count.repeating(), self.count.once()
        return Count(*spectra, self.covered * is_timed, drawn, self.opening, self.readings, share)


def _thinned(places: Floats, values: Floats) -> Floats:
    """Each stretch keeps its lowest and its highest reading, so no spike is lost to the eye."""
    if len(values) <= 2 * _DRAWN_POINTS:
        return np.array([places, values])
    # By time where that is cheap, so that early files keep their share of the points.
    if len(values) <= 5 * _DRAWN_POINTS:
        stretch = np.floor((places - places.min()) / (np.ptp(places) or 1) * (_DRAWN_POINTS / 2))
        order = np.lexsort((values, stretch))
        ends = np.flatnonzero(np.diff(stretch[order], append=np.inf))
        kept = np.unique(order[np.concatenate([ends, np.append(0, ends[:-1] + 1)])])
    else:
        size = -(-len(values) // (_DRAWN_POINTS // 2))
        blocks = np.pad(values, (0, -len(values) % size), "edge").reshape(-1, size)
        kept = np.unique([np.arange(len(blocks)) * size + pick(blocks, axis=1) for pick in (np.argmin, np.argmax)])
    return np.array([places[kept], values[kept]])
