"""The command line's grammar."""

import argparse
import re
from importlib.metadata import version


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} needs the form NAME=VALUE")
    return name, value


def _years(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"(\d{4})(?:[-–](\d{4}))?", text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a span of years such as 2014-2017")
    return int(found[1]), int(found[2] or found[1])


def _table_options(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("reading the table")
    group.add_argument(
        "--column",
        type=_pair,
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help="name a column; an empty HEADER means none",
    )
    group.add_argument("--sheet", metavar="NAME", help="a workbook's sheet, or a file in a zip")
    group.add_argument("--encoding", metavar="NAME")
    group.add_argument("--header-row", type=int, metavar="N", help="counted from 1; 0 for none")
    group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="a point or a comma")


def _ledger_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", nargs="?", metavar="FILE")
    command.add_argument(
        "--edition",
        type=_pair,
        action="append",
        default=[],
        metavar="YEAR=FILE",
        help="twice or more, in place of FILE",
    )
    command.add_argument("--transferred", action="store_true", help="ids that vanish between editions were not removed")
    command.add_argument(
        "--observed", type=_years, metavar="FIRST-LAST", help="the years in which every removal was recorded"
    )
    command.add_argument("--kind", choices=("ledger", "age table", "lifetimes"))
    command.add_argument(
        "--exclude-built", type=int, action="append", default=[], metavar="YEAR", help="a year that stands for unknown"
    )
    command.add_argument("--exclude-duplicates", action="store_true")
    _table_options(command)


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser("spanlife", description="With no command, starts the dashboard.", allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"spanlife {version('spanlife')}")
    top.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    top.add_argument("--port", type=int, default=8501, help="(default: %(default)s)")
    commands = top.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        added.add_argument("--json", action="store_true", help="print one JSON object")
        return added

    curve = "an Iowa curve and its average life (R3-75), or weibull:SHAPE,SCALE"

    survival = command("survival", "Survival curve, Weibull fit and life table from a ledger.")
    _ledger_options(survival)
    survival.add_argument("--group", metavar="HEADER", help="compare the groups in this column")
    survival.add_argument("--curve", help=f"the life table's curve: {curve}")
    survival.add_argument("--start-age", type=float, metavar="AGE", help="start the observed curve here")
    return top
