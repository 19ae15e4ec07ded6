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
    top.add_argument("--base-path", default="", metavar="PATH", help="serve under this sub-path")
    top.add_argument("--secrets", metavar="FILE", help="require sign-in, as set up in this TOML file")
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
    survival.add_argument("--mixture", action="store_true", help="also fit a mixture of two Weibulls")

    curves = command("curves", "Iowa and Weibull curves for each account of a plant ledger or life table.")
    curves.add_argument("--placement", type=_years, metavar="FIRST-LAST", help="the vintages that count")
    curves.add_argument("--experience", type=_years, metavar="FIRST-LAST", help="the years that count")
    curves.add_argument("--cut-age", type=float, metavar="AGE", help="fit up to this age")
    curves.add_argument(
        "--cut-exposure", type=float, metavar="SHARE", help="fit until exposure falls below this share of its peak"
    )

    depreciation = command("depreciation", "Remaining life, reserve and accrual by vintage.")
    depreciation.add_argument("--curve", required=True, help=curve)
    depreciation.add_argument("--year", type=int, required=True, help="plant is taken at the end of it")
    depreciation.add_argument("--account", metavar="NAME", help="(default: all together)")
    depreciation.add_argument("--procedure", choices=("average-life", "equal-life-group"))
    depreciation.add_argument("--net-salvage", type=float, metavar="SHARE", help="of cost, such as -0.1")
    depreciation.add_argument("--book-reserve", type=float, metavar="AMOUNT")

    reasons = command("reasons", "Why assets are removed, with a Weibull for each reason.")
    _ledger_options(reasons)
    reasons.add_argument(
        "--reasons-in", action="append", default=[], metavar="HEADER", help="one of several columns of reasons"
    )

    renewal = command("renewal", "Expected replacements in each future year.")
    _ledger_options(renewal)
    renewal.add_argument("--year", type=int, help="the stock is taken at the end of it (default: the ledger's last)")
    renewal.add_argument("--horizon", type=int, metavar="N", help="years ahead (default: 50)")
    renewal.add_argument("--curve", help=f"{curve} (default: the fitted Weibull)")
    renewal.add_argument("--group", metavar="HEADER", help="fit a curve for each group in this column")
    renewal.add_argument("--unit-cost", type=float, metavar="AMOUNT", help="in place of a cost column")
    renewal.add_argument("--size", metavar="HEADER", help="the column that the unit cost is multiplied by")
    renewal.add_argument("--discount-rate", type=float, metavar="SHARE", help="(default: 0.02)")

    snp = command("snp", "S-N-P curves from fatigue tests.")
    snp.add_argument("--stress", type=float, metavar="S", help="the stress range in MPa at which lives are given")
    snp.add_argument("--slope", type=float, help="fix the slope")
    snp.add_argument("--stress-unit", choices=("MPa", "ksi", "kgf/mm2"), help="of the file")
    snp.add_argument("--measure", choices=("range", "amplitude"), help="of the file")
    snp.add_argument("--cycles-unit", type=int, choices=(1, 1000, 1_000_000), help="of the file")

    cycles = command("cycles", "Rainflow count of a stress or strain history.")

    fatigue = command("fatigue", "Fatigue life of a case.")
    fatigue.add_argument("case", metavar="CASE.toml")
    fatigue.add_argument("--seed", type=int, metavar="N")

    system = command("system", "Failure probability of a deteriorating system.")
    system.add_argument("case", metavar="CASE.toml")
    system.add_argument("--cov", type=float, help="the coefficient of variation to reach (default: 0.01)")
    system.add_argument("--seed", type=int, metavar="N")
    system.add_argument("--budget", type=int, metavar="N", help="the most samples (default: 2,000,000)")

    report = command("report", "The report of a saved study.")
    report.add_argument("study", metavar="STUDY")
    report.add_argument("--out", required=True, metavar="FILE.html")
    report.add_argument("--workbook", metavar="FILE.xlsx", help="also write every table")

    for with_file in (curves, depreciation, snp, cycles):
        with_file.add_argument("file", metavar="FILE")
        _table_options(with_file)
    for with_curves in (survival, renewal, curves, depreciation):
        with_curves.add_argument("--curve-table", metavar="FILE", help="your own Iowa curves")
    return top
