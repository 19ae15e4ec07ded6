"""Runs a command: its arguments go into a study, and the page's own analysis answers."""

import textwrap
from argparse import Namespace

from spanlife.dashboard.commands.json_output import dumps
from spanlife.dashboard.contract import CommandModule
from spanlife.dashboard.findings import escape
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.study.workbench import Workbench


def run(command: CommandModule, arguments: Namespace) -> str:
    """What the command prints."""
    bench = Workbench()
    command.fill(bench.study, arguments)
    return dumps(command.as_json(bench)) if arguments.json else "\n\n".join(map(_summary, command.summary(bench)))


def _summary(findings: Findings) -> str:
    figures = [
        f"  {figure.label}: {figure.value.strip()}" + (f" ({figure.detail})" if figure.detail else "")
        for figure in findings.figures
    ]
    warnings = [textwrap.fill(f"Warning: {warning}", 100, subsequent_indent="  ") for warning in findings.warnings]
    return escape.terminal("\n".join([findings.headline, *figures, *warnings]))
