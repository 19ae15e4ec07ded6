"""`spanlife system`."""

from argparse import ArgumentParser, Namespace

import numpy as np

from spanlife.core.case_files import read_case
from spanlife.core.system.estimate import Reliability, reliability_index
from spanlife.dashboard.analyses.system import ANALYSIS
from spanlife.dashboard.analyses.system.analysis import run
from spanlife.dashboard.commands.json_output import Json, rows
from spanlife.dashboard.commands.options import given, read_file
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE.toml")
    parser.add_argument("--cov", type=float, help="the coefficient of variation to reach (default: 0.01)")
    parser.add_argument("--seed", type=int, metavar="N")
    parser.add_argument("--budget", type=int, metavar="N", help="the most samples (default: 2,000,000)")


def fill(study: Study, arguments: Namespace) -> None:
    study.settings["system-case"] = read_case(read_file(arguments.case).data)
    study.settings["system"] = {"accuracy": given(cov=arguments.cov, seed=arguments.seed, budget=arguments.budget)}


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)

    def by_year(result: Reliability) -> list[Json]:
        chances, covs = np.array([result.at(year) for year in outcome.years]).T
        return rows(year=outcome.years, probability=chances, cov=covs, reliability_index=reliability_index(chances))

    return {
        "results": by_year(outcome.result),
        "with_repair": by_year(outcome.repaired) if outcome.repaired else None,
        "samples": outcome.result.samples,
        "seed": outcome.result.seed,
        "warnings": outcome.warnings,
    }


def summary(bench: Workbench) -> list[Findings]:
    return [ANALYSIS.findings(bench)]
