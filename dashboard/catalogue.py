"""The list of analyses, which the navigation, the home page, the command line and the report all follow."""

from typing import TYPE_CHECKING

from spanlife.dashboard.analyses import (
    condition,
    curves,
    depreciation,
    fatigue,
    programme,
    reasons,
    renewal,
    risk,
    snp,
    survival,
    system,
)
from spanlife.dashboard.contract import Analysis

if TYPE_CHECKING:
    from spanlife.dashboard.study.contents import Study

_IN_MENU_ORDER = (survival, reasons, risk, condition, programme, renewal, curves, depreciation, snp, fatigue, system)
ANALYSES: dict[str, Analysis] = {folder.ANALYSIS.name: folder.ANALYSIS for folder in _IN_MENU_ORDER}
QUESTIONS = {
    "Service life": "How long will they last?",
    "Budgets": "What will it cost to keep them?",
    "Plant accounts": "What should the books say?",
    "Structures": "Is this structure safe, and until when?",
}
"""The user's question that each menu answers."""


def with_findings(study: "Study") -> list[Analysis]:
    """Those in the report; or, with none there, those that were run on the user's own data."""
    from spanlife.dashboard.study.contents import RAN, REPORT

    chosen, ran = (
        [each for each in ANALYSES.values() if study.settings.get(name, {}).get(each.name)] for name in (REPORT, RAN)
    )
    return chosen or ran


def forget_about(study: "Study", slot: str) -> None:
    """Drop every setting that speaks of the file in this slot, and the record that it was analysed."""
    # Imported late, so that the list of commands loads nothing heavy.
    from spanlife.dashboard.study import contents, ties

    for analysis in [analysis for analysis in ANALYSES.values() if slot in analysis.files]:
        ties.forget_about(study, slot, analysis.load().sections)
        if analysis.files[0] == slot:
            study.settings.get(contents.RAN, {}).pop(analysis.name, None)
