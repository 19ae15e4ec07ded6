"""Renewal plan."""

from typing import TYPE_CHECKING

from spanlife.dashboard.contract import Analysis, Command, CommandModule, Steps

if TYPE_CHECKING:
    from spanlife.dashboard.analyses.renewal.analysis import Outcome


def _steps() -> "Steps[Outcome]":
    from spanlife.dashboard.analyses.renewal import analysis, assumptions, findings

    return Steps(analysis.run, findings.findings, assumptions.assumptions, analysis.settings, analysis.SECTIONS)


def _command() -> CommandModule:
    from spanlife.dashboard.analyses.renewal import command

    return command


ANALYSIS = Analysis(
    "renewal",
    "Renewal plan",
    "Budgets",
    "How many must be replaced each year, and at what cost?",
    _steps,
    (Command("renewal", "Expected replacements in each future year.", _command, "files or editions"),),
    ("ledger", "editions"),
)
