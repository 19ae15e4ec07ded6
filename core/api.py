"""Spanlife's public Python API. Every other module is private, and may change.

Of the results, the attributes that docs/scripting.md names are public.
"""

from dataclasses import replace
from typing import Any

from spanlife.core.common import InputError, Progress, no_progress
from spanlife.core.fatigue.counting import rainflow
from spanlife.core.life.distributions import SurvivalCurve, Weibull
from spanlife.core.life.fitting import fit_weibull
from spanlife.core.life.iowa import find_curve, iowa_curves
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life_model import Basis, fit_life
from spanlife.core.reading.case_files import read_case
from spanlife.core.reading.ledgers.costs import Costs, stock_in
from spanlife.core.reading.ledgers.kinds import read_records
from spanlife.core.reading.ledgers.records import Records, RecordSettings
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.reader import read_table
from spanlife.core.renewal.plan import RenewalPlan, renewal_plan
from spanlife.core.results import Result
from spanlife.core.risk.analysis import Risks
from spanlife.core.system.case import SystemCase
from spanlife.core.system.estimate import Accuracy, estimate_reliability

__all__ = [
    "Accuracy",
    "InputError",
    "Lifetimes",
    "ReadOptions",
    "RecordSettings",
    "Result",
    "SurvivalCurve",
    "SystemCase",
    "Weibull",
    "analyse",
    "estimate_reliability",
    "fit_weibull",
    "iowa_curve",
    "plan_renewal",
    "rainflow",
    "read_case",
    "read_records",
    "read_table",
]


def iowa_curve(name: str, average_life: float) -> SurvivalCurve:
    """Such as `iowa_curve("R3", 75)`. Most Iowa curves are unverified: see docs/methods.md."""
    if not average_life > 0:
        raise InputError("average_life must be above zero.")
    return find_curve(iowa_curves(), name).at_life(average_life)


def plan_renewal(
    records: Records,
    year: int,
    horizon: int,
    curve: SurvivalCurve | None = None,
    group: str | None = None,
    costs: Costs | None = None,
    progress: Progress = no_progress,
    *,
    risks: Risks | None = None,
) -> RenewalPlan:
    """From the stock at the end of `year`. With no `curve`, a Weibull is fitted, by `group` if that names a column."""
    model = replace(fit_life(records, Basis(curve, records.family, records.group_labels(group))), risks=risks)
    plan = renewal_plan(model, stock_in(records, year, costs or Costs()), horizon, progress)
    return replace(plan, warnings=(*plan.warnings, *records.warnings))


def analyse(name: str, *files: Any, **options: Any) -> Result:
    """Any command, such as `analyse("survival", frame, observed=(2005, 2024))`.

    A file is a path or a DataFrame, and a case a path or a dict. The options are the command's, with _ for -.
    """
    # The one import upwards: the command itself answers, so that Python and the command line cannot disagree.
    from spanlife.dashboard.cli.from_python import answer

    return Result(answer(name, files, options))
