"""`spanlife programme`."""

from dataclasses import replace

import numpy as np

from spanlife.core.common import InputError
from spanlife.core.programme.scenario import Scenario
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.dashboard.analyses.programme import ANALYSIS, lists
from spanlife.dashboard.analyses.programme import remarks as own
from spanlife.dashboard.analyses.programme.analysis import Outcome, run
from spanlife.dashboard.analyses.programme.options import SECTION, TREATMENTS, Options
from spanlife.dashboard.commands.files import READING, file_flag
from spanlife.dashboard.commands.flags import Given, flags_of
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.inputs import currency
from spanlife.dashboard.inputs.ledger.grades import GradeOptions
from spanlife.dashboard.inputs.ledger.options import EDITION, put_ledger
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench

FLAGS = [
    file_flag("--treatments", "A row for each treatment: treatment, from, to and unit cost."),
    *flags_of(Options, SECTION),
    *flags_of(currency.Money, currency.SECTION),
    *flags_of(GradeOptions, "condition"),
    EDITION,
    *flags_of(RecordSettings, "ledger", "--as-of", "--exclude-built", "--transferred"),
    *READING,
]


def fill(study: Study, given: Given) -> None:
    if TREATMENTS not in given:
        raise InputError("Give --treatments FILE, with a row for each: treatment, from, to and unit cost.")
    put_ledger(study, given)
    study.put(TREATMENTS, given[TREATMENTS])


def _scenario(outcome: Outcome, scenario: Scenario) -> Json:
    (low, high), spent = scenario.band, scenario.futures.spent.sum(axis=2).mean(axis=0)
    return {
        "budget": scenario.budgets.mean() if np.ptp(scenario.budgets) else scenario.budgets[0],
        "mean_share_poor": scenario.mean_share_poor,
        "mean_share_poor_low": scenario.mean_range[0],
        "mean_share_poor_high": scenario.mean_range[1],
        "best_possible": scenario.best_possible,
        "worst_first": scenario.worst_first.share_poor.mean(),
        "years": rows(
            year=outcome.setting.years,
            budget=scenario.budgets,
            spent=spent,
            share_poor=scenario.share_poor,
            low=low,
            high=high,
        ),
        "works": lists.works_list(outcome.setting, scenario).to_dict("records"),
        "unfunded": lists.unfunded(outcome.setting, scenario).to_dict("records"),
    }


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)
    setting, least = outcome.setting, outcome.least or (None, None, None)
    content = {
        "scenarios": [_scenario(outcome, each) for each in outcome.scenarios.values()],
        "share_poor": setting.share_today,
        "doing_nothing": setting.doing_nothing.share_poor.mean(),
        "backlog": lists.cure_costs(setting)[lists.poor_today(setting)].sum(),
        "target_share": outcome.target.share,
        "target_year": setting.years[outcome.target.year],
        **dict(zip(("least_budget", "least_budget_low", "least_budget_high"), least, strict=True)),
        "life_cycle": outcome.life_cycle._asdict(),
        "model": list(setting.model.chain.parts),
        "currency": outcome.currency or None,
    }
    return content | remarks(own.remarks(outcome), setting.found.skipped)


def summary(bench: Workbench) -> list[Findings]:
    from spanlife.dashboard.analyses.programme.findings import OPTIONS

    findings = ANALYSIS.findings(bench)
    return [replace(findings, printed=[section for section in findings.sections if section.title == OPTIONS])]
