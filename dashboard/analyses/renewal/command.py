"""`spanlife renewal`."""

from argparse import ArgumentParser, Namespace

from spanlife.core.common import InputError
from spanlife.core.renewal.plan import Forecast, level_budget
from spanlife.dashboard.analyses.renewal import ANALYSIS
from spanlife.dashboard.analyses.renewal.analysis import run
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.commands.options import given
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.inputs.curve.options import CURVE_HELP, add_curve_table_option, curve_setting, put_curve_table
from spanlife.dashboard.inputs.ledger.options import add_ledger_options, put_ledger
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench


def add_options(parser: ArgumentParser) -> None:
    add_ledger_options(parser)
    parser.add_argument("--year", type=int, help="the stock is taken at the end of it (default: the ledger's last)")
    parser.add_argument("--horizon", type=int, metavar="N", help="years ahead (default: 50)")
    parser.add_argument("--curve", help=f"{CURVE_HELP} (default: the fitted Weibull)")
    parser.add_argument("--group", metavar="HEADER", help="fit a curve for each group in this column")
    parser.add_argument("--factor", action="append", default=[], metavar="HEADER", help="use each asset's own risk")
    parser.add_argument("--unit-cost", type=float, metavar="AMOUNT", help="in place of a cost column")
    parser.add_argument("--size", metavar="HEADER", help="the column that the unit cost is multiplied by")
    parser.add_argument("--discount-rate", type=float, metavar="SHARE", help="(default: 0.02)")
    add_curve_table_option(parser)


def fill(study: Study, arguments: Namespace) -> None:
    put_ledger(study, arguments)
    if arguments.size and not arguments.unit_cost:
        raise InputError("--size needs --unit-cost.")
    study.settings["renewal"] = given(
        year=arguments.year,
        horizon=arguments.horizon,
        curve=curve_setting(arguments.curve),
        group=arguments.group,
        by_risk=bool(arguments.factor),
        costs=given(unit_cost=arguments.unit_cost, size_column=arguments.size),
        discount_rate=arguments.discount_rate,
    )
    study.settings["risk"] = {"factors": arguments.factor}
    put_curve_table(study, arguments)


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)

    def by_year(forecast: Forecast) -> Json:
        years = rows(year=plan.years, expected=forecast.expected[:-1], low=forecast.low[:-1], high=forecast.high[:-1])
        return {"years": years, "total": dict(zip(("expected", "low", "high"), forecast.total, strict=True))}

    plan, spending = outcome.plan, None
    if plan.spending:
        present, level = level_budget(plan.spending.expected[:-1], outcome.options.discount_rate)
        spending = by_year(plan.spending) | {"present_value": present, "level_budget": level}
    return by_year(plan.counts) | {"spending": spending} | remarks(outcome.warnings, outcome.records.skipped)


def summary(bench: Workbench) -> list[Findings]:
    return [ANALYSIS.findings(bench)]
