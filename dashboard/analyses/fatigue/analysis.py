"""Fatigue life of the study's case."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from spanlife.assets import ASSETS
from spanlife.core.case_files import read_case
from spanlife.core.common import InputError
from spanlife.core.fatigue.case import FatigueCase
from spanlife.core.fatigue.damage import FatigueResult
from spanlife.core.fatigue.loading.daily import measured_loading, traffic_loading
from spanlife.dashboard.study.workbench import Workbench

SECTION = "fatigue-case"
_NEEDS = {"influence-line": "the influence line", "trucks": "the truck records", "history": "the measured history"}


_TRAFFIC_FIGURES = {"vehicles_per_day": "vehicles a day", "dynamic_factor": "dynamic factor"}


@cache
def example() -> dict[str, Any]:
    return read_case((ASSETS / "examples" / "girder-fatigue.toml").read_bytes())


@dataclass(frozen=True)
class Outcome:
    case: FatigueCase
    result: FatigueResult
    example: str | None

    @property
    def warnings(self) -> list[str]:
        """A case that grew from the example may still hold some of its invented figures."""
        sample, parts = FatigueCase.parse(example()), {"curve": "S-N curve", "service": "years served and growth"}
        if self.case.traffic:
            parts |= {"influence_line": "bridge", "traffic": "traffic"}
        kept = [name for part, name in parts.items() if getattr(self.case, part) == getattr(sample, part)]
        if self.case.traffic and sample.traffic and "traffic" not in kept:
            same = [
                name for name in _TRAFFIC_FIGURES if getattr(self.case.traffic, name) == getattr(sample.traffic, name)
            ]
            kept += [_TRAFFIC_FIGURES[name] for name in same]
        notes = [f"Still as in the invented example: {', '.join(kept)}."] if kept and not self.example else []
        return [*notes, *self.result.warnings]


def run(bench: Workbench) -> Outcome:
    """A file that the case names is only ever taken from the study's uploads, never from a path."""
    study = bench.study
    case = FatigueCase.parse(study.settings.get(SECTION, example()))
    if missing := [slot for slot in case.files if slot not in study.uploads]:
        raise InputError(f"Upload {_NEEDS[missing[0]]} to go on.")
    tables = {slot: bench.table(slot) for slot in case.files}
    if case.history:
        loading = bench.call("loading", measured_loading, case.history, tables["history"])
    else:
        inputs = (
            case.influence_line,
            case.traffic,
            case.simulation,
            tables.get("influence-line"),
            tables.get("trucks"),
        )
        loading = bench.call("loading", traffic_loading, *inputs, label="Running the traffic")
    described = (
        None
        if SECTION in study.settings
        else "An invented 30 m girder and its traffic, on a curve from simulated weld tests."
    )
    return Outcome(case, FatigueResult(loading, case.curve, case.service), described)


def settings(bench: Workbench) -> dict[str, Any]:
    case = run(bench).case
    return case.model_dump(mode="json") | bench.reading(*case.files)
