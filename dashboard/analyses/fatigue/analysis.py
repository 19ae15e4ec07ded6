"""Fatigue life of the study's case."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import PureWindowsPath
from typing import Annotated, Any

from spanlife.core.common import InputError, Swing
from spanlife.core.fatigue.assessment import Assessment
from spanlife.core.fatigue.case import SECTION as SECTION
from spanlife.core.fatigue.case import FatigueCase
from spanlife.core.fatigue.sensitivity import life_swings
from spanlife.core.reading.fatigue.case import Counts, assess_files
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.reader import File
from spanlife.core.reading.tables.table import Table
from spanlife.dashboard.analyses.fatigue.inputs import example as example
from spanlife.dashboard.analyses.fatigue.inputs import origins
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.origins import Origins
from spanlife.dashboard.study.ties import About, Sections
from spanlife.dashboard.study.workbench import Workbench

AWAITED = "fatigue-awaited"
"""The slots whose file an opened case names, and that have had no upload since."""
_NEEDS = {"influence-line": "the influence line", "trucks": "the truck records", "history": "the measured history"}


SECTIONS: Sections = {"fatigue-view": Annotated[dict, About("history")], SECTION: FatigueCase}


@dataclass(frozen=True)
class Outcome:
    assessment: Assessment
    origins: Origins
    swings: list[Swing]
    example: str | None
    shown_gauge: str | None

    @property
    def warnings(self) -> list[str]:
        return [*([] if self.example else self.origins.doubts()), *self.assessment.warnings]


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
    values = study.settings.get(SECTION, example())
    case = FatigueCase.parse(values)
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
    inputs = origins(values, case, assessment.result.loading.is_strain)
    swings = bench.call("fatigue swings", life_swings, assessment.result)
    return Outcome(assessment, inputs, swings, described, study.settings.get("fatigue-view", {}).get("gauge"))


def settings(bench: Workbench) -> dict[str, Any]:
    case = run(bench).assessment.case
    read = [slot for slot in case.files if len(bench.study.slots(slot)) == 1]
    unused = {"fan", "allowance", *(("cutoff", "second_slope") if case.curve.category else ())}
    return case.model_dump(mode="json", exclude={"curve": unused}) | bench.reading(*read)
