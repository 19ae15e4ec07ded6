"""`spanlife risk`."""

from dataclasses import replace

from spanlife.dashboard.analyses.risk.analysis import Options, run
from spanlife.dashboard.commands.flags import Given, flags_of
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.findings.blocks import Findings, Section
from spanlife.dashboard.inputs.ledger.options import LEDGER_FLAGS, put_factors, put_ledger
from spanlife.dashboard.inputs.ledger.ranking import asset_names, ranking
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench

FLAGS = [*flags_of(Options, "risk"), *LEDGER_FLAGS]


def fill(study: Study, given: Given) -> None:
    put_ledger(study, given)
    put_factors(study, given)


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)
    model, outlook, test, best = outcome.risks.model, outcome.outlook, outcome.back_test, outcome.best_ages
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
        "family": outcome.risks.family,
        "shape": getattr(model.curve(), "shape", None),
        "scale": getattr(model.curve(), "scale", None),
        "log_likelihood": model.log_likelihood,
        "effects": effects,
        "factors": [dict(zip(("name", "p_value", "aic_gain"), each, strict=True)) for each in model.worth()],
        "ranked": rows(id=names, probability=outlook["chance"], age=outlook["age"], drivers=outlook["drivers"]),
        "expected": outcome.expected,
        "back_test": None if isinstance(test, str) else {"basis": test.basis, "tenths": test.tenths.to_dict("records")},
        "best_age": best and best.whole.best_age,
        "saving": best and best.whole.saving,
        "best_ages": [
            {"name": each.level, "factor": each.factor, "age": each.best.best_age, "saving": each.best.saving}
            for each in (best.by_level if best else ())
        ],
    } | remarks(outcome.warnings, outcome.records.skipped)


def summary(bench: Workbench) -> list[Findings]:
    from spanlife.dashboard.analyses.risk.findings import effect_sentences, findings, replacement_sentences

    outcome = run(bench)
    first = ranking(outcome.bench, outcome.records, outcome.stock, outcome.outlook[:10], outcome.options.horizon)
    said = [*effect_sentences(outcome), *replacement_sentences(outcome)]
    return [replace(findings(outcome), printed=[Section("", lambda: [*said, first])])]
