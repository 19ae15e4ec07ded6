"""A command's files, and how they reach a study."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.case_files import read_case
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.dashboard.commands.flags import Flag, flags_of
from spanlife.dashboard.commands.values import plain
from spanlife.dashboard.study.contents import FrameUpload, Study, Upload

FILES, CASE = "FILE", "CASE.toml"
"""The keys of a command's positional arguments."""


def file_flag(name: str, purpose: str) -> Flag:
    return Flag(f"{name} FILE", purpose, read_file)


def read_file(source: Any) -> Upload:
    """From a path or a DataFrame."""
    if isinstance(source, pd.DataFrame | pd.Series):
        return FrameUpload(pd.DataFrame(source))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A file is a path or a DataFrame, not a {type(source).__name__}.")
    path = Path(source)
    try:
        with path.open("rb") as file:
            limits.check_size(path.stat().st_size, limits.FILE_BYTES, "The file")
            return Upload(path.name, file.read(limits.FILE_BYTES + 1))
    except OSError as error:
        raise InputError(f"The file {str(source)!r} cannot be read: {error.strerror}.") from None


def case_from(source: Any) -> dict[str, Any]:
    """From a path or a dict."""
    if not isinstance(source, Mapping):
        return read_case(read_file(source).data)
    tables = [part for part in source.values() if isinstance(part, Mapping)]
    if any(isinstance(value, pd.DataFrame | pd.Series) for table in tables for value in table.values()):
        raise InputError("A case names its files. To use a DataFrame as its record or trucks, pass it after the case.")
    return dict(plain(source))


def put_table(study: Study, slot: str, sources: Sequence[Any], one_by_one: bool = False) -> None:
    """Several files are read as one. With `one_by_one`, none of several is read until its turn."""
    found = [each for source in sources for each in _matching(source)]
    for source in found:
        if one_by_one and len(found) > 1 and isinstance(source, str | Path):
            upload = Upload(Path(source).name, partial(_bytes_of, source))
        else:
            upload = read_file(source)
        study.add(slot, upload)


def _matching(source: Any) -> Sequence[Any]:
    """Windows leaves a * in a name for the program to expand."""
    if isinstance(source, str | Path) and "*" in Path(source).name:
        return sorted(Path(source).parent.glob(Path(source).name)) or [source]
    return [source]


def _bytes_of(path: str | Path) -> bytes:
    return read_file(path).data


MAPPING = file_flag("--mapping", "As `describe --save-mapping` writes it. Other options override it.")
READING = [*flags_of(ReadOptions, ""), MAPPING]
