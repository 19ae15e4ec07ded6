"""Saved mappings: how files with certain headers are read, in the study and as a TOML file."""

import copy
import re
from collections.abc import Sequence
from typing import Any

from pydantic import Field

from spanlife.core.common import InputError, Settings
from spanlife.core.reading.case_files import read_case, write_case
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.reader import File
from spanlife.dashboard.study.contents import Study, Upload

SECTION = "mappings"
_MOST_REMEMBERED = 40
OF_THE_FORMAT = {"sheet", "sheets", "encoding", "separator", "header_row", "decimal", "merged"}
"""The part of a mapping that the headers depend on."""
_WITH_A_MAPPING: dict[str, dict[str, tuple[str, ...]]] = {
    "ledger": {
        "ledger": ("exclude_built", "exclude_duplicates", "exact_dates", "join_periods"),
        "condition": ("scale",),
    },
    "plant": {"curves": ("assets",)},
    "tests": {"test-units": ("stress_unit", "measure", "cycles_unit", "ratio", "runout_at")},
}
"""By family: the other settings that hold for next year's export too, by section."""


class SavedMapping(Settings):
    file: str = ""
    """The name of the file that it was made for."""
    headers: tuple[str, ...] = ()
    reading: ReadOptions
    settings: dict[str, dict[str, Any]] = Field(default_factory=dict)

    def plain(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)

    @property
    def family(self) -> str | None:
        return KINDS[self.reading.kind].slot if self.reading.kind in KINDS else None

    def headers_of(self, upload: Upload) -> set[str]:
        """As this mapping would read them. None at all where it cannot read the file."""
        try:
            return set(File(upload.content).read(ReadOptions(**self.reading.model_dump(include=OF_THE_FORMAT))).headers)
        except InputError:
            return set()

    def apply(self, study: Study, slot: str) -> None:
        """What the study has already comes first."""
        _fill_in(study.settings.setdefault(f"file:{slot}", {}), self.plain().get("reading", {}))
        for section, keys in _WITH_A_MAPPING.get(family_of(slot), {}).items():
            own = {key: value for key, value in self.settings.get(section, {}).items() if key in keys}
            _fill_in(study.settings.setdefault(section, {}), own)


class _MappingFile(Settings):
    mapping: tuple[SavedMapping, ...] = Field(min_length=1)


def _fill_in(settings: dict[str, Any], defaults: dict[str, Any]) -> None:
    for key, value in defaults.items():
        if isinstance(value, dict):
            _fill_in(settings.setdefault(key, {}), value)
        else:
            settings.setdefault(key, copy.deepcopy(value))


def family_of(slot: str) -> str:
    """The slot that its kinds of file name: editions and further files are ledgers too."""
    first = re.sub(r"-and-\d+$", "", slot)
    return "ledger" if first.startswith("edition-") else {"balances": "plant"}.get(first, first)


def saved_mapping(study: Study, slot: str, headers: Sequence[str], reading: ReadOptions) -> SavedMapping:
    settings = {
        section: own
        for section, keys in _WITH_A_MAPPING.get(family_of(slot), {}).items()
        if (own := {key: value for key, value in study.settings.get(section, {}).items() if key in keys})
    }
    return SavedMapping(file=study.uploads[slot].name, headers=tuple(headers), reading=reading, settings=settings)


def write_mappings(mappings: Sequence[SavedMapping]) -> bytes:
    return write_case({"mapping": [each.plain() for each in mappings]})


def read_mappings(data: bytes) -> tuple[SavedMapping, ...]:
    try:
        return _MappingFile.parse(read_case(data)).mapping
    except InputError as error:
        raise InputError(f"That is no mapping as Spanlife saves them. {error}") from None


def remember(study: Study, mapping: SavedMapping) -> None:
    others = [each for each in _remembered(study) if set(each.headers) != set(mapping.headers)]
    study.settings[SECTION] = {"saved": [each.plain() for each in (mapping, *others)][:_MOST_REMEMBERED]}


def _remembered(study: Study) -> list[SavedMapping]:
    return [SavedMapping.parse(each) for each in study.settings.get(SECTION, {}).get("saved", [])]


def remembered_for(study: Study, upload: Upload) -> SavedMapping | None:
    """The latest mapping of a file with the same headers. The file is read once for each format."""
    headers: dict[str, set[str]] = {}
    for each in _remembered(study):
        way = each.reading.model_dump_json(include=OF_THE_FORMAT)
        if way not in headers:
            headers[way] = each.headers_of(upload)
        if headers[way] == set(each.headers):
            return each
    return None
