"""The stress cycles that a detail sees in a day, from traffic or from a measured history."""

from dataclasses import dataclass

import numpy as np

from spanlife.core.common import Floats, InputError, Progress, no_progress
from spanlife.core.fatigue import units
from spanlife.core.fatigue.case import HistorySpec, LineSpec, SimulationSpec, Traffic
from spanlife.core.fatigue.counting import Spectrum, rainflow
from spanlife.core.fatigue.loading.analytic import analytic_peaks, why_not_analytic
from spanlife.core.fatigue.loading.fleet import described_fleet
from spanlife.core.fatigue.loading.history import in_megapascals, read_history
from spanlife.core.fatigue.loading.influence import InfluenceLine, influence_line
from spanlife.core.fatigue.loading.simulation import Simulated, simulate
from spanlife.core.fatigue.loading.truck_records import read_trucks
from spanlife.core.tables.table import Skipped, Table

_BOTH_SIGNS = (
    "The influence line has both signs. Peak counting would miss the swing between them and overstate the life, so no "
    "peak life is given, by either route."
)


@dataclass(frozen=True, eq=False)
class Sample:
    """A stretch of the stress history, and how many days of service it stands for."""

    along: Floats
    along_title: str
    stress: Floats
    days: float


@dataclass(frozen=True, eq=False)
class Loading:
    """Spectra are cycles a day, at today's traffic."""

    rainflow: Spectrum
    sample: Sample
    rows_used: int
    skipped: tuple[Skipped, ...]
    warnings: tuple[str, ...]
    is_unbounded: bool = False
    line: InfluenceLine | None = None
    simulated: Simulated | None = None
    peaks_simulated: Spectrum | None = None
    peaks_analytic: Spectrum | None = None
    peak_note: str | None = None
    """Why a route to the peaks is missing or rough."""


def traffic_loading(
    line_spec: LineSpec,
    traffic: Traffic,
    spec: SimulationSpec,
    line_table: Table | None = None,
    trucks: Table | None = None,
    progress: Progress = no_progress,
) -> Loading:
    line = influence_line(line_spec, line_table)
    fleet = described_fleet(traffic) if trucks is None else read_trucks(trucks)
    run, daily = simulate(line, fleet, traffic, spec, progress), traffic.vehicles_per_day
    note = why_not_analytic(line, fleet) if line.sign else _BOTH_SIGNS
    analytic = None if note else analytic_peaks(line, fleet, traffic).scaled(daily)
    if analytic and traffic.vehicles_per_metre and fleet.shares is not None and not all(fleet.scatter):
        note = (
            "With exactly equal weights the history has flat steps, some of which the analytic route counts as peaks."
        )
    warnings = [*line.warnings, *fleet.warnings, *([] if line.sign else [_BOTH_SIGNS])]
    if line_table is not None and not line_spec.section_modulus:
        warnings.append("With no section modulus, the influence line's ordinates are read as MPa per kN.")
    if line.sign < 0:
        warnings.append("The influence line is wholly negative, and is turned over for peak counting.")
    sample = Sample(
        run.travelled, "Distance travelled (m), with empty spells shortened", run.stress, run.sample_vehicles / daily
    )
    return Loading(
        run.rainflow.spectrum.scaled(daily),
        sample,
        0 if trucks is None else fleet.kinds,
        fleet.skipped,
        tuple(warnings),
        is_unbounded=fleet.is_unbounded or not traffic.one_at_a_time,
        line=line,
        simulated=run,
        peaks_simulated=run.peaks.spectrum.scaled(daily) if line.sign else None,
        peaks_analytic=analytic,
        peak_note=note,
    )


def measured_loading(spec: HistorySpec, table: Table) -> Loading:
    history = read_history(table)
    unit = spec.unit or history.unit or "MPa"
    stress = in_megapascals(history, unit, spec.elastic_modulus)
    hours = spec.hours or (0 if history.seconds is None else float(np.ptp(history.seconds)) / 3600)
    if not hours:
        raise InputError("The history has no usable time column. Give the hours of service that it stands for.")
    modulus = f", with E = {spec.elastic_modulus:,.0f} MPa" if unit in units.STRAIN else ""
    warnings = [
        f"The history is read in {unit}{modulus}, as {hours:,.4g} hours of service that repeat round the clock."
    ]
    if hours < 24:
        warnings.append("A record under a day misses the daily rhythm and rare heavy vehicles, so the life is rough.")
    along, title = (
        (np.arange(len(stress)), "Reading (number)") if history.seconds is None else (history.seconds, "Time (s)")
    )
    sample = Sample(along, title, stress, hours / 24)
    return Loading(
        rainflow(stress).merged().scaled(24 / hours),
        sample,
        len(stress),
        history.skipped,
        (*warnings, *history.warnings),
    )
