"""Draws the home page's small pictures from each example's own chart. Run it after a chart changes."""

import numpy as np

from spanlife.assets import ASSETS
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.findings.blocks import Chart
from spanlife.dashboard.study.workbench import Workbench

WIDTH, HEIGHT = 84, 56


def first_chart(findings):
    places = (findings.lead, *(section.blocks for section in findings.sections))
    charts = [block for blocks in places[:2] for block in blocks() if isinstance(block, Chart)]
    return next((chart for chart in charts if len(chart.figure.data[0].x) > 3), charts[0]).figure


def numbers(values, axis):
    values = np.asarray(values)
    values = np.arange(len(values)) if values.dtype.kind in "OU" else values.astype(float)
    return np.log10(np.maximum(values, 1e-12)) if axis.get("type") == "log" else values


def picture(chart):
    layout, below, series = chart.layout.to_plotly_json(), 0, []
    for trace in (each.to_plotly_json() for each in chart.data):
        x, y = (numbers(trace[name], layout[f"{name}axis"]) for name in "xy")
        if trace["type"] == "bar" and layout.get("barmode") in ("stack", "relative"):
            y = below = below + y
        is_label = "text" in trace.get("mode", "") and "lines" in trace["mode"]
        if trace.get("line", {}).get("width") != 0 and not (is_label or trace.get("opacity") == 0.25):
            series.append((trace, x, y))
    everything = np.hstack([np.array([x, y]) for _, x, y in series])
    low, high = np.nanmin(everything, axis=1), np.nanmax(everything, axis=1)
    if any(trace["type"] == "bar" for trace, _, _ in series):
        low[0 if series[0][0].get("orientation") == "h" else 1] = 0
    shapes = []
    for trace, x, y in series:
        x, y = (
            4 + (WIDTH - 8) * (x - low[0]) / (high[0] - low[0]),
            HEIGHT - 4 - (HEIGHT - 8) * (y - low[1]) / (high[1] - low[1]),
        )
        points = [(f"{a:.0f}", f"{b:.0f}") for a, b in zip(x, y, strict=True) if np.isfinite(a + b)]
        colour, width = (trace.get("line") or trace["marker"])["color"], 1.6
        if trace["type"] == "bar":
            is_flat = trace.get("orientation") == "h"
            path = "".join(f"M{a} {b}{'H4' if is_flat else f'V{HEIGHT - 4}'}" for a, b in points)
            width = min(0.8 * (HEIGHT if is_flat else WIDTH) / len(points), 6)
        elif "lines" not in trace["mode"]:
            path, width = "".join(f"M{a} {b}h2" for a, b in points[:: len(points) // 25 + 1]), 2
        else:
            path = "M" + "L".join(" ".join(point) for point in points[:: len(points) // 40 + 1])
        shape = f'<path d="{path}" stroke="{colour}" stroke-width="{width:.2g}"/>'
        shapes.insert(0 if trace["type"] == "bar" else len(shapes), shape)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" fill="none">{"".join(shapes)}</svg>\n'
    )


if __name__ == "__main__":
    (ASSETS / "pictures").mkdir(exist_ok=True)
    for name, analysis in ANALYSES.items():
        (ASSETS / "pictures" / f"{name}.svg").write_text(picture(first_chart(analysis.findings(Workbench()))))
