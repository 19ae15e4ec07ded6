"""`spanlife fatigue`."""

from collections.abc import Mapping
from pathlib import Path

from scipy import special

from spanlife.core.common import InputError
from spanlife.core.fatigue.assessment import Assessment
from spanlife.core.fatigue.case import SECTION, FatigueCase
from spanlife.core.fatigue.working import miners_sum
from spanlife.core.remarks import Note
from spanlife.dashboard.analyses.fatigue import ANALYSIS
from spanlife.dashboard.analyses.fatigue.analysis import run
from spanlife.dashboard.commands.files import CASE, FILES, READING, case_from, put_table
from spanlife.dashboard.commands.flags import Given, flags_of, settings_from
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.study.contents import OPENED, Study
from spanlife.dashboard.study.workbench import Workbench

_OF_THE_CASE = flags_of(FatigueCase, "")
FLAGS = [*_OF_THE_CASE, *READING]


def _named(folder: Path, name: str) -> list[Path]:
    path = folder / name.replace("\\", "/")
    if "*" not in path.name:
        return [path]
    if found := sorted(path.parent.glob(path.name)):
        return found
    raise InputError(f"No file matches {str(path)!r}.")


def fill(study: Study, given: Given) -> None:
    path = Path("case" if isinstance(given[CASE], Mapping) else given[CASE])
    case = case_from(given[CASE])
    files = FatigueCase.parse(case).files
    study.settings[SECTION] = settings_from(_OF_THE_CASE, given, case)
    study.settings[OPENED] = {SECTION: path.name}
    if given[FILES] and not files.keys() - {"influence-line"}:
        raise InputError("The case has neither a history nor truck records, so it takes no FILE.")
    for slot, name in files.items():
        own = [] if slot == "influence-line" else given[FILES]
        put_table(study, slot, own or _named(path.parent, name), one_by_one=slot == "history")


def _checks(assessment: Assessment) -> Json:
    code, verdict, failure, uncertainty = (
        assessment.aashto,
        assessment.verdict,
        assessment.failure,
        assessment.case.uncertainty,
    )
    content: Json = {
        "infinite_life": code
        and {"range": code.infinite_range, "threshold": code.threshold, "passes": code.passes_infinite},
        "verdict": verdict and vars(verdict),
        "failure": None,
        "target": None,
    }
    if failure and uncertainty:
        chances = failure.probability(failure.years)
        content["failure"] = rows(year=failure.years, probability=chances, reliability_index=-special.ndtri(chances))
        if (index := uncertainty.target_index) is not None:
            content["target"] = {"reliability_index": index, "year": failure.year_reaching(index)}
    return content


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)
    assessment, result = outcome.assessment, outcome.assessment.result
    loading, life = result.loading, result.rainflow
    lives = {
        "peaks_analytic": result.peaks_analytic,
        "peaks_simulated": result.peaks_simulated,
        "rainflow": life,
        "code": assessment.aashto.finite if assessment.aashto else None,
    }
    simulated = loading.simulated
    return {
        "peaks_per_day": result.peaks_per_day,
        "life_years": {route: found.years if found else None for route, found in lives.items()},
        "remaining_years": life.years_left,
        "damage_per_year": life.yearly_damage,
        "equivalent_range": life.spectrum.equivalent_range(life.curve.slope),
        "simulation": simulated
        and {"vehicles": simulated.vehicles, "seed": simulated.seed, "relative_error": life.error},
        "gauges": [
            {"name": name, "life_years": each.rainflow.years} for name, each in assessment.gauges.items() if name
        ],
        "working": miners_sum(result).to_dict("records"),
        "sensitivity": [swing._asdict() for swing in outcome.swings],
        "gaps": [{"from": start, "to": end} for start, end in loading.gaps],
        **_checks(assessment),
    } | remarks([*outcome.warnings, *([Note(loading.peak_note)] if loading.peak_note else [])], loading.skipped)


def summary(bench: Workbench) -> list[Findings]:
    return [ANALYSIS.findings(bench)]
