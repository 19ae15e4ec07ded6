"""Runs a command: its arguments go into a study, and the page's own analysis answers."""

import shlex
import textwrap
from argparse import Namespace

from spanlife.core.remarks import Doubt
from spanlife.dashboard.commands.json_output import by_level, dumps
from spanlife.dashboard.contract import CommandModule
from spanlife.dashboard.findings import escape
from spanlife.dashboard.findings.blocks import Findings, Sheet
from spanlife.dashboard.study.doubts import accept, after_settling
from spanlife.dashboard.study.workbench import Workbench


def run(command: CommandModule, arguments: Namespace) -> tuple[str, bool]:
    """What the command prints, and whether a doubt is open."""
    bench = Workbench()
    command.fill(bench.study, arguments)
    accept(bench.study, arguments.accept)
    if arguments.json:
        content = command.as_json(bench)
        content |= by_level(after_settling(bench.study, content["warnings"]))
        return dumps(content), bool(content["doubts"])
    answers, said = [bench.settled(findings) for findings in command.summary(bench)], set[str]()
    return "\n\n".join(_summary(findings, said) for findings in answers), any(findings.doubts for findings in answers)


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100, subsequent_indent="  ")


def _table(sheet: Sheet) -> str:
    """Sums of money are written out in full."""
    sizes = sheet.frame.select_dtypes(float).abs().max()
    sums = {name: "{:,.0f}".format for name, size in sizes.items() if 1e4 <= size < 1e15}
    return str(sheet.frame.to_string(index=False, formatters=sums, float_format="{:.6g}".format, na_rep="-"))


def doubt_lines(doubt: Doubt) -> list[str]:
    options = [f"  {choice.label}: {choice.option}" for choice in doubt.choices if choice.option]
    return [_wrapped(f"Doubt: {doubt}"), *options, f"  Keep it as read: --accept {shlex.quote(doubt.topic)}"]


def _summary(findings: Findings, said: set[str]) -> str:
    """What several answers share is `said` once."""
    lines = [line for doubt in findings.doubts if doubt not in said for line in doubt_lines(doubt)]
    lines.append("Provisional: " * bool(findings.doubts) + findings.headline)
    lines += [
        f"  {figure.label}: {figure.value.strip()}" + (f" ({figure.detail})" if figure.detail else "")
        for figure in findings.figures
    ]
    for block in (block for section in findings.printed for block in section.blocks()):
        if isinstance(block, str):
            lines.append(_wrapped(block))
        elif isinstance(block, Sheet):
            lines += [f"{block.title}:", _table(block)]
    lines += [_wrapped(f"Warning: {warning}") for warning in findings.warnings if warning not in said]
    for reading in findings.readings:
        if reading not in said:
            sheets = f" ({', '.join(reading.sheets)})" if reading.sheets else ""
            lines.append(f"Read: {reading.file}{sheets}, {reading.rows_used:,} of {reading.rows:,} rows")
            lines += [
                f"  {used.role} = {used.column!r}{f' in {used.unit}' if used.unit else ''}: {', '.join(used.values)}"
                for used in reading.columns
            ]
    lines += [_wrapped(f"Note: {note}") for note in findings.notes if note not in said]
    said.update(findings.remarks)
    return escape.terminal("\n".join(lines))
