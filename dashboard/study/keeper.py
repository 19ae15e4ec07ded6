"""Keeps each user's work between their visits: in memory, and in a store if there is one."""

import json
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from spanlife.core.common import InputError
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.store import Store


def _fingerprint(study: Study) -> object:
    # Holding the uploads themselves would keep a removed file in memory.
    return json.dumps(study.settings), [(slot, upload.serial) for slot, upload in study.uploads.items()]


@dataclass(eq=False)
class Kept:
    owner: str
    study: Study = field(default_factory=Study)
    used: float = 0.0
    last_visitor: object = None
    """The browser tab that drew it last."""
    stored: object = field(default_factory=lambda: _fingerprint(Study()))
    version: object = None
    lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def size(self) -> int:
        return 10_000 + sum(len(upload.data) for upload in list(self.study.uploads.values()))


@dataclass
class Keeper:
    hours: float = 72
    megabytes: float = 2000
    store: Store | None = None
    clock: Callable[[], float] = time.time
    _kept: dict[str, Kept] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def take(self, owner: str, in_hand: Kept | None = None) -> Kept:
        """The owner's work. A tab that is still open brings back what the keeper has let go."""
        with self._lock:
            kept = self._kept.setdefault(owner, in_hand if in_hand and in_hand.owner == owner else Kept(owner))
            kept.used = self.clock()
        with kept.lock:
            version = self.store and self.store.draft_version(owner)
            # Another server has written since; but a change made here just now is the later one.
            if self.store and version and version != kept.version and _fingerprint(kept.study) == kept.stored:
                with suppress(InputError):
                    kept.study.become(self.store.open(owner))
                kept.stored, kept.version, kept.last_visitor = _fingerprint(kept.study), version, None
        return kept

    def record(self, kept: Kept) -> None:
        """Write the draft, if it has changed. Raises OSError where the store cannot take it."""
        with kept.lock:
            if (
                self.store
                and (now := _fingerprint(kept.study)) != kept.stored
                and (kept.study.has_work or kept.version)
            ):
                self.store.put_draft(kept.owner, kept.study)
                kept.stored, kept.version = now, self.store.draft_version(kept.owner)

    def sweep(self) -> bool:
        """Let go of what is too old, and then of the longest unused beyond the budget. Returns whether any went."""
        with self._lock:
            before, room = len(self._kept), self.megabytes * 2**20
            for kept in sorted(self._kept.values(), key=lambda each: -each.used):
                if self.clock() - kept.used > 3600 * self.hours or kept.size > room:
                    del self._kept[kept.owner]
                else:
                    room -= kept.size
            return len(self._kept) < before


def number_from_environment(name: str, default: float) -> float:
    try:
        if (value := float(os.environ.get(name) or default)) > 0:
            return value
    except ValueError:
        pass
    raise InputError(f"{name} must be a number above zero.")


@cache
def keeper() -> Keeper:
    """The server's own, as its environment sets it up."""
    folder = os.environ.get("SPANLIFE_STORE")
    store = Store(Path(folder), number_from_environment("SPANLIFE_DRAFT_DAYS", 30)) if folder else None
    return Keeper(
        number_from_environment("SPANLIFE_KEEP_HOURS", 72), number_from_environment("SPANLIFE_KEEP_MB", 2000), store
    )
