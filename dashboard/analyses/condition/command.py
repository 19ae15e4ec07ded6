"""`spanlife condition`."""

from dataclasses import replace

import numpy as np

from spanlife.core.condition.chain import Chain
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.dashboard.analyses.condition import ANALYSIS
from spanlife.dashboard.analyses.condition.analysis import Options, Outcome, run
from spanlife.dashboard.analyses.condition.ranking import likeliest_poor, worst_for_age
from spanlife.dashboard.commands.files import READING
from spanlife.dashboard.commands.flags import Given, flags_of
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.inputs.ledger.options import EDITION, put_ledger
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench

FLAGS = [
    *flags_of(Options, "condition"),
    EDITION,
    *flags_of(RecordSettings, "ledger", "--as-of", "--exclude-built", "--transferred"),
    *READING,
]


def fill(study: Study, given: Given) -> None:
    put_ledger(study, given)


def _to_poor(chain: Chain | None) -> Json | None:
    if chain is None:
        return None
    estimates = {"mean": chain.years_in(slice(None)), "median": chain.median_to_poor()}
    return {
        name + end: value
        for name, each in estimates.items()
        for end, value in zip(("", "_low", "_high"), each, strict=True)
    }


def _groups(outcome: Outcome) -> list[Json]:
    is_poor = outcome.stock.state == len(outcome.counts) - 1
    return [{"name": name, "poor": is_poor[own[outcome.stock.assets]].sum()} for name, own in outcome.groups().items()]


def _from_histories(outcome: Outcome, chain: Chain) -> Json:
    options, test, (share, year) = outcome.options, outcome.back_test, outcome.target
    kept, band = outcome.by_grade(True), np.array(outcome.forecast.poor_band(options.horizon))
    if not chain.knows_upkeep:
        kept, band = kept * np.nan, band * np.nan
    (low, high), budget = band, outcome.budget
    chains = outcome.group_chains()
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
        "budget": {"target_share": share, "target_year": year, "share_poor": with_budget}
        | {"needed": budget.needed, "low": budget.low, "high": budget.high},
        "ranked": likeliest_poor(outcome).to_dict("records"),
        "groups": [each | {"years_to_poor": _to_poor(chains.get(each["name"]))} for each in _groups(outcome)],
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
        "groups": _groups(outcome),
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
    shares = {
        name: {"count": outcome.share_in(state, False), "size": outcome.size_header and outcome.share_in(state, True)}
        for name, state in (("share_poor", -1), ("share_good", 0))
    }
    content = {"poor": outcome.counts[-1], "grades": grades, "years_to_poor": _to_poor(chain)} | shares
    content |= {"model": list(chain.parts if chain else ()), "misgrading": chain and chain.misgrading}
    return (
        content
        | (_from_histories(outcome, chain) if chain else _from_one_inspection(outcome))
        | remarks(outcome.warnings, outcome.found.skipped)
    )


def summary(bench: Workbench) -> list[Findings]:
    from spanlife.dashboard.analyses.condition.findings import GROUPS

    findings = ANALYSIS.findings(bench)
    return [replace(findings, printed=[section for section in findings.sections if section.title == GROUPS])]
