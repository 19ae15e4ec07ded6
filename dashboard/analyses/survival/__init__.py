"""Survival curves."""

from typing import TYPE_CHECKING

from spanlife.dashboard.contract import Analysis, Command, CommandModule, Steps

if TYPE_CHECKING:
    from spanlife.dashboard.analyses.survival.analysis import Outcome


def _steps() -> "Steps[Outcome]":
    from spanlife.dashboard.analyses.survival import analysis, assumptions, findings

    return Steps(analysis.run, findings.findings, assumptions.assumptions, analysis.settings, analysis.SECTIONS)


def _command() -> CommandModule:
    from spanlife.dashboard.analyses.survival import command

    return command


ANALYSIS = Analysis(
    "survival",
    "Survival curves",
    "Service life",
    "How long do our assets last, going by our own ledger?",
    _steps,
    (Command("survival", "Survival curve, Weibull fit and life table from a ledger.", _command, "files or editions"),),
    ("ledger", "editions"),
)
