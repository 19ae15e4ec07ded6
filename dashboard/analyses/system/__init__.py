"""System reliability."""

from typing import TYPE_CHECKING

from spanlife.dashboard.contract import Analysis, Command, CommandModule, Steps

if TYPE_CHECKING:
    from spanlife.dashboard.analyses.system.analysis import Outcome


def _steps() -> "Steps[Outcome]":
    from spanlife.dashboard.analyses.system import analysis, assumptions, findings

    return Steps(analysis.run, findings.findings, assumptions.assumptions, analysis.settings, analysis.SECTIONS)


def _command() -> CommandModule:
    from spanlife.dashboard.analyses.system import command

    return command


ANALYSIS = Analysis(
    "system",
    "System reliability",
    "Structures",
    "How likely is a deteriorating structure to fail, and by when?",
    _steps,
    (Command("system", "Failure probability of a deteriorating system.", _command, "case"),),
)
