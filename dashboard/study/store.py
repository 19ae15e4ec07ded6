"""Drafts, saved studies and shared links in a folder, which several servers may share.

    users/OWNER/draft.json, users/OWNER/studies/ID.json, users/OWNER/files/SHA256, links/SHA256-OF-TOKEN

A file is written whole under another name and then renamed, and an upload before the record that names it. So a
server that is killed leaves the last good version. No name in a path comes from a user.
"""

import hashlib
import json
import os
import re
import secrets
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from spanlife.core.common import InputError
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.file import manifest_of, study_from

MOST_STUDIES = 200
_DAY = 86_400
_GRACE_SECONDS = 600
"""An upload this fresh may belong to a record that another server is about to write."""


class Saved(NamedTuple):
    id: str
    name: str
    time: float
    link: str | None


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    handle, partial = tempfile.mkstemp(".part", dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        Path(partial).replace(path)
    finally:
        Path(partial).unlink(missing_ok=True)


def _hexadecimal(name: str) -> str:
    if not re.fullmatch(r"[0-9a-f]{16,64}", name):
        raise InputError("There is no such study.")
    return name


class Store:
    def __init__(self, folder: Path, draft_days: float = 30) -> None:
        self.folder, self.draft_days = folder, draft_days

    def _home(self, owner: str) -> Path:
        return self.folder / "users" / _hexadecimal(owner)

    def _path(self, owner: str, study_id: str | None) -> Path:
        return self._home(owner) / (f"studies/{_hexadecimal(study_id)}.json" if study_id else "draft.json")

    def _record(self, owner: str, study_id: str | None) -> dict[str, Any]:
        try:
            record: dict[str, Any] = json.loads(self._path(owner, study_id).read_bytes())
        except (FileNotFoundError, ValueError):
            raise InputError("That study is no longer on this server.") from None
        return record

    def _put(self, owner: str, study_id: str | None, study: Study, **more: Any) -> None:
        self._home(owner).mkdir(parents=True, exist_ok=True, mode=0o700)
        for upload in study.uploads.values():
            path = self._home(owner) / "files" / upload.checksum
            try:
                os.utime(path)
            except FileNotFoundError:
                _write(path, upload.data)
        manifest = json.loads(manifest_of(study, lambda slot, upload: upload.checksum))
        _write(self._path(owner, study_id), json.dumps(more | {"time": time.time(), "study": manifest}).encode())

    def open(self, owner: str, study_id: str | None = None) -> Study:
        """With no id, the draft."""
        manifest, files = json.dumps(self._record(owner, study_id)["study"]).encode(), self._home(owner) / "files"
        try:
            return study_from(manifest, lambda name: (files / _hexadecimal(name)).read_bytes())
        except FileNotFoundError:
            raise InputError("A file of that study is no longer on this server.") from None

    def draft_version(self, owner: str) -> tuple[int, int] | None:
        """Changes with every write, by any server."""
        try:
            status = self._path(owner, None).stat()
        except FileNotFoundError:
            return None
        return status.st_mtime_ns, status.st_ino

    def put_draft(self, owner: str, study: Study) -> None:
        self._put(owner, None, study)

    def save(self, owner: str, name: str, study: Study) -> str:
        """Under a name that is taken, it replaces that study, and its link then gives the new version."""
        studies = self.studies(owner)
        earlier = next((each for each in studies if each.name == name), None)
        if not earlier and len(studies) >= MOST_STUDIES:
            raise InputError(f"You have {MOST_STUDIES} saved studies, which is the limit. Delete one first.")
        study_id = earlier.id if earlier else secrets.token_hex(8)
        self._put(owner, study_id, study, name=name, link=earlier and earlier.link)
        return study_id

    def studies(self, owner: str) -> list[Saved]:
        found = []
        for path in self._home(owner).glob("studies/*.json"):
            with suppress(InputError):
                record = self._record(owner, path.stem)
                found.append(Saved(path.stem, record["name"], record["time"], record["link"]))
        return sorted(found, key=lambda each: -each.time)

    def _amend(self, owner: str, study_id: str, **changes: Any) -> None:
        _write(self._path(owner, study_id), json.dumps(self._record(owner, study_id) | changes).encode())

    def rename(self, owner: str, study_id: str, name: str) -> None:
        if any(each.name == name and each.id != study_id for each in self.studies(owner)):
            raise InputError("Another of your studies has that name.")
        self._amend(owner, study_id, name=name)

    def delete(self, owner: str, study_id: str) -> None:
        self.withdraw(owner, study_id)
        self._path(owner, study_id).unlink(missing_ok=True)
        self._drop_unused_files(self._home(owner))

    def share(self, owner: str, study_id: str) -> str:
        token = self._record(owner, study_id)["link"] or secrets.token_hex(24)
        _write(self.folder / "links" / digest(token), f"{owner} {study_id}".encode())
        self._amend(owner, study_id, link=token)
        return str(token)

    def withdraw(self, owner: str, study_id: str) -> None:
        if token := self._record(owner, study_id)["link"]:
            (self.folder / "links" / digest(token)).unlink(missing_ok=True)
            self._amend(owner, study_id, link=None)

    def open_link(self, token: str) -> Study:
        try:
            return self.open(*(self.folder / "links" / digest(token)).read_text().split())
        except FileNotFoundError:
            raise InputError("This link has been withdrawn, or was never made here.") from None

    def sweep(self) -> None:
        """Expire old drafts, and remove what nothing names."""
        for home in self.folder.glob("users/*"):
            with suppress(FileNotFoundError):
                if time.time() - (home / "draft.json").stat().st_mtime > self.draft_days * _DAY:
                    (home / "draft.json").unlink()
            self._drop_unused_files(home)

    def _drop_unused_files(self, home: Path) -> None:
        with suppress(FileNotFoundError):  # another server got there first
            records = "".join(path.read_text() for path in home.rglob("*.json"))
            for path in {*home.glob("files/*"), *home.rglob("*.part")}:
                if path.name not in records and time.time() - path.stat().st_mtime > _GRACE_SECONDS:
                    path.unlink()
