"""Risk by asset."""

from typing import TYPE_CHECKING

from spanlife.dashboard.contract import Analysis, Command, CommandModule, Steps

if TYPE_CHECKING:
    from spanlife.dashboard.analyses.risk.analysis import Outcome


def _steps() -> "Steps[Outcome]":
    from spanlife.dashboard.analyses.risk import analysis, assumptions, findings

    return Steps(analysis.run, findings.findings, assumptions.assumptions, analysis.settings, analysis.SECTIONS)


def _command() -> CommandModule:
    from spanlife.dashboard.analyses.risk import command

    return command


ANALYSIS = Analysis(
    "risk",
    "Risk by asset",
    "Service life",
    "Which assets will go first, and when should we replace them?",
    _steps,
    (Command("risk", "Effects of factors, ranked assets and the best age to replace.", _command, "files or editions"),),
    ("ledger", "editions"),
)
