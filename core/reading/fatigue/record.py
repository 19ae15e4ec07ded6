"""Counts the cycles of every gauge in a measured record, one file after another, in bounded memory."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from spanlife.core.common import Floats, InputError, Progress, Settings, no_progress, plural
from spanlife.core.fatigue.case import change_key
from spanlife.core.fatigue.counting import RunningCount, Spectrum
from spanlife.core.fatigue.loading.flaws import baseline, dead_stretch, spike_limit
from spanlife.core.options import option
from spanlife.core.reading.fatigue import units
from spanlife.core.reading.fatigue.clock import longest_step, read_times
from spanlife.core.reading.fatigue.histogram import histogram_columns, read_histogram
from spanlife.core.reading.fatigue.signals import Channel, find_channels, history_columns, later_preambles, read_signal
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.joining import chosen_tables, one_table
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import Guess, Skipped, prefixed

_DRAWN_POINTS, _SAMPLE_POINTS, _MOST_LISTED = 3000, 200_000, 10_000
# Later stamps carry a date, and not only a time of day.
_DATED_SECONDS = 1e8
# With so many readings, a gauge shows a rate of its own, which may be slower than the logger's.
_FEWEST_STEPS = 20
# So many fit the processor's cache. A whole day at once takes several times as long.
_BLOCK_READINGS = 50_000


class RecordOptions(Settings):
    """The part of a case's `history` that the count depends on."""

    column: str | None = None
    kind: str | None = None
    classes: str | None = None
    summed: bool | None = None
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
class Gauge:
    """In the file's own unit."""

    channel: Channel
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


@dataclass(frozen=True, eq=False)
class Record:
    gauges: tuple[Gauge, ...]
    is_histogram: bool
    time_unit: str | None
    gaps: tuple[tuple[float, float], ...]
    rows_used: int
    skipped: tuple[Skipped, ...]
    warnings: tuple[str, ...]


class _Running:
    def __init__(self, channel: Channel, options: RecordOptions) -> None:
        self.channel, self.options, self.count = channel, options, RunningCount(options.most_ranges)
        self.covered, self.readings, self.last = 0.0, 0, np.nan
        self.drawn: Floats = np.zeros((2, 0))
        self.opening: Floats = np.zeros((2, 0))

    def add(self, log: RowLog, places: Floats, values: Floats, longest: float, is_timed: bool) -> None:
        options, usable = self.options, np.isfinite(values)
        for start, end in options.cut:
            usable &= ~((places >= start) & (places <= end))
        if not usable.all():
            places, values = places[usable], values[usable]
            longest = max(longest, longest_step(places) if len(places) > _FEWEST_STEPS else 0)
        if not len(values):
            return
        if options.drift_readings:
            values = values - baseline(values, options.drift_readings)
        distance = np.abs(values - np.median(values[:: len(values) // 50_000 + 1]))
        if options.spike_limit:
            near = distance <= options.spike_limit
            log.note(f"{self.channel.name!r}: {plural((~near).sum(), 'reading')} left out as spikes.")
            places, values = places[near], values[near]
        elif limit := spike_limit(distance):
            text = f"{self.channel.name!r} has a lone reading far beyond all others, which looks like a spike."
            log.guess(text, "spikes", change_key("Leave out such spikes", "history.spike_limit", limit))
        if not len(values):
            return
        if is_timed and (stretch := dead_stretch(places, values)):
            text = (
                f"{self.channel.name!r} holds one value for {np.ptp(stretch) / 3600:,.3g} hours, as a dead gauge does."
            )
            log.guess(text, "dead", change_key("Cut that out", "history.cut", [*options.cut, stretch]))
        self.covered += _covered(places, self.last, longest)
        self.last, self.readings = places[-1], self.readings + len(values)
        self.count.add(values)
        if not self.opening.size:
            self.opening = np.array([places[:_SAMPLE_POINTS], values[:_SAMPLE_POINTS]])
        self.drawn = _thinned(*np.hstack([self.drawn, _thinned(places, values)]))

    def gauge(self, gaps: list[tuple[float, float]], whole: float, is_timed: bool) -> Gauge:
        breaks = np.array([(start + end) / 2 for start, end in gaps[:500]])
        drawn = np.hstack([self.drawn, [breaks, np.full(len(breaks), np.nan)]])
        drawn = drawn[:, np.argsort(drawn[0], kind="stable")]
        counts, share = (self.count.repeating(), self.count.once()), min(self.covered / whole, 1) if whole else 1
        return Gauge(self.channel, *counts, self.covered * is_timed, drawn, self.opening, self.readings, share)


def _covered(places: Floats, last: float, longest: float) -> float:
    """The span of these places, less its gaps. `last` is the place before them."""
    total = 0.0
    for start in range(0, len(places), _BLOCK_READINGS):
        steps = np.diff(places[start : start + _BLOCK_READINGS], prepend=places[start - 1] if start else last)
        total += float(steps.sum(where=(steps > 0) & (steps <= longest)))
    return total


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


class _Reader:
    def __init__(self, options: RecordOptions) -> None:
        self.options, self.running = options, dict[str, _Running]()
        self.origin, self.end = np.nan, np.nan
        self.time_unit: str | None = None
        self.gaps, self.skipped, self.remarks = list[tuple[float, float]](), list[Skipped](), list[str]()
        self.rows, self.covered = 0, 0.0

    def add(self, table: Table, progress: Progress) -> None:
        log, columns = RowLog(table), history_columns(table)
        channels = find_channels(log, columns, self.options.column)
        if self.running and set(self.running) != {each.name for each in channels}:
            raise InputError(f"{table.title!r} has other gauges than the file before it, so they are not one record.")
        seconds, unit = read_times(log, columns.get(role.CLOCK))
        places, longest = self._places(log, seconds, unit)
        self.covered += _covered(places, self.end, longest)
        self.end = places[-1]
        preambles = later_preambles(log)
        for done, each in enumerate(channels):
            progress(done / len(channels))
            running = self.running.setdefault(each.name, _Running(each, self.options))
            if running.channel.unit != each.unit:
                raise InputError(f"In {table.title!r}, {each.name!r} has another unit than in the file before it.")
            values = read_signal(log, each.header, len(channels) == 1)
            values[preambles] = np.nan
            running.add(log, places, values, longest, seconds is not None)
        names = {
            f"gauge {number}" if len(channels) > 1 else each.measures or "gauge": each
            for number, each in enumerate(channels, start=1)
        }
        headers = {name: each.header for name, each in names.items()} | {
            name: header for name, header in columns.headers.items() if name == "time"
        }
        skipped, remarks = log.finish(
            headers, {name: each.unit and each.unit.name for name, each in names.items()} | {"time": unit}
        )
        is_first = self.rows == 0
        room = None if is_first else max(_MOST_LISTED - len(self.skipped), 0)
        self.skipped += [entry if is_first else entry._replace(place=table.title) for entry in skipped[:room]]
        said = zip(remarks, remarks if is_first else prefixed(table.title, remarks), strict=True)
        self.remarks += [titled for plain, titled in said if plain not in self.remarks]
        self.rows += int(log.keep.sum())

    def _places(self, log: RowLog, seconds: Floats | None, unit: str | None) -> tuple[Floats, float]:
        """Seconds from the start of the first file, or else the readings' numbers."""
        if self.rows and (seconds is None) != (self.time_unit is None):
            raise InputError(
                f"Of the record's files, some have usable times and some have none, such as {log.table.title!r}."
            )
        if seconds is None:
            places = self.rows + np.arange(len(log.table), dtype=float)
            return places, longest_step(places)
        self.time_unit, known = unit or "unnamed", np.isfinite(seconds)
        if not known.all():
            seconds = np.interp(np.arange(len(seconds)), np.flatnonzero(known), seconds[known])
        longest = longest_step(seconds)
        if np.isnan(self.origin):
            self.origin = seconds[0]
        elif seconds[0] - self.origin < self.end:  # each file counts from its own start
            if unit == "stamps" and seconds[0] > _DATED_SECONDS:
                log.doubt(
                    "It starts before the file before it ends. Check their order, and that none is given twice.",
                    "order",
                )
            self.origin = seconds[0] - self.end - (seconds[1] - seconds[0])
        places = seconds - self.origin
        before = np.append(self.end, places[:-1])
        at = np.flatnonzero(places - before > longest)[: _MOST_LISTED - len(self.gaps)]
        self.gaps += zip(before[at].tolist(), places[at].tolist(), strict=True)
        return places, longest


def read_record(files: Iterable[Table], options: RecordOptions, progress: Progress = no_progress) -> Record:
    """`files` is walked once, and no table is kept."""
    reader, histograms = _Reader(options), list[Record]()
    for file in files:
        for table in chosen_tables([file]):
            table = one_table([table], history_columns) if not table.options.chosen_sheets else table
            if (found := histogram_columns(table, options.kind)) is None:
                reader.add(table, progress)
                continue
            spectra, log, headers = read_histogram(table, found, options.column, options.classes, options.summed)
            seconds = 3600 * (units.period_in(headers["counts"]) or 0)
            gauges = tuple(Gauge(channel, spectrum, spectrum, seconds) for channel, spectrum in spectra.items())
            unit = gauges[0].channel.unit
            skipped, remarks = log.finish(headers, {"classes": unit and unit.name})
            histograms.append(Record(gauges, True, None, (), int(log.keep.sum()), skipped, remarks))
        del file, table  # or the next file would be read beside this one
    if histograms:
        if reader.rows:
            raise InputError("Some of these files are histograms and some are records, so they cannot be read as one.")
        return _summed(histograms)
    read = (running for running in reader.running.values() if running.readings)
    gauges = tuple(running.gauge(reader.gaps, reader.covered, bool(reader.time_unit)) for running in read)
    if not gauges:
        raise InputError("No reading is left of the record.")
    return Record(
        gauges,
        False,
        reader.time_unit,
        tuple(reader.gaps),
        reader.rows,
        tuple(reader.skipped),
        _one_of_each(reader.remarks),
    )


def _one_of_each(remarks: list[str]) -> tuple[str, ...]:
    """The same guess about several gauges or files is asked once."""
    first = {remark.topic: remark for remark in reversed(remarks) if isinstance(remark, Guess)}
    return tuple(remark for remark in remarks if not isinstance(remark, Guess) or first[remark.topic] is remark)


def _summed(histograms: list[Record]) -> Record:
    first = histograms[0]
    if any(
        [gauge.channel for gauge in each.gauges] != [gauge.channel for gauge in first.gauges] for each in histograms
    ):
        raise InputError("These histograms have different gauges or units, so they cannot be added up.")
    spectra = [
        Spectrum.joined([each.gauges[index].closed for each in histograms]) for index in range(len(first.gauges))
    ]
    each_seconds = [each.gauges[0].seconds for each in histograms]
    seconds = sum(each_seconds) * all(each_seconds)
    return replace(
        first,
        gauges=tuple(
            Gauge(gauge.channel, spectrum, spectrum, seconds)
            for gauge, spectrum in zip(first.gauges, spectra, strict=True)
        ),
        rows_used=sum(each.rows_used for each in histograms),
        skipped=tuple(entry for each in histograms for entry in each.skipped),
        warnings=tuple(dict.fromkeys(remark for each in histograms for remark in each.warnings)),
    )
