"""Charts of depreciation."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.plant.observed_table import Points
from spanlife.dashboard.findings import style
from spanlife.dashboard.findings.style import BLUE, GREY, Figure


def reserve_by_vintage(schedule: pd.DataFrame, currency: str) -> Figure:
    traces = [
        style.bars(name, schedule["vintage"], schedule[column], colour)
        for name, column, colour in (("Reserve", "book_reserve", GREY), ("Still to recover", "unrecovered", BLUE))
    ]
    return style.figure(
        traces,
        style.axis("Vintage (year)", tickformat="d"),
        style.axis(f"Amount ({currency or 'as in the books'})"),
        340,
        barmode="relative",
    )


def survivor_curves(curves: Mapping[str, SurvivalCurve], observed: Mapping[str, Points]) -> Figure:
    ages, traces = np.linspace(0, max(float(curve.quantile(0.99)) for curve in curves.values()), 200), []
    for place, (name, curve) in enumerate(curves.items()):
        look: dict[str, Any] = style.nth(place) | {"legendgroup": str(place)}
        traces.append(style.line(f"{name}: {curve.name}", ages, 100 * curve.survival(ages), **look))
        if points := observed.get(name):
            percents = 100 * points.surviving
            traces.append(style.points(None, points.age, percents, look["colour"], size=4, legendgroup=str(place)))
    y = style.axis("Surviving (%)", range=[-2, 102])
    return style.figure(traces, style.axis("Age (years)"), y, 440, showlegend=True)
