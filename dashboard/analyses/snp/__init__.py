"""S-N-P builder."""

from typing import TYPE_CHECKING

from spanlife.dashboard.contract import Analysis, Command, CommandModule, Steps

if TYPE_CHECKING:
    from spanlife.dashboard.analyses.snp.analysis import Outcome


def _steps() -> "Steps[Outcome]":
    from spanlife.dashboard.analyses.snp import analysis, assumptions, findings

    return Steps(analysis.run, findings.findings, assumptions.assumptions, analysis.settings, analysis.SECTIONS)


def _command() -> CommandModule:
    from spanlife.dashboard.analyses.snp import command

    return command


ANALYSIS = Analysis(
    "snp",
    "S-N-P builder",
    "Structures",
    "What S-N curve do our fatigue tests give, at a chosen chance of failure?",
    _steps,
    (Command("snp", "S-N-P curves from fatigue tests.", _command),),
    ("tests",),
)
