"""Reliability of the study's system."""

import csv
import math
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, cast

from pydantic import field_validator
from scipy import special

from spanlife.assets import ASSETS
from spanlife.core.common import Estimate, Progress, Settings, Swing
from spanlife.core.options import option
from spanlife.core.remarks import Note, prefixed
from spanlife.core.system import cautions
from spanlife.core.system.case import SystemCase
from spanlife.core.system.causes import Causes, find_causes
from spanlife.core.system.cautions import SECTION as SECTION
from spanlife.core.system.curve import Basis, reliability_index
from spanlife.core.system.design_point import DesignPoint, design_point
from spanlife.core.system.estimate import Accuracy, Reliability, estimate_for, estimate_reliability
from spanlife.core.system.reltsys import ReltsysRun, ReltsysSettings, plain_estimate, reltsys_estimate
from spanlife.core.system.sensitivity import swings
from spanlife.core.system.structure import Structure
from spanlife.core.system.targets import LatestRepair, latest_repair, repair_to_time, target_year
from spanlife.core.system.time_grid import NEGLIGIBLE
from spanlife.dashboard.analyses.system.inputs import EXAMPLES, origins
from spanlife.dashboard.analyses.system.inputs import example as example
from spanlife.dashboard.study.origins import Origins
from spanlife.dashboard.study.ties import Sections
from spanlife.dashboard.study.workbench import Workbench

REPAIR, MEMBERS, ADAPTATIONS = "When to repair", "Members", "Probability against adaptations"
BEHAVIOURS = {"Brittle (0)": 0.0, "Half ductile (0.5)": 0.5, "Ductile (1)": 1.0}
CODE_PERIOD = 50
"""The years of the codes' cumulative targets."""
COMPARISON_COV = 0.04
"""Curves that are only compared on a log axis need no more."""


@cache
def code_targets() -> dict[str, tuple[Basis, float]]:
    """From secondary sources: neither standard was opened."""
    rows = csv.DictReader((ASSETS / "tables" / "reliability-targets.csv").read_text("utf-8").splitlines())
    return {row["name"]: (cast(Basis, row["basis"]), float(row["index"])) for row in rows}


class Options(Settings):
    example: Literal["three-members", "five-girders"] = option("three-members", "Example")
    accuracy: Accuracy = Accuracy()
    target_index: float = option(3.0, "Target reliability index", step=0.1, flag="--target INDEX", ge=-3, le=9)
    target_probability: float | None = option(None, "Target probability", unset="Use an index", step=0.0001, gt=0, lt=1)
    """If given, it stands in for the index."""
    target_basis: Basis = option(
        "cumulative", "It holds", names={"cumulative": "Over the whole period", "yearly": "In each year"}
    )
    target_code: str | None = option(None, "Target", help="If given, it stands in for all three.")
    paper: ReltsysSettings = ReltsysSettings()
    paper_years: tuple[float, ...] = option((), "Years to compare")

    @field_validator("target_code")
    @classmethod
    def _known(cls, name: str | None) -> str | None:
        if name and name not in code_targets():
            raise ValueError(f"should be one of: {'; '.join(code_targets())}")
        return name

    @property
    def basis(self) -> Basis:
        return code_targets()[self.target_code][0] if self.target_code else self.target_basis

    @property
    def target(self) -> float:
        if self.target_code:
            return float(special.ndtr(-code_targets()[self.target_code][1]))
        return self.target_probability or float(special.ndtr(-self.target_index))


def _estimate_each(
    cases: dict[str, tuple[SystemCase, int | None]], accuracy: Accuracy, progress: Progress
) -> dict[str, Reliability]:
    """Each is a case, and the member to watch in it, if any. Equal ones are run once."""
    results: dict[tuple[SystemCase, int | None], Reliability] = {}
    distinct = dict.fromkeys(cases.values())
    for case in distinct:
        results[case] = estimate_for(
            Structure(*case), accuracy, lambda done: progress((len(results) + done) / len(distinct))
        )
    return {name: results[case] for name, case in cases.items()}


def _reltsys_runs(
    result: Reliability, years: tuple[float, ...], settings: ReltsysSettings, progress: Progress
) -> dict[float, tuple[ReltsysRun, tuple[float, float]]]:
    return {
        year: (
            reltsys_estimate(result, year, settings, progress),
            plain_estimate(result, year, settings.samples, progress),
        )
        for year in years
    }


SECTIONS: Sections = {"system": Options, SECTION: SystemCase}


@dataclass(frozen=True)
class Outcome:
    """The further runs wait until they are asked for."""

    bench: Workbench
    case: SystemCase
    options: Options
    result: Reliability
    """Of doing nothing from now on."""
    repaired: Reliability | None
    example: str | None
    origins: Origins

    @property
    def years(self) -> list[float]:
        return sorted(set(self.case.years))

    @property
    def warnings(self) -> list[str]:
        remarks: list[str] = [] if self.example else [*self.origins.doubts()]
        remarks += [*cautions.unit_doubts(self.result.structure), *cautions.observation_doubts(self.result)]
        remarks += [*cautions.girder_remarks(self.case), *cautions.past_plan_doubts(self.case)]
        if self.case.decay_correlation is None and cautions.can_share_decay(self.case):
            last = self.years[-1]
            alike = self.result.structure.case.model_copy(update={"decay_correlation": 1.0, "years": (last,)})
            other = self._compared("decay alike", {"": (alike, None)}, "Trying shared decay")[""]
            remarks.append(cautions.shared_decay_remark(self.result.at(last)[0], other.at(last)[0], last))
        if (code := self.options.target_code) and self.options.basis == "cumulative":
            period = self.years[-1] - self.case.survived
            remarks += [f"The target of {code} is held here against a period of {period:g} years."] * (
                period != CODE_PERIOD
            )
        if code:
            remarks.append(
                Note("The codes' targets come from secondary sources, and are unverified against the standards.")
            )
        with_repair = prefixed("With the repair", self.repaired.warnings if self.repaired else ())
        return [*remarks, *self.result.warnings, *with_repair, *cautions.idle_keys(self.case)]

    def _roughly(self, cov: float = COMPARISON_COV) -> Accuracy:
        return self.options.accuracy.model_copy(update={"cov": max(self.options.accuracy.cov, cov)})

    def _compared(
        self, name: str, cases: dict[str, tuple[SystemCase, int | None]], label: str
    ) -> dict[str, Reliability]:
        return self.bench.call(name, _estimate_each, cases, self._roughly(), label=label)

    def reached(self, basis: Basis, repaired: bool = False) -> Estimate:
        result, options = self.repaired if repaired else self.result, self.options
        arguments = result, basis, options.target, options.accuracy
        return self.bench.call(
            f"reached {basis} {repaired}", target_year, *arguments, label="Finding the target's year"
        )

    def swings(self) -> tuple[bool, float, list[Swing]]:
        """Whether they are of the target's year, and the answer that they move.

        Where that year is not within the period, they are of the last year's cumulative index.
        """
        basis, answer = self.options.basis, self.reached(self.options.basis).value
        if of_the_year := math.isfinite(answer) and answer > max(self.result.curve(basis).times[0], self.case.survived):
            target = self.options.target
        else:
            chance = min(max(self.result.at(self.years[-1])[0], NEGLIGIBLE), 1 - 1e-9)
            basis, target, answer = "cumulative", None, float(reliability_index(chance))
        found = self.bench.call("swings", swings, self.result, basis, target, answer, label="Varying the inputs")
        return of_the_year, answer, found

    def design_point(self) -> DesignPoint | None:
        return self.bench.call("design point", design_point, self.result, label="Finding the failure point")

    def unobserved(self) -> Reliability | None:
        if not self.case.is_observed:
            return None
        cases: dict[str, tuple[SystemCase, int | None]] = {"": (self.result.structure.case.unobserved(), None)}
        return self._compared("unobserved", cases, "Sampling without the observations")[""]

    def latest_repair(self) -> LatestRepair | None:
        """None where the target is kept with no repair, or nothing decays."""
        options, repair = self.options, repair_to_time(self.case)
        deadline = self.reached(options.basis).value
        if not repair or deadline > self.years[-1]:
            return None
        if len(self.case.planned) > 1:  # the further repairs may put the deadline off
            deadline = self.years[-1] if self.case.planned[1].year <= deadline else deadline
        arguments = self.case, repair, options.basis, options.target, deadline, self._roughly(0.02)
        return self.bench.call("latest repair", latest_repair, *arguments, label="Trying years of repair")

    def behaviours(self) -> dict[str, Reliability]:
        own = self.result.structure.case
        cases = {name: own.with_post_failure(share) for name, share in BEHAVIOURS.items()}
        others = self._compared(
            "behaviours", {name: (case, None) for name, case in cases.items() if case != own}, "Comparing behaviours"
        )
        return {name: others.get(name, self.result) for name in cases}

    def members(self) -> dict[str, Reliability]:
        """What was observed of the system, or done to it, bears on each member; without that, a member stands alone."""
        structure = self.result.structure
        own, kinds = structure.case, structure.kinds.tolist()
        cases = {
            name: (own, index if structure.adjacent > 1 else kinds.index(kinds[index]))
            if own.is_observed
            else (own.member_alone(index), None)
            for index, name in enumerate(own.member_names)
        }
        return self._compared("members", cases, "Taking each member alone")

    def causes(self) -> Causes | None:
        return self.bench.call("causes", find_causes, self.result, label="Tracing the failures")

    def reltsys_runs(self) -> dict[float, tuple[ReltsysRun, tuple[float, float]]]:
        open_years = [year for year in self.years if year > self.case.survived]
        years = tuple(year for year in open_years if year in self.options.paper_years) or tuple(open_years[-3:])
        return self.bench.call(
            "reltsys", _reltsys_runs, self.result, years, self.options.paper, label="Running RELTSYS"
        )


def run(bench: Workbench) -> Outcome:
    study = bench.study
    options = study.options("system", Options)
    values = study.settings.get(SECTION, example(options.example))
    case = SystemCase.parse(values)
    result = bench.call("system", estimate_reliability, case.with_plan(), options.accuracy, label="Sampling")
    repaired = None
    if any(repair.year < max(case.years) for repair in case.planned):
        repaired = bench.call(
            "repaired", estimate_reliability, case, options.accuracy, label="Sampling with the repair"
        )
    described = None if SECTION in study.settings else EXAMPLES[options.example]
    return Outcome(bench, case, options, result, repaired, described, origins(values, case))


def settings(bench: Workbench) -> dict[str, Any]:
    outcome = run(bench)
    options = outcome.options
    in_force = {"target_basis": options.basis, "target_index": float(-special.ndtri(options.target))}
    chosen = options.model_dump(mode="json", exclude={"example", "paper", "paper_years"}) | in_force
    reltsys = options.paper.model_dump(mode="json") | {"years": list(options.paper_years)}
    return outcome.case.model_dump(mode="json", exclude_defaults=True) | chosen | {"RELTSYS": reltsys}
