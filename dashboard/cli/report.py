"""`spanlife report`: the page's report, from a saved study."""

from argparse import Namespace
from pathlib import Path

from spanlife.core.common import InputError
from spanlife.core.remarks import doubts_in, prefixed
from spanlife.dashboard.cli.commands import doubt_lines
from spanlife.dashboard.commands.files import read_file
from spanlife.dashboard.commands.json_output import by_level, dumps
from spanlife.dashboard.findings import escape
from spanlife.dashboard.report.contents import compile_report
from spanlife.dashboard.report.html import report_html
from spanlife.dashboard.report.workbook import report_workbook
from spanlife.dashboard.study.doubts import accept
from spanlife.dashboard.study.file import open_study
from spanlife.dashboard.study.workbench import Workbench


def write_report(arguments: Namespace) -> tuple[str, bool]:
    """Returns what the command prints, and whether a doubt is open."""
    targets = [
        (Path(name), make)
        for name, make in ((arguments.out, report_html), (arguments.workbook, report_workbook))
        if name
    ]
    if any(path.resolve() == Path(arguments.study).resolve() for path, _ in targets):
        raise InputError("The report would overwrite the study. Give it another name.")
    study = open_study(read_file(arguments.study).data)
    accept(study, arguments.accept)
    bench = Workbench(study)
    report = compile_report(bench, arguments.full)
    for path, make in targets:
        try:
            path.write_bytes(make(report if make is report_html else compile_report(bench, True)))
        except OSError as error:
            raise InputError(f"{str(path)!r} cannot be written: {error.strerror}.") from None
    titles = [chapter.title for chapter in report.chapters]
    remarks = [remark for chapter in report.chapters for remark in prefixed(chapter.title, chapter.findings.remarks)]
    levels = by_level(remarks)
    lines = [
        *(line for doubt in doubts_in(remarks) for line in doubt_lines(doubt)),
        f"The report holds: {', '.join(titles)}.",
    ]
    printed = dumps({"analyses": titles} | levels) if arguments.json else escape.terminal("\n".join(lines))
    return printed, bool(levels["doubts"])
