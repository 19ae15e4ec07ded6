"""A study as one file: a zip of `study.json` and the uploads as they came.

Every release must open every earlier format. To change what a setting means, raise FORMAT and
convert in `migration.py`.
"""

import io
import json
import zipfile
from collections.abc import Callable
from importlib.metadata import version
from pathlib import PurePath
from typing import Annotated, Any

from pydantic import Field

from spanlife.core import memory
from spanlife.core.common import InputError, Settings
from spanlife.core.reading import limits
from spanlife.core.reading.formats.archives import ZIP_MAGIC, browse_zip
from spanlife.dashboard.findings import escape
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.migration import migrated

FORMAT = 3
_UNPACKING = 2
"""A file is held twice while it is unpacked, and again while it is read."""
_MANIFEST = "study.json"
_MANIFEST_BYTES = 10 * limits.MEGABYTE


class _Entry(Settings):
    name: str = Field(max_length=1000)
    path: str
    sha256: str


class _Manifest(Settings):
    format: int = Field(ge=1)
    spanlife: str
    uploads: dict[Annotated[str, Field(pattern=r"^[a-z0-9-]{1,40}$")], _Entry] = Field(max_length=80)
    settings: dict[str, dict[str, Any]]


def manifest_of(study: Study, path_of: Callable[[str, Upload], str]) -> bytes:
    entries = {
        slot: {"name": upload.name, "path": path_of(slot, upload), "sha256": upload.checksum}
        for slot, upload in study.uploads.items()
    }
    content = {"format": FORMAT, "spanlife": version("spanlife"), "uploads": entries, "settings": study.settings}
    return json.dumps(content, indent=1).encode()


def study_from(manifest_text: bytes, read: Callable[[str], bytes]) -> Study:
    manifest, uploads = _parse_manifest(manifest_text), {}
    for slot, entry in manifest.uploads.items():
        uploads[slot] = Upload(entry.name, read(entry.path))
        if uploads[slot].checksum != entry.sha256:
            raise InputError(f"The study is damaged: {entry.name!r} does not match its checksum.")
    return Study(uploads, migrated(manifest.settings, manifest.format))


def _path_in_zip(slot: str, upload: Upload) -> str:
    name = PurePath(upload.name)
    return f"files/{slot}/{escape.file_name(name.stem, '')}.{escape.file_name(name.suffix or 'txt', '')}"


def save_study(study: Study) -> bytes:
    """A study that could not be opened again is refused now, while the work is still there."""
    manifest, file = manifest_of(study, _path_in_zip), io.BytesIO()
    _parse_manifest(manifest)
    limits.check_size(len(manifest), _MANIFEST_BYTES, "The study's list of settings")
    size = len(manifest) + sum(len(upload.data) for upload in study.uploads.values())
    limits.check_size(size, limits.STUDY_BYTES, "The study, with all its files,")
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for slot, upload in study.uploads.items():
            archive.writestr(_path_in_zip(slot, upload), upload.data)
        archive.writestr(_MANIFEST, manifest)
    limits.check_size(file.tell(), limits.FILE_BYTES, "The study, even when packed,")
    return file.getvalue()


def is_study(data: bytes) -> bool:
    if not data.startswith(ZIP_MAGIC):
        return False
    with browse_zip(data) as archive:
        return _MANIFEST in archive.namelist()


@memory.reading()
def open_study(data: bytes) -> Study:
    """Nothing is unpacked to disk, and nothing in the file is run."""
    limits.check_size(len(data), limits.FILE_BYTES, "The study")
    if not data.startswith(ZIP_MAGIC):
        raise InputError("This is not a Spanlife study: it is no zip file.")
    with browse_zip(data, "The study") as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check_size(size, limits.STUDY_BYTES, "The study, once unpacked,")
        memory.claim("files", _UNPACKING * size)
        if _MANIFEST not in archive.namelist():
            raise InputError(f"This is not a Spanlife study: it has no {_MANIFEST}.")
        taken = set()

        def read(path: str) -> bytes:
            if path in taken:
                raise InputError("The study is damaged: it lists one file twice.")
            taken.add(path)
            return _member(archive, path, limits.FILE_BYTES)

        return study_from(_member(archive, _MANIFEST, _MANIFEST_BYTES), read)


def _member(archive: zipfile.ZipFile, path: str, limit: int) -> bytes:
    if path not in archive.namelist():
        raise InputError(f"The study is damaged: {path!r} is missing from it.")
    size = archive.getinfo(path).file_size
    limits.check_size(size, limit, f"The study's {path!r}")
    with archive.open(path) as stream:
        return stream.read(size)


def _parse_manifest(text: bytes) -> _Manifest:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(f"The study is damaged: its {_MANIFEST} is not JSON.") from None
    if isinstance(content, dict) and isinstance(content.get("format"), int) and content["format"] > FORMAT:
        raise InputError(
            f"The study is in format {content['format']}, from a newer Spanlife. This one reads up to format "
            f"{FORMAT}: upgrade it."
        )
    try:
        return _Manifest.parse(content)
    except InputError as error:
        raise InputError(f"The study is damaged: {error}") from None
