"""The ledger on the command line."""

from argparse import ArgumentParser, Namespace
from typing import Any

from spanlife.core.common import InputError
from spanlife.core.life.family_fits import FAMILIES
from spanlife.dashboard.commands.options import add_table_options, given, pair, put_table, years
from spanlife.dashboard.study.contents import Study


def add_ledger_files(command: ArgumentParser) -> None:
    command.add_argument("file", nargs="*", metavar="FILE", help="several are one ledger")
    command.add_argument(
        "--edition",
        type=pair,
        action="append",
        default=[],
        metavar="YEAR=FILE",
        help="twice or more, in place of FILE",
    )
    command.add_argument("--as-of", type=int, metavar="YEAR", help="the register's own date: later events are plans")
    add_table_options(command)


def add_ledger_options(command: ArgumentParser) -> None:
    add_ledger_files(command)
    command.add_argument("--transferred", action="store_true", help="ids that vanish between editions were not removed")
    command.add_argument("--kind", choices=("ledger", "age table", "lifetimes"))
    command.add_argument("--family", choices=FAMILIES, help="the family of curves to fit (default: weibull)")
    add_register_options(command)


def add_register_options(command: ArgumentParser) -> None:
    """Those that settle the doubts on a ledger of assets."""
    command.add_argument(
        "--observed", type=years, metavar="FIRST-LAST", help="the years in which every removal was recorded"
    )
    command.add_argument(
        "--exclude-built", type=int, action="append", default=[], metavar="YEAR", help="a year that stands for unknown"
    )
    command.add_argument("--exclude-duplicates", action="store_true")
    command.add_argument(
        "--undated-in-window", action="store_true", help="removals with no year fell within the window"
    )
    command.add_argument("--exact-dates", action="store_true", help="count lives to the day, not in calendar years")
    command.add_argument(
        "--join-periods", action="store_true", help="a row that starts as one with its id ends is the same asset"
    )


def put_ledger_files(study: Study, arguments: Namespace) -> None:
    if bool(arguments.file) == bool(arguments.edition) or len(arguments.edition) == 1:
        raise InputError("Give either FILE, or --edition YEAR=FILE twice or more.")
    if arguments.file:
        put_table(study, "ledger", arguments.file, arguments)
    for index, (year, path) in enumerate(arguments.edition):
        slot = f"edition-{index}" if index else "ledger"
        put_table(study, slot, [path], arguments)
        study.settings.setdefault("editions", {})[slot] = int(year) if year.isdecimal() and len(year) == 4 else None


def register_settings(arguments: Namespace) -> dict[str, Any]:
    first, last = arguments.observed or (None, None)
    plain = ("exclude_built", "exclude_duplicates", "undated_in_window", "exact_dates", "join_periods")
    return given(first_year=first, last_year=last, **{name: getattr(arguments, name) for name in plain})


def put_ledger(study: Study, arguments: Namespace) -> None:
    put_ledger_files(study, arguments)
    study.settings["ledger"] = register_settings(arguments) | given(
        kind=arguments.kind,
        family=arguments.family,
        as_of=arguments.as_of,
        vanished_are_transfers=arguments.transferred,
    )
