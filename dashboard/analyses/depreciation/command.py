"""`spanlife depreciation`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from spanlife.core.common import InputError
from spanlife.core.plant.schedule import schedule, totals
from spanlife.core.remarks import doubts_in
from spanlife.dashboard.analyses.depreciation.analysis import FIRST, Outcome, run
from spanlife.dashboard.commands.json_output import Json, remarks
from spanlife.dashboard.commands.options import given, read_file
from spanlife.dashboard.findings.blocks import Findings, Section
from spanlife.dashboard.inputs.curve.options import CURVE_HELP
from spanlife.dashboard.inputs.plant import source as plant
from spanlife.dashboard.inputs.plant.options import add_plant_options, put_plant
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench


def add_options(parser: ArgumentParser) -> None:
    terms = parser.add_mutually_exclusive_group()
    terms.add_argument("--curve", help=f"{CURVE_HELP} (default: each account's closest Iowa curve)")
    terms.add_argument("--terms", metavar="FILE", help="a row an account: curve, net salvage, book reserve, final year")
    parser.add_argument("--year", type=int, help="plant is taken at the end of it (default: the ledger's last)")
    parser.add_argument("--account", metavar="NAME", help="(default: with --curve, all together)")
    parser.add_argument("--procedure", choices=("average-life", "equal-life-group"))
    parser.add_argument("--net-salvage", type=float, metavar="SHARE", help="of cost, such as -0.1")
    parser.add_argument("--book-reserve", type=float, metavar="AMOUNT")
    parser.add_argument(
        "--final-year", type=int, metavar="YEAR", help="all that still stands retires in the middle of it"
    )
    parser.add_argument("--least-life", type=float, metavar="YEARS", help="the floor on remaining life (default: 1)")
    parser.add_argument("--balances", metavar="FILE", help="the cost by vintage, where FILE is a life table")
    add_plant_options(parser)


def fill(study: Study, arguments: Namespace) -> None:
    put_plant(study, arguments)
    for slot, path in ((plant.TERMS, arguments.terms), (plant.BALANCES, arguments.balances)):
        if path:
            study.put(slot, read_file(path))
    own = given(
        curve=arguments.curve,
        net_salvage=arguments.net_salvage,
        book_reserve=arguments.book_reserve,
        final_year=arguments.final_year,
    )
    if own and not (arguments.curve or arguments.account):
        raise InputError(
            "Net salvage, book reserve and final year belong to one account: add --account or --curve, or put "
            "them in the terms."
        )
    study.settings["depreciation"] = given(
        year=arguments.year,
        procedure=arguments.procedure,
        least_life=arguments.least_life,
        only=arguments.account,
        pooled=bool(arguments.curve),
        accounts={FIRST: own},
    )


def _answered(bench: Workbench) -> Outcome:
    """The page keeps its table so that it can be mended; the command has nothing to show."""
    outcome = run(bench)
    if not outcome.results:
        # What was left out in the reading is the likely cause.
        raise InputError(" ".join([next(iter(outcome.faults.values())), *doubts_in(outcome.accounts.warnings)]))
    return outcome


def as_json(bench: Workbench) -> Json:
    outcome = _answered(bench)
    accounts, results = schedule(outcome.results), outcome.results
    total = totals(accounts)
    content = {
        "accounts": accounts.to_dict("records"),
        "vintages": [
            row | {"account": name} for name, each in results.items() for row in each.schedule.to_dict("records")
        ],
        "remaining_life": sum(each.remaining_life * each.total("cost") for each in results.values()) / total["cost"],
        "reconciliation": plant.reconciliation(outcome.accounts).to_dict("records"),
    }
    return content | total | remarks(outcome.warnings, outcome.accounts.skipped)


def summary(bench: Workbench) -> list[Findings]:
    from spanlife.dashboard.analyses.depreciation.findings import findings

    found = findings(outcome := _answered(bench))
    return [replace(found, printed=[Section("", found.lead)] * (len(outcome.results) > 1))]
