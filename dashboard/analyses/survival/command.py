"""`spanlife survival`."""

from dataclasses import replace

from spanlife.core.life.cohort import Cohort
from spanlife.core.life.family_fits import Fitted
from spanlife.core.life.goodness import by_age_band
from spanlife.core.life.mixture import MixtureFit
from spanlife.dashboard.analyses.survival.analysis import Options, run
from spanlife.dashboard.commands.flags import Given, flags_of
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.findings.blocks import Findings
from spanlife.dashboard.inputs.curve.options import (
    CURVE_TABLE,
    fit_json,
    put_curve_table,
    weibull_json,
)
from spanlife.dashboard.inputs.ledger.options import LEDGER_FLAGS, put_ledger
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench

FLAGS = [*flags_of(Options, "survival"), *LEDGER_FLAGS, CURVE_TABLE]


def fill(study: Study, given: Given) -> None:
    put_ledger(study, given)
    put_curve_table(study, given)


def _mixture(fit: MixtureFit | None) -> Json | None:
    if fit is None or (curve := fit.curve) is None:
        return None
    parts = {"early": (curve.weight, curve.early), "late": (1 - curve.weight, curve.late)}
    described = {
        name: {"weight": weight, "shape": part.shape, "scale": part.scale} for name, (weight, part) in parts.items()
    }
    return {"log_likelihood": fit.log_likelihood, **described}


def _cohort(cohort: Cohort, window: Json | None) -> Json:
    observed, table = cohort.observed, cohort.life_table
    curve = rows(
        age=observed.age,
        remaining_rate=observed.remaining_rate,
        kaplan_meier=observed.kaplan_meier,
        at_risk=observed.at_risk,
    )
    return {
        "assets": cohort.lifetimes.assets,
        "removed": cohort.lifetimes.removed,
        "observed": window,
        "stock": rows(built=cohort.stock.index, count=cohort.stock),
        "curve": curve if cohort.lifetimes.removed else [],
        "paper_fit": weibull_json(cohort.paper_fit),
        "weibull": fit_json(cohort.weibull),
        "life_table": None if table is None else table[["age", "remaining_rate", "life_expectancy"]].to_dict("records"),
    }


def _family(name: str, fit: Fitted) -> Json:
    median = fit.interval(lambda curve: curve.median())
    found = {"name": name, "log_likelihood": fit.log_likelihood, "aic": fit.aic, "b10": float(fit.curve.quantile(0.1))}
    return found | dict(zip(("median", "median_low", "median_high"), median, strict=True))


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)
    result = outcome.result
    window = outcome.records.window._asdict() if outcome.records.window else None
    return (
        _cohort(result.overall, window)
        | {
            "groups": [
                {"name": group.name, **_cohort(group, window), "warnings": group.warnings} for group in result.groups
            ]
        }
        | {"family": result.overall.family, "fits": [_family(name, fit) for name, fit in result.overall.fits.items()]}
        | {
            "age_bands": by_age_band(result.overall.lifetimes, fit.curve).to_dict("records")
            if (fit := result.overall.fit)
            else []
        }
        | {"past_age": rows(years_ahead=outcome.shares_past, share=outcome.shares_past.values())}
        | {"mixture": _mixture(outcome.mixture)}
        | {"log_rank": result.log_rank._asdict() if result.log_rank else None}
        | remarks([*outcome.warnings, *result.group_warnings], outcome.records.skipped)
    )


def summary(bench: Workbench) -> list[Findings]:
    from spanlife.dashboard.analyses.survival.findings import findings, group_figures

    outcome = run(bench)
    whole = findings(outcome)
    return [replace(whole, figures=[*whole.figures, *group_figures(outcome.result)])]
