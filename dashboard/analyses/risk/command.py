"""`spanlife risk`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from spanlife.dashboard.analyses.risk.analysis import run
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.commands.options import given
from spanlife.dashboard.findings.blocks import Findings, Section
from spanlife.dashboard.inputs.ledger.options import add_ledger_options, put_ledger
from spanlife.dashboard.inputs.ledger.risks import asset_names, ranking
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench


def add_options(parser: ArgumentParser) -> None:
    add_ledger_options(parser)
    parser.add_argument("--factor", action="append", default=[], metavar="HEADER", help="may be repeated")
    parser.add_argument(
        "--levels", action="append", default=[], metavar="HEADER", help="a factor whose numbers are codes"
    )
    parser.add_argument("--year", type=int, help="the stock is taken at the end of it (default: the ledger's last)")
    parser.add_argument("--horizon", type=int, metavar="N", help="years ahead (default: 10)")
    parser.add_argument("--failure-cost", type=float, metavar="RATIO", help="over that of a planned replacement")
    parser.add_argument("--discount-rate", type=float, metavar="SHARE", help="(default: 0.02)")
    parser.add_argument("--reason", metavar="NAME", help="the reason for removal that is a failure (default: all)")


def fill(study: Study, arguments: Namespace) -> None:
    put_ledger(study, arguments)
    own = {name: getattr(arguments, name) for name in ("year", "horizon", "failure_cost", "discount_rate", "reason")}
    study.settings["risk"] = given(
        factors=list(dict.fromkeys(arguments.factor + arguments.levels)), as_levels=arguments.levels, **own
    )


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)
    model, outlook, test, best = outcome.risks.model, outcome.outlook, outcome.back_test, outcome.replacement()
    effects = [
        {"term": effect.term}
        | {
            name + end: value
            for name in ("hazard_ratio", "life_ratio")
            for end, value in zip(("", "_low", "_high"), getattr(effect, name), strict=True)
        }
        for effect in model.effects()
    ]
    names = asset_names(outcome.records, outlook["origin"])
    return {
        "shape": model.shape,
        "scale": model.curve().scale,
        "log_likelihood": model.log_likelihood,
        "effects": effects,
        "factors": [dict(zip(("name", "p_value", "aic_gain"), each, strict=True)) for each in model.worth()],
        "ranked": rows(id=names, probability=outlook["chance"], age=outlook["age"], drivers=outlook["drivers"]),
        "expected": outcome.expected,
        "back_test": None if isinstance(test, str) else {"basis": test.basis, "tenths": test.tenths.to_dict("records")},
        "best_age": best and best[0].best_age,
        "saving": best and best[0].saving,
    } | remarks(outcome.warnings, outcome.records.skipped)


def summary(bench: Workbench) -> list[Findings]:
    from spanlife.dashboard.analyses.risk.findings import effect_sentences, findings, replacement_sentences

    outcome = run(bench)
    first = ranking(outcome.records, outcome.stock, outcome.outlook[:10], outcome.options.horizon)
    said = [*effect_sentences(outcome), *replacement_sentences(outcome)]
    return [replace(findings(outcome), printed=[Section("", lambda: [*said, first])])]
