"""`spanlife depreciation`."""

from argparse import ArgumentParser, Namespace

from spanlife.dashboard.analyses.curves.analysis import run
from spanlife.dashboard.commands.json_output import Json, remarks
from spanlife.dashboard.commands.options import add_table_options, given, put_table
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.inputs.curve.options import CURVE_HELP, add_curve_table_option, curve_setting, put_curve_table
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--curve", required=True, help=CURVE_HELP)
    parser.add_argument("--year", type=int, required=True, help="plant is taken at the end of it")
    parser.add_argument("--account", metavar="NAME", help="(default: all together)")
    parser.add_argument("--procedure", choices=("average-life", "equal-life-group"))
    parser.add_argument("--net-salvage", type=float, metavar="SHARE", help="of cost, such as -0.1")
    parser.add_argument("--book-reserve", type=float, metavar="AMOUNT")
    parser.add_argument("file", nargs="+", metavar="FILE")
    add_table_options(parser)
    add_curve_table_option(parser)


def fill(study: Study, arguments: Namespace) -> None:
    put_table(study, "plant", arguments.file, arguments)
    study.settings["curves"] = given(
        curve=curve_setting(arguments.curve),
        year=arguments.year,
        account=arguments.account,
        pool_accounts=arguments.account is None,
        terms=given(
            procedure=arguments.procedure, net_salvage=arguments.net_salvage, book_reserve=arguments.book_reserve
        ),
    )
    put_curve_table(study, arguments)


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)
    result, warnings = outcome.depreciation()
    totals = {name: result.total(name) for name in ("cost", "theoretical_reserve", "accrual")}
    content = {"vintages": result.schedule.to_dict("records"), "remaining_life": result.remaining_life, **totals}
    return content | remarks([*warnings, *outcome.warnings], outcome.accounts.skipped)


def summary(bench: Workbench) -> list[Findings]:
    from spanlife.dashboard.analyses.curves.depreciation_findings import findings

    return [findings(run(bench))]
