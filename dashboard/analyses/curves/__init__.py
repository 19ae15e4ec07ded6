"""Weibull against Iowa."""

from typing import TYPE_CHECKING

from spanlife.dashboard.contract import Analysis, Command, CommandModule, Steps

if TYPE_CHECKING:
    from spanlife.dashboard.analyses.curves.analysis import Outcome


def _steps() -> "Steps[Outcome]":
    from spanlife.dashboard.analyses.curves import analysis, assumptions, findings

    return Steps(analysis.run, findings.findings, assumptions.assumptions, analysis.settings, analysis.SECTIONS)


def _command() -> CommandModule:
    from spanlife.dashboard.analyses.curves import command

    return command


ANALYSIS = Analysis(
    "curves",
    "Weibull against Iowa",
    "Plant accounts",
    "Which survivor curve fits a plant account?",
    _steps,
    (Command("curves", "Iowa and Weibull curves for each account of a plant ledger or life table.", _command),),
    ("plant", "ledger"),
)
