"""Writes a file so that a server which is killed leaves the last good version."""

import os
import tempfile
import time
from pathlib import Path

# Windows refuses a rename while another process, such as a virus scanner or a replica, has the file open.
_RENAME_PAUSES = (0.01, 0.05, 0.2, 0.5, 1.0)


def _rename(source: Path, target: Path) -> None:
    for pause in _RENAME_PAUSES:
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(pause)
    source.replace(target)


def write_whole(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    handle, partial = tempfile.mkstemp(".part", dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        _rename(Path(partial), path)
    finally:
        Path(partial).unlink(missing_ok=True)
