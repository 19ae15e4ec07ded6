"""The stress cycles that a detail sees in a day, and how traffic gives them."""

from dataclasses import dataclass

from spanlife.core.common import Floats, Progress, no_progress
from spanlife.core.fatigue.case import SimulationSpec, Traffic
from spanlife.core.fatigue.counting import Spectrum
from spanlife.core.fatigue.loading.analytic import analytic_peaks, why_not_analytic
from spanlife.core.fatigue.loading.fleet import Fleet
from spanlife.core.fatigue.loading.influence import InfluenceLine
from spanlife.core.fatigue.loading.simulation import Simulated, simulate
from spanlife.core.remarks import Note, Skipped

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
    line: InfluenceLine, fleet: Fleet, traffic: Traffic, spec: SimulationSpec, progress: Progress = no_progress
) -> Loading:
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
        fleet.kinds if traffic.records else 0,
        fleet.skipped,
        tuple(warnings),
        is_unbounded=fleet.is_unbounded or not traffic.one_at_a_time,
        line=line,
        simulated=run,
        peaks_simulated=run.peaks.spectrum.scaled(daily) if line.sign else None,
        peaks_analytic=analytic,
        peak_note=note,
    )
