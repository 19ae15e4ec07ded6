"""`spanlife system`."""

from dataclasses import replace

import numpy as np

from spanlife.core.common import Settings
from spanlife.core.options import option
from spanlife.core.system.case import SystemCase
from spanlife.core.system.curve import reliability_index
from spanlife.core.system.estimate import Reliability
from spanlife.dashboard.analyses.system import ANALYSIS
from spanlife.dashboard.analyses.system.analysis import ADAPTATIONS, MEMBERS, REPAIR, Options, Outcome, run
from spanlife.dashboard.commands.files import CASE, case_from
from spanlife.dashboard.commands.flags import Given, flags_of, settings_from
from spanlife.dashboard.commands.json_output import Json, rows
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench

_EXTRAS = "system-extras"


class _Extras(Settings):
    """On the page, these are the tabs that the user opens."""

    yearly: bool = option(False, "The target is a yearly one", flag="--yearly")
    latest_repair: bool = option(False, "Find the latest year of repair that keeps the target", flag="--latest-repair")
    members: bool = option(False, "Give each member's own reliability", flag="--members")


FLAGS = [*flags_of(Options, "system"), *flags_of(_Extras, "")]


def fill(study: Study, given: Given) -> None:
    study.settings["system-case"] = case_from(given[CASE])
    options, extras = study.settings["system"], _Extras.parse(settings_from(flags_of(_Extras, ""), given))
    if extras.yearly:
        options["target_basis"] = "yearly"
    study.settings[_EXTRAS] = {
        "target": "target" in given or extras.yearly or extras.latest_repair,
        REPAIR: extras.latest_repair,
        MEMBERS: extras.members,
        ADAPTATIONS: "paper" in options,
    }


def _target(outcome: Outcome, repaired: bool = False) -> Json:
    found: Json = {"index": float(reliability_index(outcome.options.target))}
    for basis in ("cumulative", "yearly"):
        year, opened = outcome.reached(basis, repaired), outcome.case.opened
        found |= {f"{basis}_year": year.value, f"{basis}_range": year[1:]}
        found[f"{basis}_calendar_year"] = opened and np.floor(opened + year.value)
    return found


def _derived(case: SystemCase) -> Json:
    """A row for each table of members, before the strength model."""
    members = rows(
        name=[member.name for member in case.members],
        resistance_mean=[member.strength.mean for member in case.members],
        resistance_cov=[member.strength.cov for member in case.members],
    )
    return {
        "members": members,
        "live_load_mean": case.live_load.mean,
        "strength_model": case.strength_model.model_dump(),
        "unit": case.unit,
    }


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
        "derived": _derived(outcome.case),
        "samples": outcome.result.samples,
        "seed": outcome.result.seed,
        "warnings": outcome.warnings,
    }
    if extras.get("target"):
        of_the_year, _, swings = outcome.swings()
        content["sensitivity"] = [each._asdict() | {"of": "year" if of_the_year else "index"} for each in swings]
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
