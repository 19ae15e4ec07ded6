"""Options that any command with a file takes, and how they reach a study."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any

from spanlife.core.common import InputError
from spanlife.core.tables import limits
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
        help="name a column; an empty HEADER means none",
    )
    group.add_argument("--sheet", metavar="NAME", help="a workbook's sheet, or a file in a zip")
    group.add_argument("--encoding", metavar="NAME")
    group.add_argument("--header-row", type=int, metavar="N", help="counted from 1; 0 for none")
    group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="a point or a comma")


def read_file(path: str | Path) -> Upload:
    try:
        with Path(path).open("rb") as file:
            limits.check_size(Path(path).stat().st_size, limits.FILE_BYTES, "The file")
            return Upload(Path(path).name, file.read(limits.FILE_BYTES + 1))
    except OSError as error:
        raise InputError(f"The file {str(path)!r} cannot be read: {error.strerror}.") from None


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def put_table(study: Study, slot: str, path: str, arguments: Namespace) -> None:
    study.put(slot, read_file(path))
    study.settings[f"file:{slot}"] = given(
        sheet=arguments.sheet,
        encoding=arguments.encoding,
        header_row=arguments.header_row,
        decimal=arguments.decimal,
        columns=dict(arguments.column),
    )
