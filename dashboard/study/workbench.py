"""A study with its latest results, so that a changed setting recomputes only what depends on it."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, TypeVar

from spanlife.assets import ASSETS
from spanlife.core.common import Progress, no_progress
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.reader import File, read_table
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import Doubt, doubts_in
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.doubts import after_settling

Result = TypeVar("Result")


@cache
def example_table(name: str) -> Table:
    """The only cache that users share. It holds nothing of theirs."""
    return read_table((ASSETS / "examples" / name).read_bytes(), name=name)


@dataclass
class Workbench:
    study: Study = field(default_factory=Study)
    heavy: Callable[[str], AbstractContextManager[Progress]] = lambda label: nullcontext(no_progress)
    """Wraps long work: the dashboard queues it and shows its progress."""
    _latest: dict[str, tuple[tuple[Any, ...], Any]] = field(default_factory=dict)
    _doubts_met: dict[Doubt, None] = field(default_factory=dict)

    def call(self, name: str, function: Callable[..., Result], *arguments: Any, label: str | None = None) -> Result:
        """`function(*arguments)`, unless the last call under this name had the same arguments.

        One result is kept for each name, which bounds the memory. With a `label`, the work is heavy and takes
        `progress`.
        """
        kept: tuple[tuple[Any, ...], Result] | None = self._latest.get(name)
        if kept and kept[0] == arguments:
            return kept[1]
        del kept  # frees the old result before the new one is made
        self._latest.pop(name, None)
        if label:
            with self.heavy(label) as progress:
                result = function(*arguments, progress=progress)
        else:
            result = function(*arguments)
        self._latest[name] = arguments, result
        return result

    def note_doubts(self, remarks: Iterable[str]) -> None:
        """Keep a reading's doubts, since they may explain a later refusal."""
        self._doubts_met.update(dict.fromkeys(doubts_in(remarks)))

    def take_doubts(self) -> list[Doubt]:
        """Those that are still open, of the readings since this was last asked."""
        met, self._doubts_met = self._doubts_met, {}
        return doubts_in(after_settling(self.study, met))

    def settled(self, findings: Findings) -> Findings:
        return replace(findings, remarks=after_settling(self.study, findings.remarks))

    def forget(self) -> None:
        """Drop the results, and with them every copy of a file that has been removed."""
        self._latest.clear()

    def table(self, slot: str) -> Table:
        options = self.study.options(f"file:{slot}", ReadOptions)
        upload = self.study.uploads[slot]
        file = self.call(f"file:{slot}", _opened, upload, slot)
        return self.call(f"table:{slot}", _read, file, options, label="Reading the file")

    def tables(self, slot: str) -> tuple[Table, ...]:
        return tuple(self.table(each) for each in self.study.slots(slot))

    def reading(self, *slots: str) -> dict[str, Any]:
        """How each of these uploads was read."""
        filled = [each for slot in slots for each in self.study.slots(slot)]
        return {
            f"{slot} file": vars(self.table(slot).layout)
            | {"sheets": None, "is_nbi": None, "is_typed": None, "preamble": None}
            | self.study.settings.get(f"file:{slot}", {})
            for slot in filled
        }

    def tables_or_example(self, slot: str, example: str) -> tuple[Table, ...]:
        return self.tables(slot) or (example_table(example),)


def _opened(upload: Upload, slot: str) -> File:
    return File(upload.content, upload.name, slot)


def _read(file: File, options: ReadOptions, progress: Progress) -> Table:
    return file.read(options)
