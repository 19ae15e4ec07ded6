"""Everything that a user has put in: files and settings. Results are always worked out from it."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from spanlife.core.common import Settings

Options = TypeVar("Options", bound=Settings)


@dataclass(frozen=True, eq=False)
class Upload:
    name: str
    data: bytes

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


@dataclass
class Study:
    uploads: dict[str, Upload] = field(default_factory=dict)
    """By slot, such as `ledger`."""
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)
    """Plain JSON by section. Only what the user has set is stored; `file:SLOT` says how to read an upload."""

    def options(self, section: str, model: type[Options]) -> Options:
        return model.parse(self.settings.get(section, {}))

    def put(self, slot: str, upload: Upload | None, resets: tuple[str, ...] = ()) -> None:
        """Fill or empty a slot, and forget the sections, or `section.field`s, that spoke of its old file."""
        self.uploads.pop(slot, None)
        if upload:
            self.uploads[slot] = upload
        for path in (f"file:{slot}", *resets):
            section, _, name = path.partition(".")
            if name:
                self.settings.get(section, {}).pop(name, None)
            else:
                self.settings.pop(section, None)
