"""Turns a counted record into each gauge's cycles a day, in MPa."""

from dataclasses import replace

from spanlife.core.common import InputError, plural
from spanlife.core.fatigue.case import HistorySpec, change_key
from spanlife.core.fatigue.loading.daily import Loading
from spanlife.core.reading.fatigue import units
from spanlife.core.reading.fatigue.record import Gauge, Record
from spanlife.core.remarks import Doubt, Guess, Note, no_effect

_SLOT = "history"
# The mean step of a logger that reads several times a second.
_UNDER_A_SECOND = 0.99
# In hours, with room for a missing last reading.
_A_DAY = 23.9
# The largest ranges that steel in service could see, in each unit.
_MOST_STRAIN, _MOST_MILLISTRAIN = 0.01, 3
# A gauge that moves less than this is hardly in microstrain.
_FEW_MICROSTRAIN = 5
# A smaller loss of readings is not worth a word.
_NEARLY_ALL = 0.99


def unit_of(gauge: Gauge) -> tuple[units.Unit, tuple[str, ...]]:
    """The gauge's unit, and where the file names none, the others that it could be."""
    if gauge.channel.unit:
        return gauge.channel.unit, ()
    largest = gauge.closed.exceeded_by(0)
    name, *others = _likely_units(gauge.channel.measures, largest)
    return units.unit_called(name, units.SIGNAL), tuple(others)


def _likely_units(measures: str, largest: float) -> list[str]:
    """The likeliest first, by the largest range."""
    if measures == "stress":
        return ["MPa"]
    if not measures:
        if 0 < largest < _MOST_STRAIN:
            return ["strain", "MPa"]
        return ["MPa", "microstrain", "mm/m"] if largest < _MOST_MILLISTRAIN else ["MPa", "microstrain"]
    if largest > _MOST_MILLISTRAIN:
        return ["microstrain", "mm/m"] if largest < _FEW_MICROSTRAIN else ["microstrain"]
    return ["mm/m", "%", "microstrain"] if largest > _MOST_STRAIN else ["strain"]


def measured_loadings(spec: HistorySpec, record: Record) -> dict[str, Loading]:
    """By the gauge's name."""
    remarks: list[str] = []
    loadings = {gauge.channel.name: _loading(spec, record, gauge, remarks) for gauge in record.gauges}
    if record.gaps:
        lost, kept = sum(end - start for start, end in record.gaps) / 3600, record.gauges[0].seconds / 3600
        gaps = f"The record has {plural(len(record.gaps), 'gap')}, of {lost:,.4g} hours in all"
        if not spec.hours:
            advice = "If the logger only slept between vehicles, give the hours that the record stands for."
            remarks.append(f"{gaps}, which do not count as service. {advice}")
        elif spec.hours > kept:
            remarks.append(f"{gaps}. Its readings cover {kept:,.4g} hours, and the case says {spec.hours:g}.")
    if record.time_unit == "unnamed" and not spec.hours:
        remarks += _unnamed_time(record)
    if not record.is_histogram:
        remarks += no_effect(spec, "the file is a record, and not a histogram", "classes", "summed")
    if record.is_histogram and spec.hours and (stated := record.gauges[0].seconds / 3600) not in (0, spec.hours):
        text = f"The case says {spec.hours:g} hours, which was used, but the histogram's header says {stated:g}."
        remarks.append(Guess(text, "hours-clash", change_key("Go by the file", "history.hours", None), slot=_SLOT))
    warnings = tuple(dict.fromkeys([*remarks, *record.warnings]))
    return {name: replace(loading, warnings=warnings) for name, loading in loadings.items()}


def _unnamed_time(record: Record) -> list[str]:
    gauge = record.gauges[0]
    text = "The times name no unit, and were read as seconds."
    if gauge.seconds < _UNDER_A_SECOND * (gauge.readings - 1):  # several readings a second, as loggers take them
        return [Note(text)]
    hours = float(f"{gauge.seconds / (gauge.share or 1) / 3.6e6:.6g}")
    return [Guess(text, "time-unit", change_key("They are milliseconds", "history.hours", hours), slot=_SLOT)]


def _loading(spec: HistorySpec, record: Record, gauge: Gauge, remarks: list[str]) -> Loading:
    if not record.is_histogram and gauge.readings < 2:
        raise InputError("The history has only one value.")
    unit, others = (units.unit_called(spec.unit, units.SIGNAL), ()) if spec.unit else unit_of(gauge)
    if others and not any(isinstance(remark, Guess) for remark in remarks):
        choices = (change_key(f"It is in {other}", "history.unit", other) for other in others)
        text = f"{gauge.channel.name!r} names no unit, and was read in {unit.name}."
        remarks.append(Guess(text, "unit", *choices, slot=_SLOT))
    if not (spec.unit or gauge.channel.unit) and (written := units.unknown_unit(gauge.channel.header)):
        text = f"{written!r} is no unit that Spanlife knows, so {gauge.channel.name!r} was read in {unit.name}."
        remarks.append(Doubt(f"{text} Set the unit.", "unknown-unit", slot=_SLOT))
    if spec.unit and (named := gauge.channel.unit) and named != unit:
        text = f"The case says {spec.unit}, which was used, but the file says {named.name}."
        remarks.append(Doubt(text, "unit-clash", change_key("Go by the file", "history.unit", None), slot=_SLOT))
    if not (hours := spec.hours * gauge.share if spec.hours else gauge.seconds / 3600):
        lacks = "A histogram has no times" if record.is_histogram else "The history has no usable time column"
        raise InputError(f"{lacks}. Give the hours of service that it stands for.")
    if gauge.share < _NEARLY_ALL:
        covers = f"{gauge.channel.name!r} covers only {100 * gauge.share:.0f} % of the record"
        remarks.append(f"{covers}, so its cycles count as those of {hours:,.3g} hours.")
    is_strain = unit.base in units.STRAIN
    size = unit.size * (spec.elastic_modulus if is_strain else 1)
    read_in = f"{unit.name}, with E = {spec.elastic_modulus:,.0f} MPa" if is_strain else unit.name
    service = f"{hours:,.3g} hours of service that repeat round the clock"
    remarks.append(Note(f"The {'histogram' if record.is_histogram else 'record'} is read in {read_in}, as {service}."))
    if hours < _A_DAY:
        remarks.append("A record under a day misses the daily rhythm and rare heavy vehicles, so the life is rough.")
    loading = replace(gauge.loading(size, hours, bool(record.time_unit)), gaps=record.gaps, is_strain=is_strain)
    is_named = bool(spec.unit or gauge.channel.unit)
    return replace(loading, rows_used=record.rows_used, skipped=record.skipped, unit_is_named=is_named)
