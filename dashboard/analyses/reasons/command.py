"""`spanlife reasons`."""

from spanlife.core.reasons.analysis import Reason
from spanlife.dashboard.analyses.reasons import ANALYSIS
from spanlife.dashboard.analyses.reasons.analysis import Options, run
from spanlife.dashboard.commands.flags import Given, flags_of
from spanlife.dashboard.commands.json_output import Json, remarks
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.inputs.curve.options import fit_json
from spanlife.dashboard.inputs.ledger.options import LEDGER_FLAGS, put_ledger
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench

FLAGS = [*flags_of(Options, "reasons"), *LEDGER_FLAGS]


def fill(study: Study, given: Given) -> None:
    put_ledger(study, given)


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)

    def described(reason: Reason) -> Json:
        return {
            "name": reason.name,
            "count": reason.count,
            "mean_age": reason.mean_age,
            "weibull": fit_json(reason.weibull),
        }

    result = outcome.result
    return {
        "reasons": [described(reason) | {"group": result.grouping[reason.name] or None} for reason in result.reasons],
        "groups": [described(group) for group in result.groups],
    } | remarks(outcome.warnings, outcome.records.skipped)


def summary(bench: Workbench) -> list[Findings]:
    return [ANALYSIS.findings(bench)]
