"""The files that set up sign-in. Spanlife reads them itself, since Streamlit refuses Windows' byte-order mark."""

import json
import os
import tomllib
from functools import lru_cache
from pathlib import Path
from typing import Any

from spanlife.core.common import InputError

_FILES = "SPANLIFE_SECRETS_FILES"


def choose_files(chosen: str | None) -> None:
    usual = [folder / ".streamlit" / "secrets.toml" for folder in (Path.home(), Path.cwd())]
    files = [Path(chosen).resolve()] if chosen else [path for path in usual if os.access(path, os.F_OK)]
    os.environ[_FILES] = json.dumps(list(map(str, files)))


@lru_cache(maxsize=4)
def _parsed(file: Path, changed: int) -> dict[str, Any]:
    return tomllib.loads(file.read_text(encoding="utf-8-sig"))


def read_secrets() -> dict[str, Any]:
    """As the files are now."""
    secrets: dict[str, Any] = {}
    for file in map(Path, json.loads(os.environ.get(_FILES, "[]"))):
        try:
            secrets |= _parsed(file, file.stat().st_mtime_ns)
        except (OSError, ValueError) as error:
            raise InputError(f"The secrets file {file} cannot be read: {error}.") from None
    return secrets
