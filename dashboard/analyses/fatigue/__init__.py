"""Fatigue life."""

from typing import TYPE_CHECKING

from spanlife.dashboard.contract import Analysis, Command, CommandModule, Steps

if TYPE_CHECKING:
    from spanlife.dashboard.analyses.fatigue.analysis import Outcome


def _steps() -> "Steps[Outcome]":
    from spanlife.dashboard.analyses.fatigue import analysis, assumptions, findings

    return Steps(analysis.run, findings.findings, assumptions.assumptions, analysis.settings, analysis.SECTIONS)


def _command() -> CommandModule:
    from spanlife.dashboard.analyses.fatigue import command

    return command


def _cycles() -> CommandModule:
    from spanlife.dashboard.analyses.fatigue import cycles

    return cycles


ANALYSIS = Analysis(
    "fatigue",
    "Fatigue life",
    "Structures",
    "How many years does a detail last under this traffic?",
    _steps,
    (
        Command("fatigue", "Fatigue life of a case.", _command, "case and files"),
        Command("cycles", "Rainflow count of a stress or strain history.", _cycles),
    ),
    ("history", "trucks", "influence-line"),
)
