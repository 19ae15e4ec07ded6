"""Charts of life from a ledger."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from spanlife.core.common import Z_95, Floats, round_step
from spanlife.core.life.cohort import Cohort
from spanlife.core.life.distributions import SurvivalCurve, Weibull
from spanlife.core.life.family_fits import FAMILIES, Fitted
from spanlife.core.life.observed import at_risk
from spanlife.dashboard.findings import escape, style
from spanlife.dashboard.findings.phrases import number
from spanlife.dashboard.findings.style import BLUE, GREEN, GREY, ORANGE, PINK, SKY, Figure, Trace

FEW_AT_RISK = 10
_PERCENT_TICKS = np.array([0.001, 0.01, 0.1, 0.2, 0.5, 1, 2, 3, 5, 10, 20, 30, 50, 70, 90, 99, 99.9])
_GRID: dict[str, Any] = {
    "showgrid": True,
    "gridcolor": style.faint(GREY, 0.35),
    "showline": True,
    "linecolor": GREY,
}
_A_CLICK_AWAY = {"visible": "legendonly", "legendgroup": "Iizuka"}
_PAPERS: dict[str, Callable[[Floats], Floats]] = {
    "Weibull": lambda share: np.log(-np.log1p(-share)),
    "Lognormal": special.ndtri,
}


def _age_axis(unit: str, **extra: Any) -> dict[str, Any]:
    return style.axis(f"Age ({unit})", **extra)


def _ages(cohort: Cohort, start: float = 0) -> Floats:
    """To the oldest asset, and on to where the curve has nearly ended if that is not far."""
    oldest = max(cohort.lifetimes.oldest, start, 1e-9)
    end = min(float(cohort.curve.quantile(0.99)), 1.5 * oldest) if cohort.curve else 0
    return np.linspace(start, max(1.03 * oldest, end), 200)


def _steps(cohort: Cohort, rates: Floats) -> tuple[Floats, Floats]:
    last = max(cohort.lifetimes.oldest, cohort.start, *cohort.end_of_age[-1:])
    rates = np.append(1, rates)
    return np.concatenate([[cohort.start], cohort.end_of_age, [last]]), 100 * np.append(rates, rates[-1])


def _well_observed_until(cohort: Cohort) -> float:
    """The age beyond which so few are at risk that one removal moves the curve by much."""
    observed = cohort.observed
    enough = observed.at_risk >= min(FEW_AT_RISK, observed.at_risk.max(initial=0) / 4)
    return float(cohort.end_of_age[enough].max(initial=cohort.start)) if not enough[-1:].all() else np.inf


def _last_age_shown(cohort: Cohort) -> float:
    """Half as far again as the well observed ages, within those of the data, and past the median if that is near."""
    oldest = max(cohort.lifetimes.oldest, cohort.start, 1e-9)
    last = min(1.5 * _well_observed_until(cohort), 1.03 * oldest)
    if cohort.curve and cohort.curve.median() < 1.5 * oldest:
        last = max(last, 1.2 * cohort.curve.median())
    return max(last, 1.1 * cohort.start, 1e-9)


def _observed_steps(cohort: Cohort) -> list[Trace]:
    observed, until, traces = cohort.observed, _well_observed_until(cohort), []
    edges = (np.where(np.isnan(edge), observed.kaplan_meier, edge) for edge in observed.kaplan_meier_band())
    (ages, low), (_, high) = (_steps(cohort, edge) for edge in edges)
    sure = int(np.searchsorted(ages, until, "right"))
    for name, rates, colour, dash in (
        ("Kaplan-Meier, with 95 % band", observed.kaplan_meier, ORANGE, "solid"),
        ("Iizuka's curve", observed.remaining_rate, GREEN, "dot"),
    ):
        percents = _steps(cohort, rates)[1]
        look: dict[str, Any] = {"steps": True, "legendgroup": name}
        traces.append(style.line(name, ages[:sure], percents[:sure], colour, dash, **look))
        traces.append(style.line(None, ages[sure - 1 :], percents[sure - 1 :], colour, dash, opacity=0.25, **look))
    return [*style.band(None, ages[:sure], low[:sure], high[:sure], ORANGE, steps=True), *traces]


def remaining_rate(cohort: Cohort, unit: str, mixture: SurvivalCurve | None = None) -> Figure:
    ages, traces = np.linspace(cohort.start, _last_age_shown(cohort), 200), _observed_steps(cohort)
    quoted = cohort.fit.curve if cohort.fit else cohort.assumed
    for name, curve, colour, dash in (
        ("Weibull fit", cohort.weibull and cohort.weibull.curve, BLUE, "solid"),
        (FAMILIES[cohort.family], cohort.fit.curve if cohort.fit and cohort.family != "weibull" else None, SKY, "dash"),
        ("Mixture", mixture, style.RED, "dashdot"),
        ("Your curve", cohort.assumed, PINK, "dash"),
    ):
        if curve:
            line = style.line(name, ages, 100 * curve.survival_from(cohort.start, ages), colour, dash, width=2.8)
            traces.append(style.answer(line) if curve is quoted else line)
    if quoted and cohort.start < (median := quoted.median()) < ages[-1]:
        height = 100 * float(quoted.survival_from(cohort.start, median))
        guide = [ages[0], median, median], [height, height, 0]
        traces.append(style.line(None, *guide, GREY, "dot", width=1.2, hoverinfo="skip"))
        traces.append(style.mark(f" Median {number(median)}", median, height))
    step = round_step(ages[-1], 9)
    ticks = np.arange(np.ceil(ages[0] / step), ages[-1] / step) * step
    if cohort.lifetimes.whole_years:
        risk = np.interp(ticks, cohort.whole_curve.age, cohort.whole_curve.at_risk, right=0)
    else:
        risk = at_risk(cohort.lifetimes, np.maximum(ticks, 1e-12 * step))
    labels = [f"{tick:,.6g}<br>({count:,.0f})" for tick, count in zip(ticks, risk, strict=True)]
    x = style.axis(f"Age in {unit} (number at risk)", tickvals=ticks, ticktext=labels, tickangle=0)
    y = style.axis("Still standing (%)", range=[-2, 102])
    return style.figure(traces, x | {"range": [ages[0], ages[-1]]}, y, 420)


def age_profile(cohort: Cohort, unit: str, old_age: float) -> Figure:
    data = cohort.lifetimes
    width = 1.0 if data.whole_years else round_step(max(data.oldest, 1e-9), 60)
    classes = np.floor(data.age / width).astype(int)
    ages = (np.arange(classes.max() + 1) + (0 if data.whole_years else 0.5)) * width
    traces = [
        style.bars(name, ages, np.bincount(classes, data.count * rows), colour)
        for name, rows, colour in (
            ("Standing", ~data.is_removed, BLUE),
            ("Removed, by age at removal", data.is_removed, ORANGE),
        )
        if rows.any()
    ]
    marked = style.upright(f" {old_age:g} {unit}", old_age) if old_age <= data.oldest else {}
    traces[0] = style.answer(traces[0])
    y = style.axis("Assets (number)")
    return style.figure(traces, _age_axis(unit), y, 360, barmode="stack", bargap=0.1, **marked)


def probability_paper(cohort: Cohort, family: str, fit: Fitted | None, unit: str) -> Figure:
    """The family's curves are straight on this paper. A late start is joined to the fit at that age."""

    def height(survival: Floats) -> Floats:
        return _PAPERS[family](np.clip(1 - survival, 1e-12, 1 - 1e-12))

    def curve(name: str, drawn: SurvivalCurve, colour: str, dash: str) -> Trace:
        return style.line(name, ages, height(drawn.survival(ages)), colour, dash, hoverinfo="name")

    observed = cohort.observed
    reached = float(fit.curve.survival(cohort.start)) if fit else 1.0
    traces, heights = [], []
    for name, age, rate, colour, symbol in (
        ("Kaplan-Meier", cohort.end_of_age, reached * observed.kaplan_meier, ORANGE, "circle"),
        ("Iizuka's points", observed.age, reached * observed.remaining_rate, GREEN, "diamond-open"),
    ):
        drops = (np.diff(rate, prepend=reached) < 0) & (age > 0) & (rate > 0)
        heights += height(rate[drops]).tolist()
        shown: dict[str, Any] = {"hoverinfo": "x+name"} | ({} if colour == ORANGE else _A_CLICK_AWAY)
        traces.append(style.points(name, age[drops], height(rate[drops]), colour, symbol, **shown))
    removal_ages = cohort.end_of_age[observed.demolished > 0]
    ages = np.geomspace(0.6 * removal_ages.min(), 1.4 * max(removal_ages.max(), cohort.lifetimes.oldest), 60)
    if fit:
        low, high = fit.band(lambda drawn: height(drawn.survival(ages)))
        traces = [
            *style.band("95 % band", ages, low, high),
            curve("Maximum likelihood", fit.curve, BLUE, "solid"),
            *traces,
        ]
    if cohort.fit and cohort.family not in ("weibull", family.lower()):
        traces.append(curve(FAMILIES[cohort.family], cohort.fit.curve, style.SKY, "dash"))
    if family == "Weibull" and cohort.paper_fit:
        traces.append(curve("Iizuka's regression", cohort.paper_fit, GREEN, "dot") | _A_CLICK_AWAY)
    if cohort.assumed:
        traces.append(curve("Your curve", cohort.assumed, PINK, "dash"))
    limits = [
        min([*heights, float(height(np.array(0.99)))]) - 0.5,
        max([*heights, float(height(np.array(0.01)))]) + 0.2,
    ]
    y = style.axis(
        "Removed (%)",
        tickvals=_PAPERS[family](_PERCENT_TICKS / 100),
        ticktext=[f"{tick:g}" for tick in _PERCENT_TICKS],
        range=limits,
        **_GRID,
    )
    minor = {"showgrid": True, "dtick": "D1", "gridcolor": style.faint(GREY, 0.2)}
    x, box = style.log_axis(f"Age ({unit})", ages, minor=minor, **_GRID), []
    if family == "Weibull":
        traces.append(style.level("63.2 %", ages[0], ages[-1], 0))
        if cohort.weibull:
            b10 = float(cohort.weibull.curve.quantile(0.1))
            traces.append(style.mark(f" B10 = {number(b10)}", b10, float(height(np.array(0.9))), BLUE, "bottom right"))
            box = [_parameter_box(cohort.weibull.curve, cohort, unit)]
    return style.figure(traces, x, y, 520, annotations=box)


def _parameter_box(curve: Weibull, cohort: Cohort, unit: str) -> dict[str, Any]:
    data = cohort.lifetimes
    lines = (
        f"Shape {number(curve.shape)}",
        f"Scale {number(curve.scale)} {escape.chart(unit)}",
        f"{data.removed:,.0f} removed",
        f"{data.assets - data.removed:,.0f} censored",
    )
    place = {"xref": "paper", "yref": "paper", "x": 0.985, "y": 0.03, "xanchor": "right", "yanchor": "bottom"}
    look = {"align": "left", "bgcolor": "#ffffff", "bordercolor": GREY, "borderpad": 6, "font": {"color": "#22262b"}}
    return {"text": "<br>".join(lines), "showarrow": False} | place | look


def _model_lines(cohort: Cohort, quantity: Callable[[SurvivalCurve, Floats], Floats]) -> list[Trace]:
    ages = _ages(cohort)[1:]
    curves = (
        (f"{FAMILIES[cohort.family]} fit", cohort.fit.curve if cohort.fit else None, BLUE, "solid"),
        ("Lognormal fit", cohort.lognormal.curve if cohort.lognormal else None, GREY, "dash"),
        ("Your curve", cohort.assumed, PINK, "dash"),
    )
    return [
        style.line(name, ages, 100 * quantity(curve, ages), colour, dash)
        for name, curve, colour, dash in curves
        if curve
    ]


def density(cohort: Cohort, unit: str) -> Figure:
    traces = _model_lines(cohort, lambda curve, ages: curve.density(ages))
    return style.figure(traces, _age_axis(unit), style.axis(f"Removals (% of all per {unit.rstrip('s')})"), 340)


def hazard(cohort: Cohort, unit: str) -> Figure:
    observed = cohort.whole_curve
    ages, ratios = observed.age, np.where(observed.remaining >= 5, observed.ratio, np.nan)
    if not cohort.lifetimes.whole_years:
        edges = np.linspace(0, cohort.lifetimes.oldest, 16)
        data = cohort.lifetimes
        lived = np.diff([data.count @ (np.minimum(data.lower, edge) - np.minimum(data.entry, edge)) for edge in edges])
        removed = np.histogram(observed.age, edges, weights=observed.demolished)[0]
        ages, ratios = (edges[1:] + edges[:-1]) / 2, removed / np.where(lived > 0, lived, np.nan)
    traces = [
        style.points("Observed demolition ratio", ages, 100 * ratios),
        *_model_lines(cohort, lambda curve, x: curve.hazard(x)),
    ]
    return style.figure(traces, _age_axis(unit), style.axis(f"Removals (% of standing per {unit.rstrip('s')})"), 340)


def life_expectancy(cohort: Cohort, curve: SurvivalCurve, unit: str) -> Figure:
    ages = _ages(cohort)
    traces = [style.line(curve.name, ages, curve.remaining_life(ages), PINK if cohort.assumed else BLUE)]
    top = 1.6 * float(curve.remaining_life(ages).max())
    if cohort.fit and not cohort.assumed and np.isfinite(top):
        low, high = cohort.fit.band(lambda drawn: drawn.remaining_life(ages))
        traces += style.band("95 % band", ages, low, np.minimum(high, 10 * top))
        top = min(2 * top, 1.05 * float(high.max()))
    return style.figure(
        traces, _age_axis(unit), style.axis(f"Expected remaining life ({unit})", range=[0, top]), 340, showlegend=True
    )


def groups(cohorts: Sequence[Cohort], ages_of: Cohort, unit: str) -> Figure:
    traces, ages = [], _ages(ages_of, ages_of.start)
    for index, cohort in enumerate(cohorts):
        look: dict[str, Any] = style.nth(index) | {"legendgroup": str(index)}
        traces.append(style.line(cohort.name, *_steps(cohort, cohort.observed.kaplan_meier), steps=True, **look))
        if cohort.fit:
            fitted = 100 * cohort.fit.curve.survival_from(cohort.start, ages)
            traces.append(style.line(None, ages, fitted, width=1, **look))
    return style.figure(traces, _age_axis(unit), style.axis("Still standing (%)", range=[-2, 102]), 440)


def age_bands(bands: pd.DataFrame, unit: str) -> Figure:
    names = np.array([f"{low:,.3g}–{high:,.3g}" for low, high in zip(bands["From age"], bands["To age"], strict=True)])
    whiskers = {"array": Z_95 * np.sqrt(bands["Expected"].clip(lower=0).to_numpy())}
    traces = [
        style.bars("Observed", names, bands["Observed"], ORANGE),
        style.points("Expected", names, bands["Expected"], BLUE, error_y=whiskers),
    ]
    return style.figure(traces, style.category_axis(f"Age ({unit})"), style.axis("Removals (number)"), 340)
