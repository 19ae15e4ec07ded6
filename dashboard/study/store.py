"""Drafts, saved studies and shared links in a folder, which several servers may share.

    users/OWNER/draft.json, users/OWNER/studies/ID.json, users/OWNER/files/SHA256, users/OWNER/account,
    links/SHA256-OF-TOKEN, browsers/SHA256-OF-KEY

An upload is written before the record that names it, and each owner's records are changed under a lock. No name in a
path comes from a user.
"""

import hashlib
import json
import os
import re
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock

from spanlife.core.common import InputError
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.disk import write_whole
from spanlife.dashboard.study.file import manifest_of, study_from

MOST_STUDIES, MOST_VERSIONS = 200, 20
_DAY, _LOCK_SECONDS = 86_400, 30
_GRACE_SECONDS = 600
"""An upload this fresh may belong to a record that a server of an earlier release, which takes no lock, will write."""
# As long as Streamlit's cookie of a sign-in lasts.
_BROWSER_DAYS = 30

Record = dict[str, Any]
DraftVersion = tuple[int, int] | None
"""Changes with every write, by any server. None where there is no draft."""


class ConflictError(Exception):
    """The draft is no longer the version that the writer read."""


class Saved(NamedTuple):
    id: str
    name: str
    time: float
    link: str | None
    earlier: tuple[float, ...] = ()
    """When each earlier version was saved, the latest first."""
    shared: float | None = None
    """When the version that the link gives was saved."""


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _hexadecimal(name: str) -> str:
    if not re.fullmatch(r"[0-9a-f]{16,64}", name):
        raise InputError("There is no such study.")
    return name


def _manifest(study: Study) -> Record:
    manifest: Record = json.loads(manifest_of(study, lambda slot, upload: upload.checksum))
    return manifest


def _latest(record: Record) -> Record:
    return {"time": record["time"], "study": record["study"]}


def _shared(record: Record) -> Record | None:
    """Before version 0.3 a link named no version, and gave the only one."""
    return (record.get("shared") or _latest(record)) if record["link"] else None


class Store:
    def __init__(self, folder: Path, draft_days: float = 30) -> None:
        self.folder, self.draft_days = folder, draft_days

    def home(self, owner: str) -> Path:
        return self.folder / "users" / _hexadecimal(owner)

    @contextmanager
    def locked(self, owner: str) -> Iterator[None]:
        """Raises TimeoutError, an OSError, where another server does not let go."""
        self.home(owner).mkdir(parents=True, exist_ok=True, mode=0o700)
        with FileLock(self.home(owner) / "lock", _LOCK_SECONDS, mode=0o600):
            yield

    def _path(self, owner: str, study_id: str | None) -> Path:
        return self.home(owner) / (f"studies/{_hexadecimal(study_id)}.json" if study_id else "draft.json")

    def _record(self, owner: str, study_id: str | None) -> Record:
        try:
            record: Record = json.loads(self._path(owner, study_id).read_bytes())
        except (FileNotFoundError, ValueError):
            raise InputError("That study is no longer on this server.") from None
        return record

    def _write(self, owner: str, study_id: str | None, record: Record) -> None:
        write_whole(self._path(owner, study_id), json.dumps(record).encode())

    def _version_of(self, owner: str, study: Study) -> Record:
        """Once its files are in the store."""
        for upload in study.uploads.values():
            path = self.home(owner) / "files" / upload.checksum
            try:
                os.utime(path)
            except FileNotFoundError:
                write_whole(path, upload.data)
        return {"time": time.time(), "study": _manifest(study)}

    def _opened(self, owner: str, version: Record) -> Study:
        files = self.home(owner) / "files"
        try:
            return study_from(
                json.dumps(version["study"]).encode(), lambda name: (files / _hexadecimal(name)).read_bytes()
            )
        except FileNotFoundError:
            raise InputError("A file of that study is no longer on this server.") from None

    def open(self, owner: str, study_id: str | None = None, saved_at: float | None = None) -> Study:
        """With no id, the draft. With no time, the latest version."""
        record = self._record(owner, study_id)
        for version in (record, *record.get("earlier", ())):
            if saved_at in (None, version["time"]):
                return self._opened(owner, version)
        raise InputError("That version is no longer on this server.")

    def draft_version(self, owner: str) -> DraftVersion:
        try:
            status = self._path(owner, None).stat()
        except FileNotFoundError:
            return None
        return status.st_mtime_ns, status.st_ino

    def put_draft(self, owner: str, study: Study, read: DraftVersion = None) -> DraftVersion:
        """In place of the version that was `read`, and of no other. Returns the new one."""
        with self.locked(owner):
            if self.draft_version(owner) not in (None, read):
                raise ConflictError
            self._write(owner, None, self._version_of(owner, study))
            return self.draft_version(owner)

    def save(self, owner: str, name: str, study: Study) -> str:
        """Under a name that is taken, it becomes that study's latest version. Its link stays with the shared one."""
        with self.locked(owner):
            studies = self.studies(owner)
            study_id = next((each.id for each in studies if each.name == name), None)
            if study_id is None and len(studies) >= MOST_STUDIES:
                raise InputError(f"You have {MOST_STUDIES} saved studies, which is the limit. Delete one first.")
            record: Record = {"name": name, "link": None}
            if study_id:
                record = self._record(owner, study_id)
                earlier = [_latest(record), *record.get("earlier", ())][: MOST_VERSIONS - 1]
                record |= {"earlier": earlier, "shared": _shared(record)}
            study_id = study_id or secrets.token_hex(8)
            self._write(owner, study_id, record | self._version_of(owner, study))
        return study_id

    def _saved_records(self, owner: str) -> Iterator[tuple[str, Record]]:
        for path in self.home(owner).glob("studies/*.json"):
            with suppress(InputError):
                yield path.stem, self._record(owner, path.stem)

    def studies(self, owner: str) -> list[Saved]:
        found = []
        for study_id, record in self._saved_records(owner):
            earlier, shared = tuple(each["time"] for each in record.get("earlier", ())), _shared(record)
            shared_at = shared["time"] if shared else None
            found.append(Saved(study_id, record["name"], record["time"], record["link"], earlier, shared_at))
        return sorted(found, key=lambda each: -each.time)

    def holds(self, owner: str, study: Study) -> bool:
        """Whether some saved version is this very work."""

        def work(manifest: Record) -> object:
            return manifest["uploads"], Study({}, manifest["settings"]).work

        versions = (each for _, record in self._saved_records(owner) for each in (record, *record.get("earlier", ())))
        return work(_manifest(study)) in (work(each["study"]) for each in versions)

    def rename(self, owner: str, study_id: str, name: str) -> None:
        with self.locked(owner):
            if any(each.name == name and each.id != study_id for each in self.studies(owner)):
                raise InputError("Another of your studies has that name.")
            self._write(owner, study_id, self._record(owner, study_id) | {"name": name})

    def delete(self, owner: str, study_id: str) -> None:
        self.withdraw(owner, study_id)
        with self.locked(owner):
            self._path(owner, study_id).unlink(missing_ok=True)
            self._drop_unused_files(self.home(owner))

    def link_path(self, token: str) -> Path:
        return self.folder / "links" / digest(token)

    def share(self, owner: str, study_id: str) -> str:
        """The link gives the version that is now the latest. Sharing again keeps the link, and moves it on."""
        with self.locked(owner):
            record = self._record(owner, study_id)
            token = record["link"] or secrets.token_hex(24)
            self._write(owner, study_id, record | {"link": token, "shared": _latest(record)})
            write_whole(self.link_path(token), f"{owner} {study_id}".encode())
        return str(token)

    def withdraw(self, owner: str, study_id: str) -> None:
        with self.locked(owner):
            if token := (record := self._record(owner, study_id))["link"]:
                self.link_path(token).unlink(missing_ok=True)
                self._write(owner, study_id, record | {"link": None, "shared": None})

    def open_link(self, token: str) -> Study:
        with suppress(FileNotFoundError):
            owner, study_id = self.link_path(token).read_text().split()
            if version := _shared(self._record(owner, study_id)):
                return self._opened(owner, version)
        raise InputError("This link has been withdrawn, or was never made here.")

    def hand_over(self, old: str, new: str) -> None:
        """Every saved study goes to the new owner, with its versions and its link. The draft is dropped."""
        with self.locked(old), self.locked(new):
            taken = {each.name for each in self.studies(new)}
            for path in self.home(old).glob("files/*"):
                write_whole(self.home(new) / "files" / path.name, path.read_bytes())
            for study_id, record in list(self._saved_records(old)):
                name = f"{record['name']} ({study_id[:4]})" if record["name"] in taken else record["name"]
                self._write(new, study_id, record | {"name": name})
                if record["link"]:
                    write_whole(self.link_path(record["link"]), f"{new} {study_id}".encode())
                self._path(old, study_id).unlink()
            self._path(old, None).unlink(missing_ok=True)

    def note_account(self, owner: str, address: str) -> None:
        """So that the administrator can find a leaver's work."""
        if self.account_of(owner) != address:
            write_whole(self.home(owner) / "account", address.encode())

    def account_of(self, owner: str) -> str:
        with suppress(FileNotFoundError):
            return (self.home(owner) / "account").read_text(encoding="utf-8")
        return ""

    def signed_in_at(self, browser: str) -> str | None:
        """The owner whom this browser was last seen signed in as; empty for nobody, and None where it is not known."""
        with suppress(FileNotFoundError):
            return (self.folder / "browsers" / _hexadecimal(browser)).read_text()
        return None

    def note_sign_in(self, browser: str, owner: str) -> None:
        write_whole(self.folder / "browsers" / _hexadecimal(browser), owner.encode())

    def owners(self) -> list[str]:
        return sorted(home.name for home in self.folder.glob("users/*") if re.fullmatch("[0-9a-f]{64}", home.name))

    def sweep(self) -> None:
        """Expire old drafts, and remove what nothing names."""
        for owner in self.owners():
            with self.locked(owner):
                _expire(self._path(owner, None), self.draft_days)
                self._drop_unused_files(self.home(owner))
        for path in self.folder.glob("browsers/*"):
            _expire(path, _BROWSER_DAYS)

    def _drop_unused_files(self, home: Path) -> None:
        with suppress(FileNotFoundError):
            records = "".join(path.read_text() for path in home.rglob("*.json"))
            for path in {*home.glob("files/*"), *home.rglob("*.part")}:
                if path.name not in records and time.time() - path.stat().st_mtime > _GRACE_SECONDS:
                    path.unlink()


def _expire(path: Path, days: float) -> None:
    with suppress(FileNotFoundError):
        if time.time() - path.stat().st_mtime > days * _DAY:
            path.unlink()
