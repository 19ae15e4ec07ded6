"""Prints a command's answer, as JSON or as a summary."""

import json
import shlex
import textwrap
from argparse import Namespace

from spanlife.core.remarks import Doubt
from spanlife.dashboard.commands.run import bench_for, content_of, refusals_explained
from spanlife.dashboard.contract import Command
from spanlife.dashboard.findings import escape
from spanlife.dashboard.findings.blocks import Findings, Sheet


def run(command: Command, arguments: Namespace) -> tuple[str, bool]:
    """What the command prints, and whether a doubt is open."""
    files = [arguments.case] if "case" in arguments else []
    bench = bench_for(command, files + getattr(arguments, "files", []), vars(arguments))
    if arguments.json:
        content = content_of(command, bench)
        return json.dumps(content, allow_nan=False), bool(content["doubts"])
    with refusals_explained(bench):
        answers = [bench.settled(findings) for findings in command.load().summary(bench)]
    said: set[str] = set()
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
    lines.append(f"Provisional: {findings.headline}" if findings.doubts else findings.headline)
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
