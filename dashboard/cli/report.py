"""`spanlife report`: the page's report, from a saved study."""

import json
from argparse import Namespace
from pathlib import Path

from spanlife.core.common import InputError
from spanlife.dashboard.commands.options import read_file
from spanlife.dashboard.report.contents import compile_report
from spanlife.dashboard.report.html import report_html
from spanlife.dashboard.report.workbook import report_workbook
from spanlife.dashboard.study.file import open_study
from spanlife.dashboard.study.workbench import Workbench


def write_report(arguments: Namespace) -> str:
    """Returns what the command prints."""
    targets = [
        (Path(name), make)
        for name, make in ((arguments.out, report_html), (arguments.workbook, report_workbook))
        if name
    ]
    if any(path.resolve() == Path(arguments.study).resolve() for path, _ in targets):
        raise InputError("The report would overwrite the study. Give it another name.")
    report = compile_report(Workbench(open_study(read_file(arguments.study).data)))
    for path, make in targets:
        try:
            path.write_bytes(make(report))
        except OSError as error:
            raise InputError(f"{str(path)!r} cannot be written: {error.strerror}.") from None
    titles = [chapter.title for chapter in report.chapters]
    warnings = [f"{chapter.title}: {text}" for chapter in report.chapters for text in chapter.findings.warnings]
    return (
        json.dumps({"analyses": titles, "warnings": warnings})
        if arguments.json
        else f"The report holds: {', '.join(titles)}."
    )
