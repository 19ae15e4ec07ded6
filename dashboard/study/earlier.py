"""The settings that went with a replaced file or case, so that one slip does not cost them. No file is kept."""

import copy
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from spanlife.core.remarks import Change, apply_change
from spanlife.dashboard.study.contents import RAN, Study

_MOST_KEPT = 20


def file_in(study: Study, slot: str) -> Hashable:
    upload = study.uploads.get(slot)
    return upload and (slot, upload.name, len(upload.data))


@dataclass
class Earlier:
    _changes: dict[Hashable, list[Change]] = field(default_factory=dict)
    """What would put things back: by file, or by a case's section."""

    @contextmanager
    def noting(self, study: Study, case: str | None = None) -> Iterator[None]:
        before, files = copy.deepcopy(study.settings), {slot: file_in(study, slot) for slot in study.uploads}
        serials = {slot: upload.serial for slot, upload in study.uploads.items()}
        yield
        gone = [slot for slot in files if slot not in study.uploads or study.uploads[slot].serial != serials[slot]]
        # The first slot is the one that was replaced. The others only went with it, and will not be back.
        theirs = {name for slot in gone[0 if case else 1 :] for name in (slot, f"file:{slot}")}
        changes = [each for each in _differences(before, study.settings) if not theirs & {each.section, *each.path}]
        if (key := case or (files[gone[0]] if gone else None)) and (not case or case in before) and changes:
            self._changes.pop(key, None)
            self._changes = dict([*self._changes.items(), (key, changes)][-_MOST_KEPT:])

    def has(self, study: Study, key: Hashable) -> bool:
        changes = self._changes.get(key, ())
        return any(study.settings.get(section, {}).get(path[0]) != value for section, path, value in changes)

    def bring_back(self, study: Study, key: Hashable) -> None:
        for change in self._changes.pop(key, ()):
            apply_change(study.settings.setdefault(change.section, {}), change)


def _differences(old: dict[str, dict[str, Any]], new: dict[str, dict[str, Any]]) -> list[Change]:
    return [
        Change(section, (name,), value)
        for section in {*old, *new} - {RAN}
        for name in {*old.get(section, {}), *new.get(section, {})}
        if (value := old.get(section, {}).get(name)) != new.get(section, {}).get(name)
    ]
