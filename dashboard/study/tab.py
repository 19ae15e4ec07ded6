"""One browser tab's copy of its owner's work, and how it is kept in step with the other tabs and servers.

A write names the version that it read. Changes to different sections are joined. Any other conflict leaves both sides
as they are, until the user chooses.
"""

import datetime
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

from spanlife.core.common import InputError
from spanlife.dashboard.study.contents import RAN, Study
from spanlife.dashboard.study.keeper import Keeper, Version
from spanlife.dashboard.study.store import ConflictError

Standing = Literal["current", "renewed", "behind", "in conflict"]
"""`renewed` has just taken in others' changes. `behind` has none of its own, and `in conflict` has."""


def _files(study: Study) -> dict[str, tuple[str, str]]:
    """By content, since another server's copy of a file is another object."""
    return {slot: (upload.name, upload.checksum) for slot, upload in study.uploads.items()}


def _have_same_files(one: Study, other: Study) -> bool:
    return one.uploads == other.uploads or _files(one) == _files(other)


def _changed_sections(old: Study, new: Study) -> set[str]:
    before, after = old.work[1], new.work[1]
    return {name for name in before.keys() | after.keys() if before.get(name) != after.get(name)}


def _is_same_work(one: Study, other: Study) -> bool:
    return not _changed_sections(one, other) and _have_same_files(one, other)


def _joined(base: Study, ours: Study, theirs: Study) -> Study | None:
    """None where both changed one section, or either a file: a setting may speak of the file that it was made for."""
    own = _changed_sections(base, ours)
    if own & _changed_sections(base, theirs) & _changed_sections(ours, theirs):
        return None
    if not (_have_same_files(base, ours) and _have_same_files(base, theirs)):
        return None
    joined = Study(dict(ours.uploads), theirs.copy().settings)
    for name in own:
        joined.settings[name] = ours.settings.get(name, {})
    return joined


@dataclass(eq=False)
class Tab:
    keeper: Keeper
    owner: str
    study: Study = field(default_factory=Study)
    _read: Version | None = None
    _set_aside: tuple[str, Study] | None = None
    """The name under which the store has this tab's side of a conflict, and that side."""

    def _take(self, study: Study, read: Version) -> None:
        ran = self.study.settings.get(RAN, {}) if _have_same_files(self.study, study) else {}
        self.study.become(study.copy())
        if ran:
            self.study.settings[RAN] = ran | self.study.settings.get(RAN, {})
        self._read, self._set_aside = read, None

    def _catch_up(self, latest: Version, may_follow: bool) -> Standing:
        base = self._read.study if self._read else Study()
        if self._read and (_is_same_work(base, latest.study) or _is_same_work(self.study, latest.study)):
            self._read = latest
            return "current"
        if _is_same_work(base, self.study):
            if not may_follow:
                return "behind"
            self._take(latest.study, latest)
        elif joined := _joined(base, self.study, latest.study):
            self._take(joined, latest)
        else:
            return "in conflict"
        return "renewed"

    def sync(self, may_follow: bool = False) -> Standing:
        """Write this tab's changes, if it may. It takes on others' work unasked only if it `may_follow`."""
        while True:
            latest = self.keeper.latest(self.owner)
            standing: Standing = "current"
            if latest and latest is not self._read:
                standing = self._catch_up(latest, may_follow)
            if standing == "in conflict":
                self._keep_aside(self.study)
            if standing in ("behind", "in conflict") or (latest and self._is_written(latest)):
                return standing
            with suppress(ConflictError):  # then another write came just now, and is looked at in turn
                self._read = self.keeper.write(self.owner, self.study, latest)
                return standing

    def _is_written(self, latest: Version) -> bool:
        is_same = self.study.settings == latest.study.settings and _have_same_files(self.study, latest.study)
        return is_same and not self.keeper.is_unwritten(self.owner)

    def _keep_aside(self, study: Study) -> None:
        """As a saved study, where there is a store, so that it outlives the tab."""
        name, kept = self._set_aside or (f"Set aside in a conflict, {datetime.datetime.now():%Y-%m-%d %H:%M:%S}", None)
        if self.keeper.store and not (kept and _is_same_work(kept, study)):
            with suppress(OSError, InputError):  # the tab and its Undo still have it
                self.keeper.store.save(self.owner, name, study)
                self._set_aside = name, study.copy()

    @property
    def is_set_aside(self) -> bool:
        return self._set_aside is not None

    def load_latest(self) -> None:
        if latest := self.keeper.latest(self.owner):
            self._take(latest.study, latest)

    def prevail(self) -> Study | None:
        """This tab's work becomes the latest. Returns the work that it replaces."""
        if latest := self.keeper.latest(self.owner):
            self._keep_aside(latest.study)
            self._read, self._set_aside = latest, None
        return latest.study if latest else None
