"""Charts of a renewal plan."""

from collections.abc import Sequence

from spanlife.core.common import Floats
from spanlife.core.renewal.back_test import BackTest
from spanlife.core.renewal.plan import Forecast
from spanlife.dashboard.findings import style
from spanlife.dashboard.findings.style import GREEN, ORANGE, Figure, Trace


def _forecast(years: Floats, forecast: Forecast, others: Sequence[Trace], title: str) -> Figure:
    mode = "lines" if len(years) > 12 else "lines+markers"
    traces = [
        *style.band("90 % interval", years, forecast.low[:-1], forecast.high[:-1]),
        style.answer(style.line("Expected", years, forecast.expected[:-1], mode=mode)),
        *others,
    ]
    x = style.axis("Year", tickformat="d", hoverformat="d", dtick=1 if len(years) <= 12 else None)
    return style.figure(traces, x, style.axis(title, rangemode="tozero"), 380)


def plan(years: Floats, forecast: Forecast, title: str, level: float | None = None) -> Figure:
    budget = [style.line("Level budget", years[[0, -1]], [level, level], GREEN, "dash")] if level else []
    return _forecast(years, forecast, budget, title)


def against_fixed_age(years: Floats, forecast: Forecast, fixed: Floats, age: int, title: str) -> Figure:
    return _forecast(years, forecast, [style.bars(f"Replace at {age}", years, fixed, ORANGE, opacity=0.6)], title)


def back_test(test: BackTest) -> Figure:
    return _forecast(
        test.years,
        test.forecast,
        [style.points("What happened", test.years, test.actual, size=10)],
        "Removals (assets a year)",
    )
