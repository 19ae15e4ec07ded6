"""One look for every chart. Builders pass users' text here unescaped; these helpers escape it."""

from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from plotly.graph_objects import Figure as Figure

from spanlife.dashboard.findings import escape

Trace = dict[str, Any]

# After Okabe and Ito's colour-blind-safe set, with the blue lightened and the yellow darkened for both themes.
BLUE, ORANGE, GREEN, PINK, RED, SKY, GREY, OLIVE = PALETTE = (
    "#2B83C6", "#E08A00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#8A8F98", "#A39A1E",
)  # fmt: skip
CHART_CONFIG = {"displaylogo": False, "showSendToCloud": False, "modeBarButtonsToRemove": ["select2d", "lasso2d"]}
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_PATTERNS = ("", "/", ".", "x", "\\", "-")
_MOST_POINTS = 3000
ANSWER = "answer"


def nth(index: int) -> dict[str, Any]:
    """The colour and dash of the index-th series. The dash tells series apart in grey."""
    return {"colour": PALETTE[index % len(PALETTE)], "dash": _DASHES[index % len(_DASHES)]}


def grade_colours(grades: int) -> list[str]:
    """From the best grade to poor, which is always red."""
    not_poor = (BLUE, SKY, GREEN, OLIVE, GREY, PINK)
    return [*(not_poor[index % len(not_poor)] for index in range(grades - 1)), RED]


def faint(colour: str, opacity: float = 0.18) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def axis(title: str, log: bool = False, **extra: Any) -> dict[str, Any]:
    scale = {"type": "log", "exponentformat": "power"} if log else {}
    return (
        {"title": {"text": escape.chart(title)}, "automargin": True, "zeroline": False, "hoverformat": ".4~g"}
        | scale
        | extra
    )


def category_axis(title: str, **extra: Any) -> dict[str, Any]:
    return axis(title, type="category", **extra)


def figure(traces: list[Trace], x: dict[str, Any], y: dict[str, Any], height: int = 400, **layout: Any) -> Figure:
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"}
    look = {"height": height, "margin": {"l": 10, "r": 36, "t": 30, "b": 10}, "legend": legend, "template": {}}
    look["modebar"] = {"orientation": "v"}  # lying flat, it would cover the legend
    return _unchecked(_with_patterns(traces), look | {"xaxis": x, "yaxis": y} | layout)


def _unchecked(traces: list[Trace], layout: dict[str, Any]) -> Figure:
    """Plotly's check of every property takes longer than the analysis, so the tests make it instead.

    The switch is private. A Plotly that no longer has it takes the slow way.
    """
    try:
        return Figure({"data": traces, "layout": layout}, _validate=False)
    except (TypeError, ValueError):
        return Figure({"data": traces, "layout": layout})


def _with_patterns(traces: list[Trace]) -> list[Trace]:
    """They tell series of bars apart in grey."""
    for trace, shape in zip((trace for trace in traces if trace["type"] == "bar"), cycle(_PATTERNS)):
        if shape:
            trace["marker"].setdefault("pattern", {"shape": shape, "solidity": 0.15, "fillmode": "overlay"})
    return traces


def with_traces(chart: Figure, more: list[Trace]) -> Figure:
    """A fixed range would hide what lies beyond it."""
    layout = chart.layout.to_plotly_json() | {"showlegend": True}
    for name in "xy":
        own = layout[f"{name}axis"]
        values = np.concatenate([[], *(trace[name] for trace in more if np.asarray(trace[name]).dtype.kind == "f")])
        values = np.log10(values[values > 0]) if own.get("type") == "log" else values[np.isfinite(values)]
        if "range" in own and len(values):
            # The far tail of a curve on a log axis would squeeze all else.
            low = own["range"][0] if own.get("type") == "log" else min(own["range"][0], values.min())
            layout[f"{name}axis"] = own | {"range": [low, max(own["range"][1], values.max())]}
    return _unchecked([*(trace.to_plotly_json() for trace in chart.data), *more], layout)


def _series(name: str | None, x: ArrayLike, y: ArrayLike, thin: bool = True) -> Trace:
    xs, ys = np.asarray(x), np.asarray(y)
    if thin and len(xs) > _MOST_POINTS:
        kept = np.linspace(0, len(xs) - 1, _MOST_POINTS).astype(int)
        xs, ys = xs[kept], ys[kept]
    shown = [[escape.chart(text) for text in values] if values.dtype.kind in "OU" else values for values in (xs, ys)]
    return {"x": shown[0], "y": shown[1], "name": escape.chart(name or ""), "showlegend": name is not None}


def line(
    name: str | None,
    x: ArrayLike,
    y: ArrayLike,
    colour: str = BLUE,
    dash: str = "solid",
    steps: bool = False,
    width: float = 2.2,
    **extra: Any,
) -> Trace:
    stroke = {"color": colour, "dash": dash, "width": width, "shape": "hv" if steps else "linear"}
    return _series(name, x, y, extra.pop("thin", True)) | {"type": "scatter", "mode": "lines", "line": stroke} | extra


def points(
    name: str | None,
    x: ArrayLike,
    y: ArrayLike,
    colour: str = ORANGE,
    symbol: str = "circle",
    size: Any = 7,
    **extra: Any,
) -> Trace:
    marker = {"color": colour, "symbol": symbol, "size": size}
    return _series(name, x, y) | {"type": "scatter", "mode": "markers", "marker": marker} | extra


def answer(trace: Trace) -> Trace:
    """Marks the series that stands for a main chart's result, beside which kept results are drawn."""
    return trace | {"meta": ANSWER}


def mark(text: str, x: float, y: float, colour: str = BLUE, position: str = "top right") -> Trace:
    """A point with its label, for a number that the words quote."""
    label: dict[str, Any] = {"mode": "markers+text", "text": [escape.chart(text)], "textposition": position}
    return points(None, [x], [y], colour, size=9, cliponaxis=False, hoverinfo="skip", **label)


def level(text: str, start: float, end: float, y: float, position: str = "top left") -> Trace:
    """A dashed reference line, labelled at its right end."""
    label: dict[str, Any] = {"mode": "lines+text", "text": ["", escape.chart(text)], "textposition": position}
    return line(None, [start, end], [y, y], GREY, "dash", width=1.3, hoverinfo="skip", cliponaxis=False, **label)


def upright(text: str, x: float) -> dict[str, Any]:
    """The layout of a labelled line across the chart's height."""
    label = {"text": escape.chart(text), "textposition": "end", "textangle": 0, "xanchor": "left", "yanchor": "top"}
    stroke = {"color": GREY, "width": 1.3, "dash": "dot"}
    shape = {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": stroke, "label": label}
    return {"shapes": [shape]}


def bars(name: str | None, x: ArrayLike, y: ArrayLike, colour: str = BLUE, **extra: Any) -> Trace:
    return _series(name, x, y, thin=False) | {"type": "bar", "marker": {"color": colour}} | extra


def band(
    name: str | None, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str = BLUE, steps: bool = False
) -> list[Trace]:
    edge: dict[str, Any] = {"steps": steps, "width": 0, "hoverinfo": "skip"}
    return [
        line(None, x, low, colour, **edge),
        line(name, x, high, colour, fill="tonexty", fillcolor=faint(colour), **edge),
    ]


def _tick(mark: float) -> str:
    """Short enough not to touch its neighbour on a narrow page."""
    if 1e5 <= mark < 1e9:
        return f"{mark / 1e3:g}k" if mark < 1e6 else f"{mark / 1e6:g}M"
    return f"{mark:,.8g}" if 1e-3 <= mark < 1e5 else f"{mark:.2g}"


def log_axis(title: str, values: ArrayLike, **extra: Any) -> dict[str, Any]:
    """Labels at 1, 2 and 5 over a short range and at powers of ten over a long one, never bare minor digits."""
    positive = np.asarray(values, float)
    positive = positive[np.isfinite(positive) & (positive > 0)]
    low, high = np.log10([positive.min(), positive.max()]) if len(positive) else (0.0, 1.0)
    margin = max(0.03 * (high - low), 0.04)
    ticks: dict[str, Any] = {"dtick": max(round((high - low) / 8), 1)}
    if high - low < 2.7:
        factors = (1, 2, 5) if high - low > 1 else (1, 1.5, 2, 3, 4, 5, 7)
        marks = [factor * 10.0**power for power in range(int(np.floor(low)) - 1, int(high) + 2) for factor in factors]
        ticks = {"tickvals": marks, "ticktext": [_tick(mark) for mark in marks]}
    return axis(title, log=True, range=[low - margin, high + margin], **ticks) | extra


def map_axes(longitude: ArrayLike, latitude: ArrayLike) -> tuple[dict[str, Any], dict[str, Any]]:
    """To scale, with stray coordinates outside the view. There is no base map: it would be fetched from outside."""

    def view(given: ArrayLike) -> list[float]:
        values = np.asarray(given, float)
        inner = np.nanquantile(values, [0.1, 0.9])
        near = values[np.abs(values - inner.mean()) <= 2 * np.ptp(inner)]
        return [near.min() - 0.05 * np.ptp(near), near.max() + 0.05 * np.ptp(near)]

    stretch = 1 / max(np.cos(np.radians(np.nanmedian(np.asarray(latitude, float)))), 0.1)
    y = axis("Latitude (degrees)", range=view(latitude), scaleanchor="x", scaleratio=stretch)
    return axis("Longitude (degrees)", range=view(longitude)), y


def share_bars(values: Any, title: str, what: str) -> Figure:
    """The first ten of a series of shares."""
    top = values[:10]
    trace = bars(None, 100 * top.to_numpy(), top.index.to_numpy(object), orientation="h")
    return figure([trace], axis(title), category_axis(what, autorange="reversed"), 110 + 28 * len(top))
