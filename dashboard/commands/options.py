"""Options that any command with a file takes, and how they reach a study."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.dashboard.study.contents import Study, Upload


def pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} needs the form NAME=VALUE")
    return name, value


def years(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"(\d{4})(?:[-–](\d{4}))?", text)):
        raise ArgumentTypeError(f"{text!r} is not a span of years such as 2014-2017")
    return int(found[1]), int(found[2] or found[1])


def add_table_options(command: ArgumentParser) -> None:
    group = command.add_argument_group("reading the table")
    group.add_argument(
        "--column",
        type=pair,
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help="name a column, by its header or its number; A+B joins two; an empty HEADER means none",
    )
    group.add_argument(
        "--sheet",
        action="append",
        default=[],
        metavar="NAME",
        help="a sheet, a layer or a file in a zip; repeat it to read several as one",
    )
    group.add_argument(
        "--where",
        type=pair,
        action="append",
        default=[],
        metavar="HEADER=VALUE",
        help="keep only these rows; may be repeated",
    )
    group.add_argument(
        "--means",
        type=pair,
        action="append",
        default=[],
        metavar="VALUE=MEANING",
        help="what a status or a transaction code stands for, such as RE=removed",
    )
    group.add_argument("--two-digit-from", type=int, metavar="YEAR", help="two-digit years lie in the century from it")
    group.add_argument("--separator", metavar="MARK", help="one character, or tab")
    group.add_argument("--encoding", metavar="NAME")
    group.add_argument("--header-row", type=int, metavar="N", help="counted from 1; 0 for none")
    group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="a point or a comma")
    group.add_argument("--merged", choices=("repeat", "blank"), help="the further rows of a cell merged downwards")


def read_file(path: str | Path | Upload) -> Upload:
    if isinstance(path, Upload):  # given from Python
        return path
    try:
        with Path(path).open("rb") as file:
            limits.check_size(Path(path).stat().st_size, limits.FILE_BYTES, "The file")
            return Upload(Path(path).name, file.read(limits.FILE_BYTES + 1))
    except OSError as error:
        raise InputError(f"The file {str(path)!r} cannot be read: {error.strerror}.") from None


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def put_table(
    study: Study, slot: str, paths: Sequence[str | Path], arguments: Namespace, one_by_one: bool = False
) -> None:
    """Several files are read as one. With `one_by_one`, none is read until its turn."""
    where: dict[str, list[str]] = {}
    for header, value in arguments.where:
        where.setdefault(header, []).append(value)
    for path in (each for given_path in paths for each in _matching(given_path)):
        upload = (
            Upload(Path(path).name, partial(_bytes_of, path))
            if one_by_one and (len(paths) > 1 or path is not paths[0])
            else read_file(path)
        )
        study.settings[f"file:{study.add(slot, upload)}"] = given(
            sheets=arguments.sheet,
            encoding=arguments.encoding,
            header_row=arguments.header_row,
            decimal=arguments.decimal,
            merged=arguments.merged,
            separator={"tab": "\t", "\\t": "\t", "space": " "}.get(arguments.separator, arguments.separator),
            columns=dict(arguments.column),
            where=where,
            two_digit_from=arguments.two_digit_from,
            means=dict(arguments.means),
        )


def _matching(path: str | Path) -> Sequence[str | Path]:
    """Windows leaves a * in a name for the program to expand."""
    return (isinstance(path, str) and "*" in Path(path).name and sorted(Path(path).parent.glob(Path(path).name))) or [
        path
    ]


def _bytes_of(path: str | Path) -> bytes:
    return read_file(path).data
