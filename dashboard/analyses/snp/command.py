"""`spanlife snp`."""

from dataclasses import replace
from typing import Any

from spanlife.core.fatigue.sn.analysis import PROBABILITIES
from spanlife.core.reading.fatigue.specimens import SpecimenUnits
from spanlife.dashboard.analyses.snp.analysis import Options, Outcome, run
from spanlife.dashboard.commands.files import FILES, READING, put_table
from spanlife.dashboard.commands.flags import Given, flags_of
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench

FLAGS = [*flags_of(Options, "snp"), *flags_of(SpecimenUnits, "test-units"), *READING]


def fill(study: Study, given: Given) -> None:
    put_table(study, "tests", given[FILES])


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
