"""`spanlife system`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

import numpy as np

from spanlife.core.reading.case_files import read_case
from spanlife.core.system.curve import reliability_index
from spanlife.core.system.estimate import Reliability
from spanlife.dashboard.analyses.system import ANALYSIS
from spanlife.dashboard.analyses.system.analysis import ADAPTATIONS, MEMBERS, REPAIR, Outcome, run
from spanlife.dashboard.commands.json_output import Json, rows
from spanlife.dashboard.commands.options import given, read_file
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench

_EXTRAS = "system-extras"


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE.toml")
    parser.add_argument("--cov", type=float, help="the coefficient of variation to reach (default: 0.01)")
    parser.add_argument("--seed", type=int, metavar="N")
    parser.add_argument("--budget", type=int, metavar="N", help="the most samples (default: 2,000,000)")
    parser.add_argument("--target", type=float, metavar="INDEX", help="a reliability index, to find when it is reached")
    parser.add_argument("--yearly", action="store_true", help="the target is a yearly one")
    parser.add_argument("--latest-repair", action="store_true", help="the latest year of repair that keeps the target")
    parser.add_argument("--members", action="store_true", help="each member's own reliability")
    parser.add_argument("--adaptations", type=int, metavar="N", help="also run RELTSYS, with this many adaptations")
    parser.add_argument("--round-size", type=int, metavar="N", help="its samples a round (default: 1,000)")
    parser.add_argument(
        "--start-means", type=float, nargs="+", metavar="MEAN", help="its starting mean for each member"
    )


def fill(study: Study, arguments: Namespace) -> None:
    study.settings["system-case"] = read_case(read_file(arguments.case).data)
    study.settings["system"] = given(
        accuracy=given(cov=arguments.cov, seed=arguments.seed, budget=arguments.budget),
        target_index=arguments.target,
        target_basis="yearly" if arguments.yearly else None,
        paper=given(n_adp=arguments.adaptations, n_monte=arguments.round_size, start_means=arguments.start_means),
    )
    study.settings[_EXTRAS] = {
        "target": arguments.target is not None or arguments.latest_repair,
        REPAIR: arguments.latest_repair,
        MEMBERS: arguments.members,
        ADAPTATIONS: bool(study.settings["system"]["paper"]),
    }


def _target(outcome: Outcome, repaired: bool = False) -> Json:
    found: Json = {"index": float(reliability_index(outcome.options.target))}
    for basis in ("cumulative", "yearly"):
        year, opened = outcome.reached(basis, repaired), outcome.case.opened
        found |= {f"{basis}_year": year.value, f"{basis}_range": year[1:]}
        found[f"{basis}_calendar_year"] = opened and np.floor(opened + year.value)
    return found


def as_json(bench: Workbench) -> Json:
    outcome, extras = run(bench), bench.study.settings.get(_EXTRAS, {})

    def by_year(result: Reliability) -> list[Json]:
        chances, covs = np.array([result.at(year) for year in outcome.years]).T
        yearly, yearly_covs = np.array([result.yearly.at(year) for year in outcome.years]).T
        return rows(
            year=outcome.years,
            probability=chances,
            cov=covs,
            reliability_index=reliability_index(chances),
            yearly_probability=yearly,
            yearly_cov=yearly_covs,
            yearly_index=reliability_index(yearly),
        )

    before = outcome.unobserved()
    content: Json = {
        "results": by_year(outcome.result),
        "with_repair": by_year(outcome.repaired) if outcome.repaired else None,
        "without_observations": by_year(before) if before else None,
        "samples": outcome.result.samples,
        "seed": outcome.result.seed,
        "warnings": outcome.warnings,
    }
    if extras.get("target"):
        content["target"] = _target(outcome) | {"with_repair": _target(outcome, True) if outcome.repaired else None}
    if extras.get(REPAIR):
        latest = outcome.latest_repair()
        year = latest.repair.year if latest and latest.keeps_target else None
        content["latest_repair"] = {
            "needed": np.isfinite(outcome.reached(outcome.options.basis).value).item(),
            "year": year,
        }
    if extras.get(MEMBERS):
        content["members"] = [{"name": name, "results": by_year(each)} for name, each in outcome.members().items()]
    if extras.get(ADAPTATIONS):
        content["adaptations"] = [
            {"year": year, "adaptations": count, "probability": chance, "cov": error / chance if chance else None}
            for year, (found, _) in outcome.reltsys_runs().items()
            for count, (chance, error) in enumerate(zip(found.probability, found.error, strict=True), start=1)
        ]
    return content


def summary(bench: Workbench) -> list[Findings]:
    findings, extras = ANALYSIS.findings(bench), bench.study.settings.get(_EXTRAS, {})
    return [replace(findings, printed=[tab for tab in findings.sections if extras.get(tab.title)])]
