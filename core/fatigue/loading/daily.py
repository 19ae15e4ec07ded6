"""The stress cycles that a detail sees in a day, and how traffic gives them."""

from collections.abc import Iterable
from dataclasses import dataclass

from spanlife.core.common import Floats, Progress, no_progress
from spanlife.core.fatigue.case import LineSpec, SimulationSpec, Traffic
from spanlife.core.fatigue.counting import Spectrum
from spanlife.core.fatigue.loading.analytic import analytic_peaks, why_not_analytic
from spanlife.core.fatigue.loading.fleet import described_fleet
from spanlife.core.fatigue.loading.influence import LINE_ROLES, InfluenceLine, influence_line, line_columns
from spanlife.core.fatigue.loading.simulation import Simulated, simulate
from spanlife.core.reading.fatigue.truck_records import read_trucks, truck_columns
from spanlife.core.reading.tables.joining import one_table
from spanlife.core.reading.tables.table import Skipped, Table
from spanlife.core.remarks import Note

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
    sample: Sample | None
    """None for a histogram."""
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
    whole_record: Sample | None = None
    """Thinned for drawing."""
    gaps: tuple[tuple[float, float], ...] = ()
    unit_is_named: bool = False
    is_strain: bool = False


def traffic_loading(
    line_spec: LineSpec,
    traffic: Traffic,
    spec: SimulationSpec,
    line_files: Iterable[Table] = (),
    truck_files: Iterable[Table] = (),
    progress: Progress = no_progress,
) -> Loading:
    lines, trucks = list(line_files), list(truck_files)
    line = influence_line(line_spec, one_table(lines, line_columns, *LINE_ROLES) if lines else None)
    fleet = read_trucks(one_table(trucks, truck_columns), traffic) if trucks else described_fleet(traffic)
    run, daily = simulate(line, fleet, traffic, spec, progress), traffic.vehicles_per_day
    note = why_not_analytic(line, fleet, traffic) if line.sign else _BOTH_SIGNS
    analytic = None if note else analytic_peaks(line, fleet, traffic).scaled(daily)
    if (
        analytic
        and traffic.vehicles_per_metre
        and fleet.shares is not None
        and not (fleet.scatter and all(fleet.scatter))
    ):
        note = (
            "With exactly equal weights the history has flat steps, some of which the analytic route counts as peaks."
        )
    warnings = [*line.warnings, *fleet.warnings, *([] if line.sign else [Note(_BOTH_SIGNS)])]
    if line.sign < 0:
        warnings.append(Note("The influence line is wholly negative, and is turned over for peak counting."))
    sample = Sample(
        run.travelled, "Distance travelled (m), with empty spells shortened", run.stress, run.sample_vehicles / daily
    )
    return Loading(
        run.rainflow.spectrum.scaled(daily),
        sample,
        fleet.kinds if trucks else 0,
        fleet.skipped,
        tuple(warnings),
        is_unbounded=fleet.is_unbounded or not traffic.one_at_a_time,
        line=line,
        simulated=run,
        peaks_simulated=run.peaks.spectrum.scaled(daily) if line.sign else None,
        peaks_analytic=analytic,
        peak_note=note,
    )
