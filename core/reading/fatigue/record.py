"""Reads a measured record, or its histograms, one file after another."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from spanlife.core.common import Floats, InputError, Progress, no_progress
from spanlife.core.fatigue.counting import Spectrum
from spanlife.core.fatigue.loading.gauge import Count, CountOptions, RunningGauge
from spanlife.core.fatigue.loading.timeline import Timeline
from spanlife.core.reading.fatigue.clock import read_times
from spanlife.core.reading.fatigue.histogram import Histogram, histogram_columns, read_histogram
from spanlife.core.reading.fatigue.signals import Channel, find_channels, history_columns, later_preambles, read_signal
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.joining import chosen_tables, one_table
from spanlife.core.reading.tables.roles import Columns
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import Guess, Skipped, prefixed

# More rows set aside than this would only fill the memory.
_MOST_LISTED = 10_000
# Later stamps carry a date, and not only a time of day.
_DATED_SECONDS = 1e8


class RecordOptions(CountOptions):
    """The part of a case's `history` that the count depends on."""

    column: str | None = None
    kind: str | None = None
    classes: str | None = None
    summed: bool | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Gauge(Count):
    channel: Channel


@dataclass(frozen=True, eq=False)
class Record:
    gauges: tuple[Gauge, ...]
    is_histogram: bool
    time_unit: str | None
    gaps: tuple[tuple[float, float], ...]
    rows_used: int
    skipped: tuple[Skipped, ...]
    warnings: tuple[str, ...]


class _Reader:
    def __init__(self, options: RecordOptions) -> None:
        self.options = options
        self.timeline = Timeline()
        self.rows = 0
        self.gauges: dict[str, tuple[Channel, RunningGauge]] = {}
        self.time_unit: str | None = None
        self.skipped, self.remarks = list[Skipped](), list[str]()

    def add(self, table: Table, progress: Progress) -> None:
        log, columns = RowLog(table), history_columns(table)
        channels = find_channels(log, columns, self.options.column)
        if self.gauges and set(self.gauges) != {each.name for each in channels}:
            raise InputError(f"{table.title!r} has other gauges than the file before it, so they are not one record.")
        seconds, unit = read_times(log, columns.get(role.CLOCK))
        places, longest = self._places(log, seconds, unit)
        preambles = later_preambles(log)
        used = Columns({})
        used_units = {"time": unit}
        for done, each in enumerate(channels):
            progress(done / len(channels))
            fresh = RunningGauge(each.name, table.slot, self.options)
            first, running = self.gauges.setdefault(each.name, (each, fresh))
            if first.unit != each.unit:
                raise InputError(f"In {table.title!r}, {each.name!r} has another unit than in the file before it.")
            values = read_signal(log, each.header, len(channels) == 1)
            values[preambles] = np.nan
            log.warnings += running.add(places, values, longest, seconds is not None)
            name = f"gauge {done + 1}" if len(channels) > 1 else each.measures or "gauge"
            used.headers[name], used_units[name] = each.header, each.unit and each.unit.name
        used[role.CLOCK] = columns.get(role.CLOCK)
        skipped, remarks = log.finish(used.headers, used_units)
        is_first = self.rows == 0
        room = None if is_first else max(_MOST_LISTED - len(self.skipped), 0)
        self.skipped += [entry if is_first else entry._replace(place=table.title) for entry in skipped[:room]]
        said = zip(remarks, remarks if is_first else prefixed(table.title, remarks), strict=True)
        self.remarks += [titled for plain, titled in said if plain not in self.remarks]
        self.rows += int(log.keep.sum())

    def _places(self, log: RowLog, seconds: Floats | None, unit: str | None) -> tuple[Floats, float]:
        if self.rows and (seconds is None) != (self.time_unit is None):
            raise InputError(f"Some of the record's files have usable times and some have none: {log.table.title!r}.")
        if seconds is None:
            return self.timeline.number(self.rows, len(log.table))
        self.time_unit, known = unit or "unnamed", np.isfinite(seconds)
        if not known.all():
            seconds = np.interp(np.arange(len(seconds)), np.flatnonzero(known), seconds[known])
        if self.timeline.overlaps(seconds) and unit == "stamps" and seconds[0] > _DATED_SECONDS:
            text = "It starts before the file before it ends. Check their order, and that none is given twice."
            log.doubt(text, "order")
        return self.timeline.place(seconds)

    def finish(self) -> Record:
        counts = {each: running.finish(self.timeline, bool(self.time_unit)) for each, running in self.gauges.values()}
        gauges = tuple(Gauge(**vars(count), channel=each) for each, count in counts.items() if count.readings)
        if not gauges:
            raise InputError("No reading is left of the record.")
        # The same guess about several gauges or files is asked once.
        first = {remark.topic: remark for remark in reversed(self.remarks) if isinstance(remark, Guess)}
        remarks = tuple(each for each in self.remarks if not isinstance(each, Guess) or first[each.topic] is each)
        return Record(gauges, False, self.time_unit, tuple(self.timeline.gaps), self.rows, tuple(self.skipped), remarks)


def read_record(files: Iterable[Table], options: RecordOptions, progress: Progress = no_progress) -> Record:
    """`files` is walked once, and no table is kept."""
    reader = _Reader(options)
    histograms = list[Histogram]()
    for file in files:
        for table in chosen_tables([file]):
            table = one_table([table], history_columns) if not table.options.chosen_sheets else table
            if found := histogram_columns(table, options.kind):
                histograms.append(read_histogram(table, found, options.column, options.classes, options.summed))
            else:
                reader.add(table, progress)
        del file, table  # or the next file would be read beside this one
    if histograms and reader.rows:
        raise InputError("Some of these files are histograms and some are records, so they cannot be read as one.")
    return _summed(histograms) if histograms else reader.finish()


def _summed(histograms: list[Histogram]) -> Record:
    spectra, hours, rows, skipped, remarks = zip(*histograms, strict=True)
    if any(list(own) != list(spectra[0]) for own in spectra):
        raise InputError("These histograms have different gauges or units, so they cannot be added up.")
    seconds = 3600 * sum(hours) if all(hours) else 0
    totals = {channel: Spectrum.joined([own[channel] for own in spectra]) for channel in spectra[0]}
    gauges = tuple(Gauge(total, total, seconds, channel=channel) for channel, total in totals.items())
    return Record(gauges, True, None, (), sum(rows), sum(skipped, ()), tuple(dict.fromkeys(sum(remarks, ()))))
