"""What goes into a report, worked out once for both of its forms."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version

import pandas as pd

from spanlife.core.common import InputError
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.contract import Analysis
from spanlife.dashboard.findings import data_check
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Findings, Sheet
from spanlife.dashboard.findings.data_check import columns_used
from spanlife.dashboard.study.contents import REPORT, Study
from spanlife.dashboard.study.doubts import settled_doubts
from spanlife.dashboard.study.origins import YOURS
from spanlife.dashboard.study.workbench import Workbench
from spanlife.dashboard.your_data.description import describe

_SHORT_ROWS = 12


@dataclass(frozen=True)
class Chapter:
    title: str
    findings: Findings
    parts: list[tuple[str, Sequence[Block]]]
    """Each heading with its blocks. The first has no heading."""
    assumptions: Sequence[str] = ()
    said_before: frozenset[str] = frozenset()
    """The remarks that an earlier chapter has printed."""

    def new(self, remarks: Sequence[str]) -> list[str]:
        return [remark for remark in remarks if remark not in self.said_before]


@dataclass(frozen=True)
class Report:
    title: str
    made: str
    chapters: list[Chapter]
    inputs: Sheet
    settled: Sheet
    is_full: bool = True
    studied: Sequence[str] = ()
    """What the assets or the structure are, in sentences."""

    @property
    def main_chart(self) -> Chart | None:
        """The summary shows it, and its chapter then does not."""
        leads = (block for chapter in self.chapters for _, blocks in chapter.parts[:1] for block in blocks)
        return next((block for block in leads if isinstance(block, Chart)), None)

    @property
    def doubts(self) -> dict[str, list[str]]:
        """Each once, with the chapters that it bears on."""
        found: dict[str, list[str]] = {}
        for chapter in self.chapters:
            for doubt in chapter.findings.doubts:
                found.setdefault(doubt, []).append(chapter.title)
        return found


def is_included(study: Study, name: str) -> bool:
    return bool(study.settings.get(REPORT, {}).get(name))


def _or_why_not(blocks: Callable[[], Sequence[Block]]) -> Sequence[Block]:
    try:
        return blocks()
    except InputError as error:
        return [Caution(str(error))]


def _gist(blocks: Sequence[Block]) -> list[Block]:
    """The words, the first chart, and the first table if it is short or is a ranking. The rest is in the workbook."""
    chart, sheet = (next((block for block in blocks if isinstance(block, kind)), None) for kind in (Chart, Sheet))
    kept: list[Block] = []
    for block in blocks:
        if isinstance(block, str | Caution) or block is chart or (isinstance(block, Sheet) and block.in_full):
            kept.append(block)
        elif block is sheet and isinstance(block, Sheet) and (len(block.frame) <= _SHORT_ROWS or "Rank" in block.frame):
            kept.append(replace(block, frame=block.frame[:_SHORT_ROWS]))
    return kept


def _short_chapter(title: str, findings: Findings, assumed: Sequence[str]) -> Chapter:
    chosen = [each for each in findings.sections_in_print if each.in_brief or each is findings.sections[0]]
    gists = [
        block for section in chosen if section.title != data_check.TITLE for block in _gist(_or_why_not(section.blocks))
    ]
    # A leading table that must stand in full is the answer itself.
    lead = [
        block for block in _or_why_not(findings.lead) if not isinstance(block, Sheet) or block.in_full or _gist([block])
    ]
    return Chapter(title, findings, [("", [*lead, *gists])], assumed)


def _chapter(bench: Workbench, analysis: Analysis, is_full: bool) -> Chapter:
    try:
        findings = analysis.findings(bench)
    except InputError as error:
        stopped = Findings("This analysis could not be run.", [], [str(error)], list, [], "", None)
        return Chapter(analysis.title, stopped, [])
    if not is_full:
        return _short_chapter(analysis.title, findings, analysis.assumptions(bench))
    parts = [("", _or_why_not(findings.lead))]
    parts += [(section.title, _or_why_not(section.blocks)) for section in findings.sections_in_print]
    if findings.readings:
        parts.append(("", [columns_used(findings.readings)]))
    settings = pd.DataFrame(analysis.settings_in_words(bench), columns=["Setting", "Value", "Origin"])
    if findings.example:
        settings["Origin"] = settings["Origin"].replace(YOURS, "")
    caption = "What is not listed was worked out from the data."
    parts.append(("Settings", [Sheet("Settings", settings, caption, in_full=True)]))
    return Chapter(analysis.title, findings, parts, analysis.assumptions(bench))


def _each_remark_once(chapters: Sequence[Chapter]) -> Iterator[Chapter]:
    said: frozenset[str] = frozenset()
    for chapter in chapters:
        yield replace(chapter, said_before=said)
        said |= set(chapter.findings.remarks)


def _studied(bench: Workbench, chapters: Sequence[Chapter]) -> list[str]:
    """The user's own words, and then what each file or case is."""
    study, files = bench.study, dict[str, list[str]]()
    read = {
        reading.file for chapter in chapters for reading in chapter.findings.readings if not chapter.findings.example
    }
    for slot, upload in study.uploads.items():
        if upload.name in read and not slot.startswith("history-and"):
            files.setdefault(describe(bench, slot).sentence, []).append(upload.name)
    sentences = [
        str(study.settings.get(REPORT, {}).get("subject") or ""),
        *(f"{', '.join(names)}: {sentence}".strip(": ") for sentence, names in files.items()),
        *(chapter.findings.example or chapter.findings.subject for chapter in chapters),
    ]
    return list(dict.fromkeys(filter(None, sentences)))


def compile_report(bench: Workbench, is_full: bool | None = None) -> Report:
    """Short or full, as the study says unless `is_full` does."""
    study = bench.study
    is_full = bool(study.settings.get(REPORT, {}).get("full")) if is_full is None else is_full
    chapters = [_chapter(bench, analysis, is_full) for name, analysis in ANALYSES.items() if is_included(study, name)]
    if not chapters:
        raise InputError("The study has nothing to report: no analysis has been put into the report.")
    files = [(slot, upload.name, len(upload.data), upload.checksum) for slot, upload in study.uploads.items()]
    inputs = Sheet("Input files", pd.DataFrame(files, columns=["Uploaded as", "File", "Bytes", "SHA-256"]))
    settled = Sheet("Doubts settled", pd.DataFrame(settled_doubts(study), columns=["Doubt", "Choice"]), in_full=True)
    title = str(study.settings.get(REPORT, {}).get("title") or "Spanlife report")
    return Report(
        title,
        f"Made with Spanlife {version('spanlife')} on {datetime.date.today()}.",
        list(_each_remark_once(chapters)),
        inputs,
        settled,
        is_full,
        _studied(bench, chapters),
    )
