"""Everything that a user has put in: files and settings. Results are always worked out from it."""

import hashlib
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, takewhile
from typing import TYPE_CHECKING, Any, TypeVar

from spanlife.core.common import Settings

if TYPE_CHECKING:
    import pandas as pd

SETTLED = "settled"
"""The section that records the user's answers to doubts, by slot and topic."""
OPENED = "opened"
"""The section that names the case file that each case was opened from, if any."""
RAN = "ran"
"""The section that says, of each analysis that was shown, whether it was of the user's own data."""
REPORT = "report"
"""The section that holds the report's title, and says which analyses the user has put into it."""
_SERIALS = count()
Options = TypeVar("Options", bound=Settings)


class Upload:
    """A file's name and bytes. With a function in place of the bytes, they are read each time and never kept."""

    def __init__(self, name: str, data: bytes | Callable[[], bytes]) -> None:
        self.name, self._data, self.serial = name, data, next(_SERIALS)

    @property
    def data(self) -> bytes:
        return self._data if isinstance(self._data, bytes) else self._data()

    @property
    def content(self) -> "bytes | pd.DataFrame":
        """What the reader takes."""
        return self.data

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


class FrameUpload(Upload):
    """A table that was given in Python. It has no bytes, and is never saved."""

    def __init__(self, frame: "pd.DataFrame") -> None:
        super().__init__("DataFrame", b"")
        self._frame = frame

    @property
    def content(self) -> "pd.DataFrame":
        return self._frame


@dataclass
class Study:
    uploads: dict[str, Upload] = field(default_factory=dict)
    """By slot, such as `ledger`."""
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)
    """Plain JSON by section. Only what the user has set is stored; `file:SLOT` says how to read an upload."""

    def options(self, section: str, model: type[Options]) -> Options:
        return model.parse(self.settings.get(section, {}))

    def slots(self, slot: str) -> list[str]:
        """The slot, if it is filled, and those of the further files that are read as one with it."""
        further = takewhile(self.uploads.__contains__, (f"{slot}-and-{number}" for number in count(1)))
        return [slot, *further] if slot in self.uploads else []

    def add(self, slot: str, upload: Upload) -> str:
        """A further file for the slot, or its first. Returns where it went."""
        place = f"{slot}-and-{len(self.slots(slot))}" if slot in self.uploads else slot
        self.put(place, upload)
        return place

    def put(self, slot: str, upload: Upload | None) -> None:
        """Fill or empty a slot, and forget how its old file was read."""
        for further in self.slots(slot)[1:]:
            self.put(further, None)
        self.uploads.pop(slot, None)
        self.settings.get(SETTLED, {}).pop(slot, None)
        self.settings.pop(f"file:{slot}", None)
        if upload:
            self.uploads[slot] = upload

    def remove(self, slot: str) -> None:
        """One file. Those that were read as one with it stay, each with its mapping."""
        first = slot.partition("-and-")[0]
        kept = [
            (self.uploads[each], self.settings.get(f"file:{each}", {})) for each in self.slots(first) if each != slot
        ]
        self.put(first, None)
        for upload, mapping in kept:
            self.settings[f"file:{self.add(first, upload)}"] = mapping

    def become(self, other: "Study") -> None:
        """In place, for whoever holds this one."""
        self.uploads, self.settings = other.uploads, other.settings

    def copy(self) -> "Study":
        """Files never change, so the copy shares them."""
        return Study(dict(self.uploads), deepcopy(self.settings))

    @property
    def work(self) -> tuple[dict[str, int], dict[str, dict[str, Any]]]:
        """What the user has put in, to compare. Only looking at a page changes nothing of it."""
        files = {slot: upload.serial for slot, upload in self.uploads.items()}
        return files, {name: values for name, values in self.settings.items() if values and name != RAN}

    @property
    def has_work(self) -> bool:
        return any(self.work)
