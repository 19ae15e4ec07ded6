"""What an administrator does with a store: list it, back it up, restore it, and remove a leaver's work."""

import re
import shutil
import zipfile
from pathlib import Path
from typing import NamedTuple

from spanlife.core.common import InputError
from spanlife.dashboard.events import SHOWN_DIGITS
from spanlife.dashboard.study.disk import write_whole
from spanlife.dashboard.study.store import Store

_KEPT = re.compile(
    r"links/[0-9a-f]{64}|users/[0-9a-f]{64}/(account|draft\.json|studies/[0-9a-f]{16}\.json|files/[0-9a-f]{64})"
)
_FEWEST_DIGITS = 8


class Holding(NamedTuple):
    owner: str
    account: str
    studies: int
    links: int
    size: int
    changed: float


def _kept_files(store: Store, within: Path) -> list[Path]:
    return [path for path in sorted(within.rglob("*")) if _KEPT.fullmatch(path.relative_to(store.folder).as_posix())]


def holdings(store: Store) -> list[Holding]:
    found = []
    for owner in store.owners():
        with store.locked(owner):
            files, studies = [path.stat() for path in _kept_files(store, store.home(owner))], store.studies(owner)
        if files:
            size, changed = sum(each.st_size for each in files), max(each.st_mtime for each in files)
            links = sum(bool(each.link) for each in studies)
            found.append(Holding(owner, store.account_of(owner), len(studies), links, size, changed))
    return found


def back_up(store: Store, target: Path) -> int:
    """Servers may go on: each owner's work is copied whole, under its lock. Returns the number of files."""
    if target.exists():
        raise InputError(f"{target} exists. Give the backup a new name.")
    partial = target.with_name(f"{target.name}.part")
    partial.touch(0o600)
    try:
        with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
            for owner in store.owners():
                with store.locked(owner):
                    links = [store.link_path(each.link) for each in store.studies(owner) if each.link]
                    for path in (*_kept_files(store, store.home(owner)), *filter(Path.exists, links)):
                        archive.write(path, path.relative_to(store.folder).as_posix())
            count = len(archive.namelist())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
    return count


def restore(store: Store, backup: Path) -> int:
    """Into an empty folder only, so that nothing is overwritten. Returns the number of files."""
    if store.folder.exists() and any(store.folder.iterdir()):
        raise InputError(f"{store.folder} is not empty. Restore into a new folder, and start Spanlife on that.")
    try:
        with zipfile.ZipFile(backup) as archive:
            names = archive.namelist()
            if not all(map(_KEPT.fullmatch, names)) or archive.testzip():
                raise zipfile.BadZipFile
            store.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            for name in names:
                write_whole(store.folder / name, archive.read(name))
    except zipfile.BadZipFile:
        raise InputError(f"{backup} is damaged, or is no backup of a Spanlife store.") from None
    return len(names)


def holding_of(store: Store, who: str) -> Holding:
    """By an address, or by the start of the digest that the list and the log show."""
    found = [
        each
        for each in holdings(store)
        if who.lower() == each.account.lower() != "" or (len(who) >= _FEWEST_DIGITS and each.owner.startswith(who))
    ]
    if len(found) > 1:
        raise InputError(f"{who!r} matches several: {', '.join(each.owner[:SHOWN_DIGITS] for each in found)}.")
    if not found:
        raise InputError(f"Nobody in the store matches {who!r}. `spanlife store list` shows who is there.")
    return found[0]


def remove_owner(store: Store, owner: str) -> None:
    for saved in store.studies(owner):
        store.withdraw(owner, saved.id)
    shutil.rmtree(store.home(owner))
