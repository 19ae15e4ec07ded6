"""Charts of survivor curves for plant accounts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from spanlife.core.life.composite import StandardCurve
from spanlife.core.life.distributions import SurvivalCurve, Weibull
from spanlife.core.plant.account_fit import AccountFit
from spanlife.core.plant.observed_table import Points
from spanlife.core.plant.simulated_record import Simulated, YearlyTotals
from spanlife.dashboard.findings import style
from spanlife.dashboard.findings.style import BLUE, GREEN, GREY, OLIVE, PINK, RED, SKY, Figure

NamedCurves = Sequence[tuple[str, SurvivalCurve]]
_LOOKS = ((BLUE, "solid"), (GREEN, "dash"), (SKY, "dot"), (RED, "dot"), (OLIVE, "dot"), (GREY, "dash"))
PICKED = "Your curve"


def _look(index: int, name: str) -> tuple[str, str]:
    return (PINK, "dash") if name.startswith(PICKED) else _LOOKS[index % len(_LOOKS)]


def overlay(fit: AccountFit, curves: NamedCurves) -> Figure:
    traces, last = [], 0.0
    if fit.table:
        last = float(fit.table.edges[-1])
        used, cut = fit.table.points(up_to=fit.cut_age), fit.table.points(after=fit.cut_age)
        traces.append(style.points("Observed", used.age, 100 * used.surviving, size=6))
        if len(cut.age):
            traces.append(style.points("Past the cut-off", cut.age, 100 * cut.surviving, size=6, opacity=0.3))
    ages = np.linspace(
        0, max([last, 1e-9, *(min(float(curve.quantile(0.99)), 2 * last or np.inf) for _, curve in curves)]), 300
    )
    for index, (name, curve) in enumerate(curves):
        line = style.line(name, ages, 100 * curve.survival(ages), *_look(index, name))
        traces.append(line if index else style.answer(line))
    return style.figure(
        traces, style.axis("Age (years)"), style.axis("Surviving (%)", range=[-2, 102]), 440, showlegend=True
    )


def residuals(points: Points, curves: NamedCurves) -> Figure:
    traces = [
        style.line(name, points.age, 100 * (points.surviving - curve.survival(points.age)), *_look(index, name))
        for index, (name, curve) in enumerate(curves)
    ]
    return style.figure(traces, style.axis("Age (years)"), style.axis("Observed − fitted (points)", zeroline=True), 360)


def part_plot(points: Points, line: Weibull | None, y_title: str) -> Figure:
    traces = [style.points("Observed", points.age, np.log(-np.log(points.surviving)))]
    if line:
        traces.append(style.line(line.name, points.age, np.log(line.cumulative_hazard(points.age))))
    return style.figure(traces, style.log_axis("Age (years)", points.age), style.axis(y_title), 320)


def gallery(curves: Sequence[StandardCurve], frequency: bool = False) -> Figure:
    ages = np.linspace(0, max(float(curve.quantile(0.998)) for curve in curves) + 5, 300)
    traces = []
    for index, curve in enumerate(curves):
        # A step has no density, so frequency is what retires within one point of age on either side.
        values = 5 * (curve.survival(ages - 1) - curve.survival(ages + 1)) if frequency else curve.survival(ages)
        traces.append(style.line(curve.label, ages[1:], 100 * values[1:], **style.nth(index)))
    y = style.axis("Retired (% per tenth of average life)" if frequency else "Surviving (%)")
    return style.figure(traces, style.axis("Age (% of average life)"), y, 380, showlegend=True)


def balances(totals: YearlyTotals, best: Simulated) -> Figure:
    traces = [
        style.points("In the books", totals.years, totals.balances, size=6),
        style.line(best.curve.name, totals.years, best.balances),
    ]
    return style.figure(
        traces, style.axis("Year", tickformat="d"), style.axis("Closing balance (the ledger's unit)"), 400
    )


def band_lives(bands: pd.DataFrame) -> Figure:
    traces = [
        style.line(f"{kind} bands", rows["first_year"], rows["average_life"], mode="lines+markers", **style.nth(index))
        for index, (kind, rows) in enumerate(bands.groupby("kind"))
    ]
    return style.figure(
        traces, style.axis("First year of the band", tickformat="d"), style.axis("Average life (years)"), 340
    )
