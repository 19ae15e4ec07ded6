"""`spanlife snp`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from spanlife.core.fatigue.sn.analysis import PROBABILITIES
from spanlife.dashboard.analyses.snp.analysis import Outcome, run
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.commands.options import add_table_options, given, put_table
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--stress", type=float, metavar="S", help="the stress range in MPa at which lives are given")
    parser.add_argument("--slope", type=float, help="fix the slope")
    parser.add_argument("--stress-unit", choices=("MPa", "ksi", "kgf/mm2"), help="of the file")
    parser.add_argument("--measure", choices=("range", "amplitude", "maximum"), help="of the file")
    parser.add_argument("--ratio", type=float, metavar="R", help="for maximum stresses with no column of R")
    parser.add_argument("--runout-at", type=float, metavar="CYCLES", help="a test that reached this ran out")
    parser.add_argument("--group", metavar="HEADER", help="a curve for each detail in this column")
    parser.add_argument("--confidence", type=float, metavar="SHARE", help="of the design curve (default: 0.75)")
    parser.add_argument("--cycles-unit", type=int, choices=(1, 1000, 1_000_000), help="of the file")
    parser.add_argument("file", nargs="+", metavar="FILE")
    add_table_options(parser)


def fill(study: Study, arguments: Namespace) -> None:
    put_table(study, "tests", arguments.file, arguments)
    study.settings["snp"] = given(
        stress=arguments.stress, slope=arguments.slope, group=arguments.group, confidence=arguments.confidence
    )
    study.settings["test-units"] = given(
        stress_unit=arguments.stress_unit,
        measure=arguments.measure,
        cycles_unit=arguments.cycles_unit,
        ratio=arguments.ratio,
        runout_at=arguments.runout_at,
    )


def _models(outcome: Outcome) -> Json:
    def model(fit: Any, *names: str) -> Json | None:
        if fit is None:
            return None
        cycles = [float(fit.cycles(outcome.stress, chance)) for chance in PROBABILITIES]
        return {name: getattr(fit, name) for name in names} | {"lives": rows(probability=PROBABILITIES, cycles=cycles)}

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
    }


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)
    read = outcome.result.specimens.warnings
    groups = [
        {"name": name, **_models(each), "warnings": [text for text in each.warnings if text not in read]}
        for name, each in outcome.details.items()
        if isinstance(each, Outcome)
    ]
    return _models(outcome) | {"groups": groups} | remarks(outcome.warnings, outcome.result.specimens.skipped)


def summary(bench: Workbench) -> list[Findings]:
    from spanlife.dashboard.analyses.snp.findings import findings

    outcome = run(bench)
    names = [name for name, each in outcome.details.items() if isinstance(each, Outcome)]
    return [
        findings(replace(outcome, options=outcome.options.model_copy(update={"detail": name})))
        for name in names or [""]
    ]
