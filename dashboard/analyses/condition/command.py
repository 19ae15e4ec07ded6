"""`spanlife condition`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

import numpy as np

from spanlife.core.common import InputError
from spanlife.core.condition.chain import Chain
from spanlife.dashboard.analyses.condition import ANALYSIS
from spanlife.dashboard.analyses.condition.analysis import Outcome, run
from spanlife.dashboard.analyses.condition.ranking import likeliest_poor, worst_for_age
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.commands.options import given, years
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.inputs.ledger.options import add_ledger_files, put_ledger_files
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench


def _listed(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def add_options(parser: ArgumentParser) -> None:
    add_ledger_files(parser)
    parser.add_argument("--grades", type=_listed, metavar="BEST,...,WORST")
    parser.add_argument(
        "--poor", metavar="GRADE", help="this grade and those past it (default: by the scale, or the last)"
    )
    parser.add_argument("--cuts", type=_listed, metavar="70,60", help="where to cut an index, from the good end")
    parser.add_argument("--good-end", choices=("high", "low"), help="of an index with one cut")
    parser.add_argument("--ungraded", type=_listed, metavar="VALUE,...", help="what stands for “not inspected”")
    parser.add_argument("--lapsed-are-gone", action="store_true", help="assets whose inspections stopped have gone")
    parser.add_argument("--scale", choices=("us", "japan", "korea", "words"), help="a known scale")
    parser.add_argument("--year", type=int, help="the forecast starts from it (default: the last inspection's)")
    parser.add_argument("--horizon", type=int, metavar="N", help="years ahead (default: 20)")
    parser.add_argument("--fit-on", type=years, metavar="FIRST-LAST", help="the years whose inspections are fitted")
    parser.add_argument("--group", metavar="HEADER", help="compare the groups in this column")
    parser.add_argument("--unit-cost", type=float, metavar="AMOUNT", help="of restoring one poor asset")
    parser.add_argument("--size", metavar="HEADER", help="the column that the unit cost is multiplied by")
    parser.add_argument("--budget", type=float, metavar="AMOUNT", help="a year; with no unit cost, a number of repairs")
    parser.add_argument("--target-share", type=float, metavar="SHARE", help="poor, such as 0.05 (default: today's)")
    parser.add_argument("--target-year", type=int, metavar="YEAR")


def fill(study: Study, arguments: Namespace) -> None:
    put_ledger_files(study, arguments)
    if arguments.size and not arguments.unit_cost:
        raise InputError("--size needs --unit-cost.")
    first, last = arguments.fit_on or (None, None)
    plain = ("year", "horizon", "group", "unit_cost", "size", "budget", "target_share", "target_year")
    scale = given(
        grades=arguments.grades,
        poor=arguments.poor,
        cuts=arguments.cuts,
        good_end=arguments.good_end,
        known=arguments.scale,
        ungraded=arguments.ungraded,
        lapsed_are_gone=arguments.lapsed_are_gone,
    )
    study.settings["ledger"] = given(as_of=arguments.as_of)
    study.settings["condition"] = given(
        scale=scale, first_year=first, last_year=last, **{name: getattr(arguments, name) for name in plain}
    )


def _to_poor(chain: Chain | None) -> Json | None:
    if chain is None:
        return None
    estimates = {"mean": chain.years_in(slice(None)), "median": chain.median_to_poor()}
    return {
        name + end: value
        for name, each in estimates.items()
        for end, value in zip(("", "_low", "_high"), each, strict=True)
    }


def _from_histories(outcome: Outcome, chain: Chain) -> Json:
    options, test, (share, year, needed) = outcome.options, outcome.back_test, outcome.target
    kept, (low, high) = outcome.by_grade(True), outcome.stock.poor_band(chain, options.horizon)
    with_budget = (
        None if options.budget is None else outcome.upkeep.share_poor(options.budget, options.horizon).tolist()
    )
    return {
        "log_likelihood": chain.log_likelihood,
        "forecast": rows(
            year=outcome.years,
            poor=kept[:, -1],
            low=low,
            high=high,
            poor_without_repairs=outcome.by_grade(False)[:, -1],
            by_grade=kept.tolist(),
        ),
        "back_test": test
        and {"expected": test.expected[-1], "observed": test.observed[-1], "last_fitted": test.last_fitted},
        "budget": {"target_share": share, "target_year": year, "needed": needed, "share_poor": with_budget},
        "ranked": likeliest_poor(outcome).to_dict("records"),
        "groups": [{"name": name, "years_to_poor": _to_poor(each)} for name, each in outcome.group_chains().items()],
    }


def _from_one_inspection(outcome: Outcome) -> Json:
    fit = outcome.by_age.poor
    poor = outcome.by_age.number_poor(fit.curve, outcome.options.horizon) if fit else np.zeros(0)
    return {
        "log_likelihood": fit and fit.log_likelihood,
        "forecast": [
            {"year": year, "poor": count, "poor_without_repairs": None}
            for year, count in zip(outcome.years, poor, strict=False)
        ],
        "back_test": None,
        "budget": None,
        "ranked": worst_for_age(outcome).to_dict("records"),
        "groups": [
            {
                "name": name,
                "poor": outcome.stock.state[members[outcome.stock.assets]].tolist().count(len(outcome.counts) - 1),
            }
            for name, members in outcome.groups().items()
        ],
    }


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)
    chain, states = outcome.chain, outcome.found.states
    stays = [
        chain.years_in(slice(state, state + 1)) if chain and state < len(states) - 1 else [None] * 3
        for state in range(len(states))
    ]
    grades = [
        {"name": name, "count": count} | dict(zip(("years", "low", "high"), stay, strict=True))
        for name, count, stay in zip(states, outcome.counts, stays, strict=True)
    ]
    content = {"poor": outcome.counts[-1], "grades": grades, "years_to_poor": _to_poor(chain)}
    return (
        content
        | (_from_histories(outcome, chain) if chain else _from_one_inspection(outcome))
        | remarks(outcome.warnings, outcome.found.skipped)
    )


def summary(bench: Workbench) -> list[Findings]:
    from spanlife.dashboard.analyses.condition.findings import BUDGET, GROUPS

    findings, wanted = ANALYSIS.findings(bench), (GROUPS, *[BUDGET] * ("budget" in bench.study.settings["condition"]))
    return [replace(findings, printed=[section for section in findings.sections if section.title in wanted])]
