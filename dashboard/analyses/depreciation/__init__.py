"""Depreciation."""

from typing import TYPE_CHECKING

from spanlife.dashboard.contract import Analysis, Command, CommandModule, Steps

if TYPE_CHECKING:
    from spanlife.dashboard.analyses.depreciation.analysis import Outcome


def _steps() -> "Steps[Outcome]":
    from spanlife.dashboard.analyses.depreciation import analysis, assumptions, findings

    return Steps(analysis.run, findings.findings, assumptions.assumptions, analysis.settings, analysis.SECTIONS)


def _command() -> CommandModule:
    from spanlife.dashboard.analyses.depreciation import command

    return command


ANALYSIS = Analysis(
    "depreciation",
    "Depreciation",
    "Plant accounts",
    "What should each account accrue, and is its reserve right?",
    _steps,
    (Command("depreciation", "Reserve, accrual and remaining life, by account and vintage.", _command),),
    ("plant", "ledger", "terms"),
)
