"""Condition."""

from typing import TYPE_CHECKING

from spanlife.dashboard.contract import Analysis, Command, CommandModule, Steps

if TYPE_CHECKING:
    from spanlife.dashboard.analyses.condition.analysis import Outcome


def _steps() -> "Steps[Outcome]":
    from spanlife.dashboard.analyses.condition import analysis, assumptions, findings

    return Steps(analysis.run, findings.findings, assumptions.assumptions, analysis.settings, analysis.SECTIONS)


def _command() -> CommandModule:
    from spanlife.dashboard.analyses.condition import command

    return command


ANALYSIS = Analysis(
    "condition",
    "Condition",
    "Budgets",
    "How many will be in poor condition, and when?",
    _steps,
    (Command("condition", "Forecasts and budgets from inspection grades.", _command, "files or editions"),),
    ("ledger", "editions"),
)
