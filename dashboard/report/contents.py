"""What goes into a report, worked out once for both of its forms."""

import datetime
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from typing import Any

import pandas as pd

from spanlife.core.common import InputError
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.contract import Analysis
from spanlife.dashboard.findings import data_check
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Findings, Sheet
from spanlife.dashboard.findings.data_check import columns_used
from spanlife.dashboard.study.contents import RAN, Study
from spanlife.dashboard.study.doubts import settled_doubts
from spanlife.dashboard.study.workbench import Workbench

_SHORT_ROWS = 12


@dataclass(frozen=True)
class Chapter:
    title: str
    findings: Findings
    parts: list[tuple[str, Sequence[Block]]]
    """Each heading with its blocks. The first has no heading."""
    assumptions: Sequence[str] = ()


@dataclass(frozen=True)
class Report:
    title: str
    made: str
    chapters: list[Chapter]
    inputs: Sheet
    settled: Sheet
    is_full: bool = True


def is_included(study: Study, name: str) -> bool:
    """As the user chose; by default, what they ran on their own data."""
    return bool(study.settings.get("report", {}).get(name, study.settings.get(RAN, {}).get(name)))


def _flattened(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in values.items():
        if isinstance(value, list) and value and isinstance(value[0], Mapping):
            for number, row in enumerate(value, start=1):
                yield f"{prefix}{name}[{number}]", ", ".join(f"{key} = {text}" for key, text in _flattened(row))
        elif isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{name}.")
        elif value is not None and value != []:
            yield f"{prefix}{name}", f"{value:.10g}" if isinstance(value, float) else str(value)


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
    chosen = [each for number, each in enumerate(findings.sections) if each.in_brief or not number]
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
        return Chapter(
            analysis.title, Findings("This analysis could not be run.", [], [str(error)], list, [], "", None), []
        )
    if not is_full:
        return _short_chapter(analysis.title, findings, analysis.assumptions(bench))
    settings = pd.DataFrame(_flattened(analysis.settings(bench)), columns=["Setting", "Value"])
    parts = [
        ("", _or_why_not(findings.lead)),
        *((section.title, _or_why_not(section.blocks)) for section in findings.sections),
    ]
    return Chapter(
        analysis.title,
        findings,
        [
            *parts,
            (
                "How it was read",
                [
                    *findings.readings,
                    *([columns_used(findings.readings)] if findings.readings else []),
                    *findings.notes,
                ],
            ),
            (
                "Settings",
                [
                    Sheet(
                        "Settings",
                        settings,
                        "As the study keeps them, defaults included. What is not listed was worked out from the data.",
                        in_full=True,
                    )
                ],
            ),
        ],
        analysis.assumptions(bench),
    )


def compile_report(bench: Workbench, is_full: bool | None = None) -> Report:
    """Short or full, as the study says unless `is_full` does."""
    study = bench.study
    is_full = bool(study.settings.get("report", {}).get("full")) if is_full is None else is_full
    chapters = [_chapter(bench, analysis, is_full) for name, analysis in ANALYSES.items() if is_included(study, name)]
    if not chapters:
        raise InputError("The study has nothing to report: no analysis was run on your own data, and none was added.")
    files = [(slot, upload.name, len(upload.data), upload.checksum) for slot, upload in study.uploads.items()]
    inputs = Sheet("Input files", pd.DataFrame(files, columns=["Uploaded as", "File", "Bytes", "SHA-256"]))
    settled = Sheet("Doubts settled", pd.DataFrame(settled_doubts(study), columns=["Doubt", "Choice"]), in_full=True)
    title = str(study.settings.get("report", {}).get("title") or "Spanlife report")
    return Report(
        title,
        f"Made with Spanlife {version('spanlife')} on {datetime.date.today()}.",
        chapters,
        inputs,
        settled,
        is_full,
    )
