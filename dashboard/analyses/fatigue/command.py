"""`spanlife fatigue`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from spanlife.core.case_files import read_case
from spanlife.core.fatigue.case import FatigueCase
from spanlife.dashboard.analyses.fatigue import ANALYSIS
from spanlife.dashboard.analyses.fatigue.analysis import run
from spanlife.dashboard.commands.json_output import Json, remarks
from spanlife.dashboard.commands.options import given, read_file
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE.toml")
    parser.add_argument("--seed", type=int, metavar="N")


def fill(study: Study, arguments: Namespace) -> None:

    case = study.settings["fatigue-case"] = read_case(read_file(arguments.case).data)
    for slot, name in FatigueCase.parse(case).files.items():
        study.put(slot, read_file(Path(arguments.case).parent / name.replace("\\", "/")))
    case.setdefault("simulation", {}).update(given(seed=arguments.seed))


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)
    result, loading = outcome.result, outcome.result.loading
    lives = {
        "peaks_analytic": result.peaks_analytic,
        "peaks_simulated": result.peaks_simulated,
        "rainflow": result.rainflow,
    }
    simulated, life = loading.simulated, result.rainflow
    warnings = dict.fromkeys([*result.warnings, *([loading.peak_note] if loading.peak_note else [])])
    return {
        "peaks_per_day": result.peaks_per_day,
        "life_years": {route: found.years if found else None for route, found in lives.items()},
        "remaining_years": life.years_left,
        "damage_per_year": life.yearly_damage,
        "equivalent_range": life.spectrum.equivalent_range(life.curve.slope),
        "simulation": {"vehicles": simulated.vehicles, "seed": simulated.seed, "relative_error": life.error}
        if simulated
        else None,
    } | remarks(list(warnings), loading.skipped)


def summary(bench: Workbench) -> list[Findings]:
    return [ANALYSIS.findings(bench)]
