"""`spanlife snp`."""

from argparse import ArgumentParser, Namespace
from typing import Any

from spanlife.core.fatigue.sn.analysis import PROBABILITIES
from spanlife.dashboard.analyses.snp import ANALYSIS
from spanlife.dashboard.analyses.snp.analysis import run
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.commands.options import add_table_options, given, put_table
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--stress", type=float, metavar="S", help="the stress range in MPa at which lives are given")
    parser.add_argument("--slope", type=float, help="fix the slope")
    parser.add_argument("--stress-unit", choices=("MPa", "ksi", "kgf/mm2"), help="of the file")
    parser.add_argument("--measure", choices=("range", "amplitude"), help="of the file")
    parser.add_argument("--cycles-unit", type=int, choices=(1, 1000, 1_000_000), help="of the file")
    parser.add_argument("file", nargs="+", metavar="FILE")
    add_table_options(parser)


def fill(study: Study, arguments: Namespace) -> None:
    put_table(study, "tests", arguments.file, arguments)
    study.settings["snp"] = given(stress=arguments.stress, slope=arguments.slope)
    study.settings["test-units"] = given(
        stress_unit=arguments.stress_unit, measure=arguments.measure, cycles_unit=arguments.cycles_unit
    )


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)

    def model(fit: Any, *names: str) -> Json | None:
        if fit is None:
            return None
        lives = rows(
            probability=PROBABILITIES, cycles=[float(fit.cycles(outcome.stress, chance)) for chance in PROBABILITIES]
        )
        return {name: getattr(fit, name) for name in names} | {"lives": lives}

    result = outcome.result
    return {
        "tests": len(result.specimens.cycles),
        "runouts": result.specimens.runout.sum(),
        "stress": outcome.stress,
        "least_squares": model(result.least_squares, "slope", "log10_c", "scatter"),
        "konishi": model(result.konishi, "log10_c", "lower", "upper", "alpha", "beta", "correlation"),
        "censored": model(result.censored, "slope", "log10_c", "scatter", "log_likelihood"),
        "random_limit": model(result.random_limit, "log_likelihood"),
        "design": model(result.design(outcome.options.confidence), "confidence"),
    } | remarks(outcome.warnings, result.specimens.skipped)


def summary(bench: Workbench) -> list[Findings]:
    return [ANALYSIS.findings(bench)]
