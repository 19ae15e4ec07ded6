"""The list of analyses, which the navigation, the home page and the report all follow."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import spanlife.pages

if TYPE_CHECKING:
    from spanlife.dashboard.views.findings import Findings
    from spanlife.dashboard.workbench import Workbench


def page_path(name: str) -> Path:
    return Path(spanlife.pages.__file__).with_name(f"{name}.py")


@dataclass(frozen=True)
class Analysis:
    """`name` is the page's route, and the name of its module under pages, analyses and views."""

    name: str
    title: str
    menu: str
    question: str

    def findings(self, bench: Workbench) -> Findings:
        # Imported on demand: the first page should not wait for the libraries of the others.
        outcome = import_module(f"spanlife.dashboard.analyses.{self.name}").run(bench)
        found: Findings = import_module(f"spanlife.dashboard.views.{self.name}").findings(outcome)
        return found

    def settings(self, bench: Workbench) -> dict[str, Any]:
        """Everything that the findings depend on besides the files, defaults included."""
        used: dict[str, Any] = import_module(f"spanlife.dashboard.analyses.{self.name}").settings(bench)
        return used


ANALYSES = {
    analysis.name: analysis
    for analysis in (
        Analysis(
            "survival", "Survival curves", "Service life", "How long do our assets last, going by our own ledger?"
        ),
        Analysis("reasons", "Removal reasons", "Service life", "Why are our assets removed, and at what ages?"),
        Analysis("renewal", "Renewal plan", "Service life", "How many must be replaced each year, and at what cost?"),
        Analysis(
            "curves",
            "Weibull against Iowa",
            "Service life",
            "Which survivor curve fits a plant account, and what depreciation follows?",
        ),
        Analysis(
            "snp",
            "S-N-P builder",
            "Structures",
            "What S-N curve do our fatigue tests give, at a chosen chance of failure?",
        ),
        Analysis("fatigue", "Fatigue life", "Structures", "How many years does a detail last under this traffic?"),
        Analysis(
            "system",
            "System reliability",
            "Structures",
            "How likely is a deteriorating structure to fail, and by when?",
        ),
    )
}
