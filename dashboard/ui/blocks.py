"""Draws words, charts and tables."""

import html
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Literal

import streamlit as st

from spanlife.dashboard.findings import escape
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, KeyFigure, Sheet
from spanlife.dashboard.findings.style import CHART_CONFIG
from spanlife.dashboard.ui.downloads import download

Editors = Mapping[str, Callable[[Sheet], None]]
_SHOWN_ROWS, _ROWS_WITHOUT_SCROLLING, _ROWS_OF_A_FULL_SHEET = 5000, 12, 60
# A cell with more characters than this would be cut off in a grid, so its table is drawn as plain HTML, which wraps.
_LONG_TEXT = 45


def key_figures(figures: Sequence[KeyFigure]) -> None:
    def cell(figure: KeyFigure) -> str:
        label, value, detail, meaning = map(html.escape, (figure.label, figure.value, figure.detail, figure.meaning))
        explained = f' title="{meaning}" class="explained"' if meaning else ""
        return f"<div><span{explained}>{label}</span><b>{value}</b><small>{detail}</small></div>"

    if figures:
        st.html(f'<div class="key-figures">{"".join(map(cell, figures))}</div>')


def draw_chart(chart: Chart, key: str, standing: str = "", most_height: int | None = None) -> None:
    """assets/page.js makes the downloads, in the browser. `standing` is written under their title."""
    name = html.escape(escape.file_name(chart.title, ""))
    buttons = "".join(
        f'<button data-chart="{kind}" data-name="{name}" data-standing="{standing}" '
        f'aria-label="Download as {kind.upper()}">{kind.upper()}</button>'
        for kind in ("svg", "png")
    )
    height = chart.figure.layout.height
    with st.container(key=f"chart-{key}", gap=None):
        st.html(f'<div class="chart-title"><h4>{html.escape(chart.title)}</h4>{buttons}</div>')
        st.plotly_chart(
            chart.figure,
            config=CHART_CONFIG,
            key=f"{key}/plot",
            alt=chart.title,
            height=min(most_height or height, height),
        )


def draw_blocks(
    blocks: Sequence[Block],
    place: str,
    standing: str = "",
    editors: Editors | None = None,
    most_height: int | None = None,
) -> None:
    for index, block in enumerate(blocks):
        if isinstance(block, str):
            st.markdown(escape.markdown(block))
        elif isinstance(block, Caution):
            st.warning(escape.markdown(block.text))
        else:
            if isinstance(block, Chart):
                draw_chart(block, f"{place}/{index}", standing, most_height)
            else:
                st.markdown(f"#### {escape.markdown(block.title)}", anchors=False)
                (editors or {}).get(block.title, _sheet)(block)
            if block.caption:
                st.caption(escape.markdown(block.caption))
            if isinstance(block, Sheet):
                _download(block, f"{place}/{index}/download")


def _sheet(sheet: Sheet) -> None:
    is_whole = len(sheet.frame) <= (_ROWS_OF_A_FULL_SHEET if sheet.in_full else _ROWS_WITHOUT_SCROLLING)
    cells = sheet.cells() if is_whole else []
    if any(len(cell) > _LONG_TEXT for row in cells for cell in row):
        _wrapping_table(sheet, cells)
        return
    formats = {name: st.column_config.NumberColumn(format=style) for name, style in sheet.number_formats().items()}
    height: Literal["content"] | int = "content" if is_whole else 390
    st.dataframe(sheet.frame.head(_SHOWN_ROWS), hide_index=True, column_config=formats, placeholder="–", height=height)


def _wrapping_table(sheet: Sheet, cells: list[list[str]]) -> None:
    kinds = ["number" if kind.kind in "iuf" else "text" for kind in sheet.frame.dtypes]

    def row(tag: str, texts: Sequence[str]) -> str:
        pairs = zip(kinds, texts, strict=True)
        return "<tr>" + "".join(f'<{tag} class="{kind}">{html.escape(text)}</{tag}>' for kind, text in pairs) + "</tr>"

    body = "".join(row("td", texts) for texts in cells)
    st.html(f'<table class="wrapping">{row("th", list(map(str, sheet.frame)))}{body}</table>')


def _download(sheet: Sheet, key: str) -> None:
    label = "Download CSV" if len(sheet.frame) <= _SHOWN_ROWS else f"Download all {len(sheet.frame):,} rows as CSV"
    data, name = partial(escape.csv_bytes, sheet.frame), escape.file_name(sheet.title, ".csv")
    download(label, data, name, key)
