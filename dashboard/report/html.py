"""The report as one HTML file that needs nothing else."""

import json
from typing import Any

import jinja2
import plotly.offline

from spanlife.assets import ASSETS
from spanlife.dashboard.findings.blocks import Chart
from spanlife.dashboard.findings.style import CHART_CONFIG
from spanlife.dashboard.report.contents import Report

_MOST_ROWS = 60
_CHART_WIDTH, _SHORT_HEIGHT = 680, 270
# In pixels, of a printed page less its headings.
_PAGE_HEIGHT, _LINE_HEIGHT, _TALLEST = 790, 18, 520
_LINE_CHARACTERS, _LINES_OF_FIGURES = 105, 3


def _plot(chart: Chart, is_full: bool, height: int | None = None) -> Any:
    """At a fixed width, so that it prints as it shows."""
    lines = {"gridcolor": "#e6e8eb", "zerolinecolor": "#b8bcc2"}
    content = json.loads(chart.figure.to_json())
    content["data"] = [trace for trace in content["data"] if trace.get("visible") != "legendonly"]
    look = {"font": {"family": "sans-serif", "size": 12, "color": "#30343a"}, "xaxis": lines, "yaxis": lines}
    content["layout"] |= {"width": _CHART_WIDTH, "template": {"layout": look}}
    if height:
        content["layout"]["height"] = height
    elif not is_full and content["layout"]["height"] > _SHORT_HEIGHT:
        content["layout"]["height"] = max(_SHORT_HEIGHT, 0.7 * content["layout"]["height"])
    return content


def _summary_height(report: Report) -> int:
    """The main chart takes what the words leave of the first page."""
    texts = [*report.studied, *report.doubts, *(chapter.findings.headline for chapter in report.chapters)]
    lines = sum(len(text) // _LINE_CHARACTERS + 1.5 for text in texts) + _LINES_OF_FIGURES * len(report.chapters)
    return int(min(max(_PAGE_HEIGHT - _LINE_HEIGHT * lines, _SHORT_HEIGHT), _TALLEST))


def report_html(report: Report) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ASSETS), autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    page = environment.get_template("report.html").render(
        report=report,
        kind=lambda block: type(block).__name__,
        cells=lambda sheet: sheet.cells(None if sheet.in_full else _MOST_ROWS),
        plot=_plot,
        summary_height=_summary_height(report),
        most_rows=_MOST_ROWS,
        config=CHART_CONFIG,
        plotly=plotly.offline.get_plotlyjs(),
    )
    return page.encode("utf-8", "replace")
