"""Removal reasons."""

from typing import TYPE_CHECKING

from spanlife.dashboard.contract import Analysis, Command, CommandModule, Steps

if TYPE_CHECKING:
    from spanlife.dashboard.analyses.reasons.analysis import Outcome


def _steps() -> "Steps[Outcome]":
    from spanlife.dashboard.analyses.reasons import analysis, assumptions, findings

    return Steps(analysis.run, findings.findings, assumptions.assumptions, analysis.settings, analysis.SECTIONS)


def _command() -> CommandModule:
    from spanlife.dashboard.analyses.reasons import command

    return command


ANALYSIS = Analysis(
    "reasons",
    "Removal reasons",
    "Service life",
    "Why are our assets removed, and at what ages?",
    _steps,
    (Command("reasons", "Why assets are removed, with a Weibull for each reason.", _command, "files or editions"),),
    ("ledger", "editions"),
)
