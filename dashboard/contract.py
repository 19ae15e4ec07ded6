"""What an analysis must provide."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Literal, Protocol, TypeVar

import spanlife.pages

if TYPE_CHECKING:
    from spanlife.dashboard.commands.flags import Flag, Given
    from spanlife.dashboard.findings.blocks import Findings
    from spanlife.dashboard.study.contents import Study
    from spanlife.dashboard.study.ties import Sections
    from spanlife.dashboard.study.wording import Setting
    from spanlife.dashboard.study.workbench import Workbench

Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Steps(Generic[Outcome]):
    run: Callable[[Workbench], Outcome]
    findings: Callable[[Outcome], Findings]
    assumptions: Callable[[Outcome], Sequence[str]]
    """What the answer rests on, in sentences with their units."""
    settings: Callable[[Workbench], dict[str, Any]]
    """Everything that the findings depend on besides the files, defaults included."""
    sections: Sections


class CommandModule(Protocol):
    @property
    def FLAGS(self) -> Sequence[Flag]: ...  # noqa: N802

    def fill(self, study: Study, given: Given) -> None:
        """Put in the files, and whatever takes more than a flag's declaration. The flags' own values are in."""

    def as_json(self, bench: Workbench) -> dict[str, Any]:
        """Its keys are a promise to users: add to them, never rename or drop one."""

    def summary(self, bench: Workbench) -> Sequence[Findings]: ...


@dataclass(frozen=True)
class Command:
    name: str
    purpose: str
    load: Callable[[], CommandModule]
    takes: Literal["files", "files or editions", "case", "case and files"] = "files"


@dataclass(frozen=True)
class Analysis:
    """`name` is the page's route and script. Code is loaded on demand, so no page waits for another's libraries."""

    name: str
    title: str
    menu: str
    question: str
    load: Callable[[], Steps[Any]]
    commands: tuple[Command, ...]
    files: tuple[str, ...] = ()
    """The slots of the uploads that it can use."""

    def findings(self, bench: Workbench) -> Findings:
        from spanlife.dashboard.study.kept_results import beside_kept, kept_results  # it loads pandas

        steps = self.load()
        found = bench.settled(steps.findings(steps.run(bench)))
        return beside_kept(found, kept_results(bench.study, self.name), lambda: self.compared_by(bench))

    def assumptions(self, bench: Workbench) -> Sequence[str]:
        steps = self.load()
        return steps.assumptions(steps.run(bench))

    def settings(self, bench: Workbench) -> dict[str, Any]:
        return self.load().settings(bench)

    def settings_in_words(self, bench: Workbench) -> list[Setting]:
        from spanlife.dashboard.study.wording import in_plain_words

        return in_plain_words(self.settings(bench), self.load().sections)

    def compared_by(self, bench: Workbench) -> dict[str, str]:
        """All that can make two of its results differ."""
        files = [
            upload.name
            for slot, upload in bench.study.uploads.items()
            if slot.replace("edition-", "ledger-").startswith(self.files)
        ]
        return {"Files": ", ".join(files) or "None"} | {
            each.label: each.value for each in self.settings_in_words(bench)
        }


def page_path(name: str) -> Path:
    return Path(spanlife.pages.__file__).with_name(f"{name}.py")
