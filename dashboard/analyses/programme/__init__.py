"""Works programme."""

from typing import TYPE_CHECKING

from spanlife.dashboard.contract import Analysis, Command, CommandModule, Steps

if TYPE_CHECKING:
    from spanlife.dashboard.analyses.programme.analysis import Outcome


def _steps() -> "Steps[Outcome]":
    from spanlife.dashboard.analyses.programme import analysis, assumptions, findings, options

    return Steps(analysis.run, findings.findings, assumptions.assumptions, analysis.settings, options.SECTIONS)


def _command() -> CommandModule:
    from spanlife.dashboard.analyses.programme import command

    return command


ANALYSIS = Analysis(
    "programme",
    "Works programme",
    "Budgets",
    "Which assets do we treat, in which year, for this budget?",
    _steps,
    (Command("programme", "Which assets to treat in which year, for a budget.", _command, "files or editions"),),
    ("ledger", "editions", "treatments"),
)
