"""Reliability of the study's system."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from pydantic import Field
from scipy import special

from spanlife.assets import ASSETS
from spanlife.core.case_files import read_case
from spanlife.core.common import Progress, Settings
from spanlife.core.system.case import SystemCase
from spanlife.core.system.causes import Causes, find_causes
from spanlife.core.system.estimate import Accuracy, Reliability, estimate_reliability
from spanlife.core.system.paper_method import PaperRun, PaperSettings, paper_estimate, plain_estimate
from spanlife.dashboard.study.workbench import Workbench

SECTION = "system-case"
BEHAVIOURS = {"Brittle (0)": 0.0, "Half ductile (0.5)": 0.5, "Ductile (1)": 1.0}
COMPARISON_COV = 0.04
"""Curves that are only compared on a log axis need no more."""


@cache
def example() -> dict[str, Any]:
    return read_case((ASSETS / "examples" / "three-members.toml").read_bytes())


class Options(Settings):
    accuracy: Accuracy = Accuracy()
    target_index: float = Field(3.0, ge=-3, le=9)
    target_probability: float | None = Field(None, gt=0, lt=1)
    """If given, it stands in for the index."""
    paper: PaperSettings = PaperSettings()
    paper_years: tuple[float, ...] = ()

    @property
    def target(self) -> float:
        return self.target_probability or float(special.ndtr(-self.target_index))


def _estimate_each(cases: dict[str, SystemCase], accuracy: Accuracy, progress: Progress) -> dict[str, Reliability]:
    """Equal cases are run once."""
    results: dict[SystemCase, Reliability] = {}
    distinct = dict.fromkeys(cases.values())
    for case in distinct:
        results[case] = estimate_reliability(
            case, accuracy, lambda done: progress((len(results) + done) / len(distinct))
        )
    return {name: results[case] for name, case in cases.items()}


def _paper_runs(
    result: Reliability, years: tuple[float, ...], settings: PaperSettings, progress: Progress
) -> dict[float, tuple[PaperRun, tuple[float, float]]]:
    return {
        year: (
            paper_estimate(result, year, settings, progress),
            plain_estimate(result, year, settings.samples, progress),
        )
        for year in years
    }


@dataclass(frozen=True)
class Outcome:
    """The further runs wait until they are asked for."""

    bench: Workbench
    case: SystemCase
    options: Options
    result: Reliability
    """Of doing nothing."""
    repaired: Reliability | None
    example: str | None

    @property
    def years(self) -> list[float]:
        return sorted(set(self.case.years))

    @property
    def warnings(self) -> list[str]:
        late = self.case.repair is not None and self.repaired is None
        notes = [f"With the repair: {text}" for text in self.repaired.warnings] if self.repaired else []
        variables = [self.case.live_load, self.case.dead_load, *(member.resistance for member in self.case.members)]
        if any(variable.is_random and variable.cov > 1 for variable in variables):
            notes.append("A load or a strength has a scatter above 1. Scatter is a share of the mean: 10 % is 0.1.")
        return [
            *self.result.warnings,
            *notes,
            *(["The repair is not before the last year, so it changes nothing."] if late else []),
        ]

    def _compared(self, name: str, cases: dict[str, SystemCase], label: str) -> dict[str, Reliability]:
        accuracy = self.options.accuracy.model_copy(update={"cov": max(self.options.accuracy.cov, COMPARISON_COV)})
        return self.bench.call(name, _estimate_each, cases, accuracy, label=label)

    def behaviours(self) -> dict[str, Reliability]:
        own = self.result.structure.case
        cases = {name: own.with_post_failure(share) for name, share in BEHAVIOURS.items()}
        others = self._compared(
            "behaviours", {name: case for name, case in cases.items() if case != own}, "Comparing behaviours"
        )
        return {name: others.get(name, self.result) for name in cases}

    def members(self) -> dict[str, Reliability]:
        cases = {name: self.case.member_alone(index) for index, name in enumerate(self.case.member_names)}
        return self._compared("members", cases, "Taking each member alone")

    def causes(self) -> Causes | None:
        return self.bench.call("causes", find_causes, self.result, label="Tracing the failures")

    def paper_runs(self) -> dict[float, tuple[PaperRun, tuple[float, float]]]:
        years = tuple(year for year in self.years if year in self.options.paper_years) or tuple(self.years[-3:])
        return self.bench.call(
            "paper", _paper_runs, self.result, years, self.options.paper, label="Running the paper's method"
        )


def run(bench: Workbench) -> Outcome:
    study = bench.study
    case, options = SystemCase.parse(study.settings.get(SECTION, example())), study.options("system", Options)
    result = bench.call(
        "system", estimate_reliability, case.model_copy(update={"repair": None}), options.accuracy, label="Sampling"
    )
    repaired = None
    if case.repair and case.repair.year < max(case.years):
        repaired = bench.call(
            "repaired", estimate_reliability, case, options.accuracy, label="Sampling with the repair"
        )
    described = "Enright and Frangopol's three members, brittle. The paper gives no load rate; one a year is assumed."
    return Outcome(bench, case, options, result, repaired, None if SECTION in study.settings else described)


def settings(bench: Workbench) -> dict[str, Any]:
    outcome = run(bench)
    return outcome.case.model_dump(mode="json", exclude_defaults=True) | outcome.options.model_dump(mode="json")
