"""Fatigue life of the study's case."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cache
from pathlib import PureWindowsPath
from typing import Annotated, Any

from spanlife.assets import ASSETS
from spanlife.core.common import InputError
from spanlife.core.fatigue.assessment import Assessment
from spanlife.core.fatigue.case import SECTION as SECTION
from spanlife.core.fatigue.case import FatigueCase
from spanlife.core.reading.case_files import read_case
from spanlife.core.reading.fatigue.case import Counts, assess_files
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.reader import File
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import Doubt
from spanlife.dashboard.study.contents import OPENED, Study, Upload
from spanlife.dashboard.study.ties import About, Sections
from spanlife.dashboard.study.workbench import Workbench

AWAITED = "fatigue-awaited"
"""The slots whose file an opened case names, and that have had no upload since."""
_NEEDS = {"influence-line": "the influence line", "trucks": "the truck records", "history": "the measured history"}
_SERVICE_FIGURES = {"years_served": "years served", "growth": "growth"}
_TRAFFIC_FIGURES = {"vehicles_per_day": "vehicles a day", "dynamic_factor": "dynamic factor"}


@cache
def example() -> dict[str, Any]:
    return read_case((ASSETS / "examples" / "girder-fatigue.toml").read_bytes())


SECTIONS: Sections = {"fatigue-view": Annotated[dict, About("history")]}


@dataclass(frozen=True)
class Outcome:
    assessment: Assessment
    example: str | None
    grew_from_example: bool
    shown_gauge: str | None

    @property
    def warnings(self) -> list[str]:
        return [*(self._invented() if self.grew_from_example else []), *self.assessment.warnings]

    def _invented(self) -> list[str]:
        case, sample = self.assessment.case, FatigueCase.parse(example())
        parts = {"curve": "S-N curve"}
        if case.traffic:
            parts |= {"influence_line": "bridge", "traffic": "traffic"}
        kept = [name for part, name in parts.items() if getattr(case, part) == getattr(sample, part)]
        if "S-N curve" not in kept and case.curve.range_at_two_million == sample.curve.range_at_two_million:
            kept.append("strength of the detail")
        kept += [
            label
            for name, label in _SERVICE_FIGURES.items()
            if getattr(case.service, name) == getattr(sample.service, name)
        ]
        if case.traffic and "traffic" not in kept:
            kept += [
                label
                for name, label in _TRAFFIC_FIGURES.items()
                if getattr(case.traffic, name) == getattr(sample.traffic, name)
            ]
        text = f"Still as in the invented example: {', '.join(kept)}."
        # Beside the user's own measurements, an invented curve is more than a limit.
        return [] if not kept else [Doubt(f"{text} Set your own in the sidebar.", "invented") if case.files else text]


@dataclass(frozen=True)
class _OneByOne:
    """Many files of one record. Each is read when its turn comes, and then let go."""

    files: tuple[tuple[str, Upload, ReadOptions], ...]

    def __iter__(self) -> Iterator[Table]:
        return (File(upload.content, upload.name, slot).read(options) for slot, upload, options in self.files)


def _is_named(upload: Upload, path: str) -> bool:
    name = PureWindowsPath(path).name
    return upload.name == name or fnmatch(upload.name, name)


def await_files(study: Study) -> None:
    """Once a case is opened."""
    study.settings[AWAITED] = dict.fromkeys(FatigueCase.parse(study.settings[SECTION]).files, True)


def record_files(bench: Workbench) -> Iterable[Table]:
    study = bench.study
    if len(slots := study.slots("history")) == 1:
        return bench.tables("history")
    options = study.options("file:history", ReadOptions)
    return _OneByOne(tuple(("history", study.uploads[slot], options) for slot in slots))


def run(bench: Workbench) -> Outcome:
    """A file that the case names is only ever taken from the study's uploads, never from a path."""
    study = bench.study
    case = FatigueCase.parse(study.settings.get(SECTION, example()))
    for slot, named in case.files.items():
        if slot not in study.uploads:
            raise InputError(
                f"Upload {_NEEDS[slot]}{f', {named!r},' if slot in study.settings.get(AWAITED, {}) else ''} to go on."
            )
        if slot in study.settings.get(AWAITED, {}) and not _is_named(study.uploads[slot], named):
            raise InputError(
                f"The case names {named!r} as {_NEEDS[slot]}, but {study.uploads[slot].name!r} is uploaded. "
                "Upload the one that it names."
            )
    files = {slot: record_files(bench) if slot == "history" else bench.tables(slot) for slot in case.files}
    assessment = bench.call(
        "fatigue", assess_files, case, files, bench.call("counts", Counts), label="Counting the cycles"
    )
    is_own = SECTION in study.settings
    described = None if is_own else "An invented 30 m girder and its traffic, on a curve from simulated weld tests."
    from_file = study.settings.get(OPENED, {}).get(SECTION)
    return Outcome(assessment, described, is_own and not from_file, study.settings.get("fatigue-view", {}).get("gauge"))


def settings(bench: Workbench) -> dict[str, Any]:
    case = run(bench).assessment.case
    read = [slot for slot in case.files if len(bench.study.slots(slot)) == 1]
    unused = {"fan", "allowance", *(("cutoff", "second_slope") if case.curve.category else ())}
    return case.model_dump(mode="json", exclude={"curve": unused}) | bench.reading(*read)
