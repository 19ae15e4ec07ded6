"""What a works programme says of itself."""

import shlex

import numpy as np

from spanlife.core.common import plural
from spanlife.core.programme.scenario import Scenario
from spanlife.core.reading.inspections.read import SECTION as OF_GRADES
from spanlife.core.reading.tables.roles import size_columns
from spanlife.core.remarks import Doubt, Invented, Note, setting
from spanlife.dashboard.analyses.programme.analysis import Outcome, out_of_reach
from spanlife.dashboard.analyses.programme.lists import asset_words, dear_jobs
from spanlife.dashboard.findings.phrases import money, percent
from spanlife.dashboard.inputs.ledger.grade_remarks import on_the_model

_NAMED_JOBS, _OFFERED_SIZES = 3, 3
# Below this, a shorter horizon leaves out much of what prevention saves.
_SHORT_HORIZON = 20
# The plan for whole assets may miss the linear programme's target by its own gap. Beyond this share it is said.
_MISSED_TARGET = 0.1


def _on_costs(outcome: Outcome) -> list[str]:
    invented, remarks = outcome.setting.treatments.invented, list[str]()
    if invented and not outcome.example:
        text = (
            f"The unit costs of {', '.join(invented)} are the example's, and are invented. Replace them with your own."
        )
        remarks.append(Invented(text, "invented-costs"))
    if outcome.size_header is None:
        text = "No size is given, so each unit cost is taken as the cost of a whole asset."
        found = outcome.setting.found
        used = [each.column for remark in found.remarks for each in getattr(remark, "columns", ())]
        choices = [
            setting(f"Multiply by {header!r}", OF_GRADES, "size", header, f"--size {shlex.quote(header)}")
            for header in size_columns(found.tables[-1], used)[:_OFFERED_SIZES]
        ]
        remarks.append(Doubt(text, "no-size", *choices, slot="ledger") if choices else text)
    return remarks


def _on_dear_jobs(outcome: Outcome, scenario: Scenario) -> list[str]:
    jobs = dear_jobs(outcome.setting, scenario)
    if not len(jobs):
        return []
    named = [
        f"{outcome.setting.treatments.each[treatment].name} {asset_words(outcome.setting, asset)}, "
        f"{money(cost, outcome.currency)}"
        for asset, treatment, cost in jobs.drop_duplicates("asset")[:_NAMED_JOBS].itertuples(index=False)
    ]
    return [
        f"Dearer than a whole year's budget of {outcome.budget_words(scenario)}: {plural(len(jobs), 'job')}, such as "
        f"to {'; to '.join(named)}. Such a job is done only if it is committed, in a year with the money for it."
    ]


def _on_the_target(outcome: Outcome) -> list[str]:
    if outcome.least is None:
        return [out_of_reach(outcome.setting, outcome.target)]
    remarks = []
    for name, scenario in outcome.scenarios.items():
        highest = scenario.share_poor[outcome.target.year :].max()
        if highest <= (1 + _MISSED_TARGET) * outcome.target.share:
            continue
        if not name:
            remarks.append(
                f"The least budget treats assets as divisible. Whole assets at that budget reach {percent(highest)} "
                "poor, so allow somewhat more."
            )
        elif scenario.budgets.min() >= outcome.least.value:
            remarks.append(
                f"{outcome.budget_words(scenario)} a year could meet the target of {outcome.target_words}. Its plan "
                f"seeks the least mean instead, and reaches {percent(highest)} in those years. With no budget given, "
                "the plan aims at the target."
            )
    return remarks


def _on_commitments(outcome: Outcome) -> list[str]:
    given = outcome.setting
    idle = [
        asset_words(given, asset)
        for asset, each in given.commitments.items()
        if given.problem.grade[asset] <= given.problem.targets[each.treatment]
    ]
    text = f"A committed project is paid for, but would not better today's grade of: {', '.join(idle[:10])}."
    return [text] if idle else []


def remarks(outcome: Outcome) -> list[str]:
    given = outcome.setting
    lowest = min(outcome.scenarios.values(), key=lambda each: each.budgets.max())
    found = [
        *given.found.remarks,
        *given.treatments.remarks,
        *_on_costs(outcome),
        *_on_the_target(outcome),
        *_on_dear_jobs(outcome, lowest),
        *_on_commitments(outcome),
        *on_the_model(outcome.bench, given.model),
        *given.sizes.remarks,
        *given.weights.remarks,
    ]
    if given.horizon < _SHORT_HORIZON:
        found.append(f"A horizon of {plural(given.horizon, 'year')} undervalues preventive maintenance.")
    if np.isnan(given.found.time).all() and not outcome.bench.study.settings.get(OF_GRADES, {}).get("year"):
        found.append(f"The grades have no date, and are taken as those of {given.stock.year}.")
    if changed := int((given.problem.grade != given.stock.state).sum()):
        found.append(
            Note(f"Allowing for misgrading, the likeliest grade of {plural(changed, 'asset')} is not its latest.")
        )
    return list(dict.fromkeys(found))
