"""Results that the user has kept, to compare with the present one. They are records, and are never worked out again."""

import html
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from spanlife.core.common import InputError, Settings
from spanlife.dashboard.findings import style
from spanlife.dashboard.findings.blocks import Block, Chart, Findings, Section, Sheet
from spanlife.dashboard.study.contents import Study

SECTION, TITLE = "kept", "Kept results"
MOST_KEPT = 5
"""More could not be told apart on one chart."""
_MOST_POINTS = 200
_NOW = "The present result"
_COLOURS = (style.OLIVE, style.PINK, style.GREY, style.SKY, style.RED)
_DASHES = ("longdash", "longdashdot", "dot", "dashdot", "dash")
_SYMBOLS = ("square-open", "diamond-open", "circle-open", "triangle-up-open", "x-open")


class _Series(Settings):
    axes: tuple[str, str]
    x: tuple[float | str | None, ...]
    y: tuple[float | str | None, ...]
    is_line: bool


class KeptResult(Settings):
    name: str = Field(min_length=1, max_length=60)
    headline: str
    figures: dict[str, str]
    settings: dict[str, str]
    series: _Series | None = None


def kept_results(study: Study, analysis: str) -> list[KeptResult]:
    return [KeptResult.parse(each) for each in study.settings.get(SECTION, {}).get(analysis, [])[:MOST_KEPT]]


def _store(study: Study, analysis: str, results: Sequence[KeptResult]) -> None:
    study.settings.setdefault(SECTION, {})[analysis] = [each.model_dump(mode="json") for each in results]


def _axes(chart: Chart) -> tuple[str, str]:
    layout = chart.figure.layout.to_plotly_json()
    return layout["xaxis"].get("title", {}).get("text", ""), layout["yaxis"].get("title", {}).get("text", "")


def _plain(values: Any) -> list[Any]:
    values = np.asarray(values)
    values = values[np.unique(np.linspace(0, len(values) - 1, _MOST_POINTS).astype(int))]
    if values.dtype.kind in "OU":
        return [html.unescape(str(each)) for each in values]
    return [float(f"{each:.6g}") if np.isfinite(each) else None for each in values]


def _series_of(blocks: Sequence[Block]) -> _Series | None:
    for chart in [block for block in blocks if isinstance(block, Chart)][:1]:
        for trace in (each.to_plotly_json() for each in chart.figure.data):
            if trace.get("meta") == style.ANSWER and len(trace["x"]):
                is_line = "lines" in trace.get("mode", "")
                return _Series.parse(
                    {"axes": _axes(chart), "x": _plain(trace["x"]), "y": _plain(trace["y"]), "is_line": is_line}
                )
    return None


def _headline(findings: Findings) -> str:
    return f"{findings.standing}: {findings.headline}" if findings.standing else findings.headline


def keep(study: Study, analysis: str, name: str, findings: Findings, settings: dict[str, str]) -> None:
    earlier = kept_results(study, analysis)
    if name == _NOW or name in [each.name for each in earlier]:
        raise InputError(f"A kept result is already called {name!r}. Give this one another name.")
    if len(earlier) >= MOST_KEPT:
        raise InputError(f"{MOST_KEPT} results are kept, which is the limit. Remove one first.")
    figures = {figure.label: figure.value.strip() for figure in findings.figures}
    record = {"name": name, "headline": _headline(findings), "figures": figures, "settings": settings}
    _store(study, analysis, [*earlier, KeptResult.parse(record | {"series": _series_of(findings.lead())})])


def remove(study: Study, analysis: str, name: str) -> None:
    _store(study, analysis, [each for each in kept_results(study, analysis) if each.name != name])


def _trace(place: int, name: str, series: _Series) -> style.Trace:
    x, y = (np.array([np.nan if each is None else each for each in values]) for values in (series.x, series.y))
    if series.is_line:
        return style.line(f"Kept: {name}", x, y, _COLOURS[place], _DASHES[place], width=1.8)
    return style.points(f"Kept: {name}", x, y, _COLOURS[place], _SYMBOLS[place], 11)


def _drawn_on(blocks: Sequence[Block], results: Sequence[KeptResult]) -> list[Block]:
    if not (chart := next((block for block in blocks if isinstance(block, Chart)), None)):
        return list(blocks)
    drawn = {at: each.series for at, each in enumerate(results) if each.series and each.series.axes == _axes(chart)}
    traces = [_trace(at, results[at].name, series) for at, series in drawn.items()]
    caption = chart.caption
    if others := [each.name for at, each in enumerate(results) if at not in drawn]:
        caption += f" Kept, but not on these axes: {', '.join(others)}."
    with_kept = replace(chart, figure=style.with_traces(chart.figure, traces), caption=caption.strip())
    return [with_kept if block is chart else block for block in blocks]


def _listed(findings: Findings, results: Sequence[KeptResult], settings: Mapping[str, str]) -> list[Block]:
    answers = [(_NOW, _headline(findings)), *((each.name, each.headline) for each in results)]
    now = {figure.label: figure.value.strip() for figure in findings.figures}
    blocks: list[Block] = [f"{name}. {headline}" for name, headline in answers]
    for title, columns, only_different in (
        ("Their figures", [now, *(each.figures for each in results)], False),
        ("Settings that differ", [settings, *(each.settings for each in results)], True),
    ):
        frame = pd.DataFrame(dict(zip(dict(answers), columns, strict=True)), dtype=object).fillna("–")
        if len(frame := frame[frame.nunique(axis=1) > 1] if only_different else frame):
            blocks.append(Sheet(title, frame.rename_axis(" ").reset_index(), in_full=True))
    return blocks


def beside_kept(findings: Findings, results: Sequence[KeptResult], settings: Callable[[], dict[str, str]]) -> Findings:
    """With the kept results on its main chart, and listed in a section of their own."""
    if not results:
        return findings
    listed = Section(TITLE, lambda: _listed(findings, results, settings()), in_brief=True)
    return replace(findings, lead=lambda: _drawn_on(findings.lead(), results), sections=[*findings.sections, listed])
