"""`spanlife renewal`."""

from spanlife.core.common import InputError
from spanlife.core.renewal.plan import Forecast, level_budget
from spanlife.core.risk.factors import FactorOptions
from spanlife.dashboard.analyses.renewal import ANALYSIS
from spanlife.dashboard.analyses.renewal.analysis import Options, run
from spanlife.dashboard.commands.flags import Given, flags_of
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.inputs.curve.options import CURVE_TABLE, put_curve_table
from spanlife.dashboard.inputs.ledger.options import LEDGER_FLAGS, put_factors, put_ledger
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench

FLAGS = [*flags_of(Options, "renewal"), *flags_of(FactorOptions, "risk"), *LEDGER_FLAGS, CURVE_TABLE]


def fill(study: Study, given: Given) -> None:
    if "size" in given and "unit_cost" not in given:
        raise InputError("--size needs --unit-cost.")
    put_ledger(study, given)
    put_curve_table(study, given)
    study.settings["renewal"]["by_risk"] = bool(put_factors(study, given))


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
