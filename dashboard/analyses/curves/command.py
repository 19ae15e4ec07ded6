"""`spanlife curves`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace

from spanlife.core.life.choice import standing_cautions
from spanlife.core.plant.account_fit import AccountFit
from spanlife.core.plant.ranking import Match
from spanlife.core.remarks import prefixed
from spanlife.dashboard.analyses.curves.analysis import run
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.commands.options import add_table_options, given, put_table, years
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.inputs.curve.options import add_curve_table_option, put_curve_table, weibull_json
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--placement", type=years, metavar="FIRST-LAST", help="the vintages that count")
    parser.add_argument("--experience", type=years, metavar="FIRST-LAST", help="the years that count")
    parser.add_argument("--cut-age", type=float, metavar="AGE", help="fit up to this age")
    parser.add_argument(
        "--cut-exposure", type=float, metavar="SHARE", help="fit until exposure falls below this share of its peak"
    )
    parser.add_argument("file", nargs="+", metavar="FILE")
    add_table_options(parser)
    add_curve_table_option(parser)


def fill(study: Study, arguments: Namespace) -> None:
    put_table(study, "plant", arguments.file, arguments)
    ends = (*(arguments.placement or (None, None)), *(arguments.experience or (None, None)))
    bands = dict(zip(("first_vintage", "last_vintage", "first_year", "last_year"), ends, strict=True))
    study.settings["curves"] = {"bands": given(**bands, cut_age=arguments.cut_age, cut_exposure=arguments.cut_exposure)}
    put_curve_table(study, arguments)


def _best(matches: Sequence[Match]) -> Json | None:
    if not matches:
        return None
    best = matches[0]
    return {
        "curve": best.label,
        "average_life": best.average_life,
        "area": best.area,
        "squared_error": best.squared_error,
    }


def _account(fit: AccountFit) -> Json:
    return {
        "name": fit.account.name,
        "life_table": rows(age=fit.table.edges, percent_surviving=100 * fit.table.surviving) if fit.table else None,
        "weibull": weibull_json(fit.hartley.curve if fit.hartley else None),
        "iowa": _best(fit.iowa),
        "standard_weibull": _best(fit.standard),
    }


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)
    fits = outcome.all_fits()
    warnings = [
        warning
        for fit in fits
        for warning in prefixed(
            fit.account.name, (*fit.warnings, *standing_cautions(fit.iowa[0].curve if fit.iowa else None))
        )
    ]
    return {"accounts": [_account(fit) for fit in fits]} | remarks(
        [*warnings, *outcome.warnings], outcome.accounts.skipped
    )


def summary(bench: Workbench) -> list[Findings]:
    """The page shows one account at a time; the command prints them all."""
    from spanlife.dashboard.analyses.curves.findings import findings

    outcome = run(bench)
    return [findings(replace(outcome, fit=fit)) for fit in outcome.all_fits()]
