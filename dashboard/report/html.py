"""The report as one HTML file that needs nothing else."""

import json
from typing import Any

import jinja2
import pandas as pd
import plotly.offline

from spanlife.assets import ASSETS
from spanlife.dashboard.findings.blocks import Chart, Sheet
from spanlife.dashboard.findings.style import CHART_CONFIG
from spanlife.dashboard.report.contents import Report

_MOST_ROWS = 60
_CHART_WIDTH, _SHORT_HEIGHT = 680, 270


def _cells(sheet: Sheet) -> list[list[str]]:
    styles = [sheet.number_formats().get(name, "%")[1:] for name in sheet.frame]
    rows = sheet.frame[: None if sheet.in_full else _MOST_ROWS].itertuples(index=False)
    return [
        ["–" if pd.isna(cell) else format(cell, style) for cell, style in zip(row, styles, strict=True)] for row in rows
    ]


def _plot(chart: Chart, is_full: bool) -> Any:
    """At a fixed width, so that it prints as it shows."""
    lines = {"gridcolor": "#e6e8eb", "zerolinecolor": "#b8bcc2"}
    content = json.loads(chart.figure.to_json())
    look = {"font": {"family": "sans-serif", "size": 12, "color": "#30343a"}, "xaxis": lines, "yaxis": lines}
    content["layout"] |= {"width": _CHART_WIDTH, "template": {"layout": look}}
    if not is_full and content["layout"]["height"] > _SHORT_HEIGHT:
        content["layout"]["height"] = max(_SHORT_HEIGHT, 0.7 * content["layout"]["height"])
    return content


def report_html(report: Report) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ASSETS), autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    page = environment.get_template("report.html").render(
        report=report,
        kind=lambda block: type(block).__name__,
        cells=_cells,
        plot=_plot,
        most_rows=_MOST_ROWS,
        config=CHART_CONFIG,
        plotly=plotly.offline.get_plotlyjs(),
    )
    return page.encode("utf-8", "replace")
