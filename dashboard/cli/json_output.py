"""The commands' JSON. Its keys are a promise to users: add to them, never rename or drop one."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from spanlife.core.life.choice import standing_cautions

if TYPE_CHECKING:
    from spanlife.core.life.distributions import Weibull
    from spanlife.core.life.fitting import Fit
    from spanlife.core.life.mixture import MixtureFit
    from spanlife.core.plant.account_fit import AccountFit
    from spanlife.core.plant.ranking import Match
    from spanlife.core.reasons.analysis import Reason
    from spanlife.core.survival.analysis import Cohort
    from spanlife.core.tables.table import Skipped
    from spanlife.dashboard.analyses.curves import Outcome as CurvesOutcome
    from spanlife.dashboard.analyses.cycles import Outcome as CyclesOutcome
    from spanlife.dashboard.analyses.fatigue import Outcome as FatigueOutcome
    from spanlife.dashboard.analyses.reasons import Outcome as ReasonsOutcome
    from spanlife.dashboard.analyses.renewal import Outcome as RenewalOutcome
    from spanlife.dashboard.analyses.snp import Outcome as SnpOutcome
    from spanlife.dashboard.analyses.survival import Outcome as SurvivalOutcome
    from spanlife.dashboard.analyses.system import Outcome as SystemOutcome

Json = dict[str, Any]


def dumps(content: Json) -> str:
    return json.dumps(_plain(content), allow_nan=False)


def _plain(value: Any) -> Any:
    """Whole numbers as integers, and null for what has no finite value."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float | np.number):
        number = float(value)
        return (
            None if not math.isfinite(number) else int(number) if number.is_integer() and abs(number) < 1e15 else number
        )
    return value


def _rows(**columns: Iterable[Any]) -> list[Json]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _notes(warnings: Sequence[str], skipped: Sequence[Skipped]) -> Json:
    return {"warnings": list(warnings), "skipped": [{"row": entry.row, "reason": entry.reason} for entry in skipped]}


def _weibull(curve: Weibull | None) -> Json | None:
    return {"shape": curve.shape, "scale": curve.scale} if curve else None


def _fit(fit: Fit[Weibull] | None) -> Json | None:
    if fit is None:
        return None
    measures = {
        "shape": lambda c: c.shape,
        "scale": lambda c: c.scale,
        "mean": lambda c: c.mean(),
        "median": lambda c: c.median(),
    }
    estimates = {name: fit.interval(measure) for name, measure in measures.items()}
    intervals = {name: {"low": estimate.low, "high": estimate.high} for name, estimate in estimates.items()}
    return {name: estimate.value for name, estimate in estimates.items()} | {
        "log_likelihood": fit.log_likelihood,
        "intervals": intervals,
    }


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
    curve = _rows(
        age=observed.age,
        remaining_rate=observed.remaining_rate,
        kaplan_meier=observed.kaplan_meier,
        at_risk=observed.at_risk,
    )
    return {
        "assets": cohort.lifetimes.assets,
        "removed": cohort.lifetimes.removed,
        "observed": window,
        "stock": _rows(built=cohort.stock.index, count=cohort.stock),
        "curve": curve if cohort.lifetimes.removed else [],
        "paper_fit": _weibull(cohort.paper_fit),
        "weibull": _fit(cohort.weibull),
        "life_table": None if table is None else table[["age", "remaining_rate", "life_expectancy"]].to_dict("records"),
    }


def survival(outcome: SurvivalOutcome) -> Json:
    result = outcome.result
    window = result.records.window._asdict() if result.records.window else None
    return (
        _cohort(result.overall, window)
        | {
            "groups": [
                {"name": group.name, **_cohort(group, window), "warnings": group.warnings} for group in result.groups
            ]
        }
        | {"mixture": _mixture(outcome.mixture)}
        | {"log_rank": result.log_rank._asdict() if result.log_rank else None}
        | _notes([*outcome.warnings, *result.group_warnings], result.records.skipped)
    )


def reasons(outcome: ReasonsOutcome) -> Json:
    def described(reason: Reason) -> Json:
        return {
            "name": reason.name,
            "count": reason.count,
            "mean_age": reason.mean_age,
            "weibull": _fit(reason.weibull),
        }

    result = outcome.result
    return {
        "reasons": [described(reason) | {"group": result.grouping[reason.name] or None} for reason in result.reasons],
        "groups": [described(group) for group in result.groups],
    } | _notes(result.warnings, result.records.skipped)


def renewal(outcome: RenewalOutcome) -> Json:
    from spanlife.core.renewal.plan import Forecast, level_budget

    def by_year(forecast: Forecast) -> Json:
        years = _rows(year=plan.years, expected=forecast.expected[:-1], low=forecast.low[:-1], high=forecast.high[:-1])
        return {"years": years, "total": dict(zip(("expected", "low", "high"), forecast.total, strict=True))}

    plan, spending = outcome.plan, None
    if plan.spending:
        present, level = level_budget(plan.spending.expected[:-1], outcome.options.discount_rate)
        spending = by_year(plan.spending) | {"present_value": present, "level_budget": level}
    return by_year(plan.counts) | {"spending": spending} | _notes(outcome.warnings, plan.records.skipped)


def _best(matches: Sequence[Match]) -> Json | None:
    if not matches:
        return None
    best = matches[0]
    return {
        "curve": best.label,
        "average_life": best.average_life,
        "area": best.area,
        "squared_error": best.squared_error,
    }


def _account(fit: AccountFit) -> Json:
    return {
        "name": fit.account.name,
        "life_table": _rows(age=fit.table.edges, percent_surviving=100 * fit.table.surviving) if fit.table else None,
        "weibull": _weibull(fit.hartley.curve if fit.hartley else None),
        "iowa": _best(fit.iowa),
        "standard_weibull": _best(fit.standard),
    }


def curves(outcome: CurvesOutcome) -> Json:
    fits = outcome.all_fits()
    warnings = [
        f"{fit.account.name}: {warning}"
        for fit in fits
        for warning in (*fit.warnings, *standing_cautions(fit.iowa[0].curve if fit.iowa else None))
    ]
    return {"accounts": [_account(fit) for fit in fits]} | _notes(
        [*warnings, *outcome.warnings], outcome.accounts.skipped
    )


def depreciation(outcome: CurvesOutcome) -> Json:
    result, warnings = outcome.depreciation()
    totals = {name: result.total(name) for name in ("cost", "theoretical_reserve", "accrual")}
    content = {"vintages": result.schedule.to_dict("records"), "remaining_life": result.remaining_life, **totals}
    return content | _notes([*warnings, *outcome.warnings], outcome.accounts.skipped)


def snp(outcome: SnpOutcome) -> Json:
    from spanlife.core.fatigue.sn.analysis import PROBABILITIES

    def model(fit: Any, *names: str) -> Json | None:
        if fit is None:
            return None
        lives = _rows(
            probability=PROBABILITIES, cycles=[float(fit.cycles(outcome.stress, chance)) for chance in PROBABILITIES]
        )
        return {name: getattr(fit, name) for name in names} | {"lives": lives}

    result = outcome.result
    return {
        "tests": len(result.specimens.cycles),
        "runouts": result.specimens.runout.sum(),
        "stress": outcome.stress,
        "least_squares": model(result.least_squares, "slope", "log10_c", "scatter"),
        "konishi": model(result.konishi, "log10_c", "lower", "upper", "alpha", "beta", "correlation"),
        "censored": model(result.censored, "slope", "log10_c", "scatter", "log_likelihood"),
        "random_limit": model(result.random_limit, "log_likelihood"),
        "design": model(result.design(outcome.options.confidence), "confidence"),
    } | _notes(outcome.warnings, result.specimens.skipped)


def cycles(outcome: CyclesOutcome) -> Json:
    counted = _rows(range=outcome.cycles.ranges.tolist(), count=outcome.cycles.counts.tolist())
    return {"cycles": counted, "unit": outcome.history.unit} | _notes(outcome.history.warnings, outcome.history.skipped)


def fatigue(outcome: FatigueOutcome) -> Json:
    result, loading = outcome.result, outcome.result.loading
    lives = {
        "peaks_analytic": result.peaks_analytic,
        "peaks_simulated": result.peaks_simulated,
        "rainflow": result.rainflow,
    }
    run, life = loading.simulated, result.rainflow
    warnings = dict.fromkeys([*result.warnings, *([loading.peak_note] if loading.peak_note else [])])
    return {
        "peaks_per_day": result.peaks_per_day,
        "life_years": {route: found.years if found else None for route, found in lives.items()},
        "remaining_years": life.years_left,
        "damage_per_year": life.yearly_damage,
        "equivalent_range": life.spectrum.equivalent_range(life.curve.slope),
        "simulation": {"vehicles": run.vehicles, "seed": run.seed, "relative_error": life.error} if run else None,
    } | _notes(list(warnings), loading.skipped)


def system(outcome: SystemOutcome) -> Json:
    from spanlife.core.system.estimate import Reliability, reliability_index

    def by_year(result: Reliability) -> list[Json]:
        chances, covs = np.array([result.at(year) for year in outcome.years]).T
        return _rows(year=outcome.years, probability=chances, cov=covs, reliability_index=reliability_index(chances))

    return {
        "results": by_year(outcome.result),
        "with_repair": by_year(outcome.repaired) if outcome.repaired else None,
        "samples": outcome.result.samples,
        "seed": outcome.result.seed,
        "warnings": outcome.warnings,
    }
