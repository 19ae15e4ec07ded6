"""Keeps each user's work between their visits: in memory, and in a store if there is one."""

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from spanlife.core.common import InputError
from spanlife.core.host import host_setting
from spanlife.dashboard.events import record_fault
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.store import ConflictError, DraftVersion, Store


@dataclass(frozen=True, eq=False)
class Version:
    """Of an owner's work. Nobody changes its study: a tab works on a copy."""

    study: Study


@dataclass(eq=False)
class _Kept:
    latest: Version | None = None
    stored: DraftVersion = None
    """The store's draft, when it was last read or written here."""
    is_unwritten: bool = False
    used: float = 0.0
    lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def size(self) -> int:
        return 10_000 + sum(len(each.data) for each in (self.latest.study.uploads.values() if self.latest else ()))


@dataclass
class Keeper:
    hours: float = 72
    megabytes: float = 2000
    store: Store | None = None
    clock: Callable[[], float] = time.time
    _kept: dict[str, _Kept] = field(default_factory=dict)
    _signed_in: dict[str, str] = field(default_factory=dict)
    _unstored: set[str] = field(default_factory=set)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def _of(self, owner: str) -> _Kept:
        with self._lock:
            kept = self._kept.setdefault(owner, _Kept())
            kept.used = self.clock()
        return kept

    def latest(self, owner: str) -> Version | None:
        """With what another server has written since. None where nothing is kept."""
        kept = self._of(owner)
        with kept.lock, suppress(OSError):  # with the store out of reach, the work in memory goes on
            if self.store and (stored := self.store.draft_version(owner)) not in (None, kept.stored):
                with suppress(InputError):  # a damaged draft can only be written over
                    kept.latest = Version(self.store.open(owner))
                kept.stored, kept.is_unwritten = stored, False
        return kept.latest

    def write(self, owner: str, study: Study, read: Version | None) -> Version:
        """In place of the version that was `read`. Raises `ConflictError` if there has been another since."""
        kept = self._of(owner)
        with kept.lock:
            if kept.latest not in (None, read):
                raise ConflictError
            version = Version(study.copy())
            if self.store and (study.has_work or kept.stored):
                try:
                    kept.stored, kept.is_unwritten = self.store.put_draft(owner, version.study, kept.stored), False
                except OSError as error:
                    if not kept.is_unwritten:
                        record_fault("store write failed", error)
                    kept.is_unwritten = True
            kept.latest = version
        return version

    def is_unwritten(self, owner: str) -> bool:
        """Whether the store failed to take the latest version."""
        return self._of(owner).is_unwritten

    def signed_in_at(self, browser: str) -> str | None:
        """The owner whom this browser was last seen signed in as, on any server; empty for nobody."""
        with suppress(OSError):
            if self.store and browser not in self._unstored and (known := self.store.signed_in_at(browser)) is not None:
                return known
        return self._signed_in.get(browser)

    def note_sign_in(self, browser: str, owner: str) -> None:
        self._signed_in[browser] = owner
        try:
            if self.store:
                self.store.note_sign_in(browser, owner)
            self._unstored.discard(browser)
        except OSError as error:
            self._unstored.add(browser)
            record_fault("store write failed", error)

    def sweep(self) -> bool:
        """Let go of what is too old, and then of the longest unused beyond the budget. Returns whether any went."""
        with self._lock:
            before, room = len(self._kept), self.megabytes * 2**20
            for owner, kept in sorted(self._kept.items(), key=lambda each: -each[1].used):
                if self.clock() - kept.used > 3600 * self.hours or kept.size > room:
                    del self._kept[owner]
                else:
                    room -= kept.size
            return len(self._kept) < before


@cache
def keeper() -> Keeper:
    """The server's own, as its environment sets it up."""
    folder = os.environ.get("SPANLIFE_STORE")
    store = Store(Path(folder), host_setting("SPANLIFE_DRAFT_DAYS")) if folder else None
    return Keeper(host_setting("SPANLIFE_KEEP_HOURS"), host_setting("SPANLIFE_KEEP_MB"), store)
