"""Draws findings: the answer first, then a tab for each section."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Literal

import streamlit as st

from spanlife.dashboard.contract import Analysis
from spanlife.dashboard.findings import escape
from spanlife.dashboard.findings.blocks import Block, Caution, Chart, Findings, Sheet
from spanlife.dashboard.findings.style import CHART_CONFIG
from spanlife.dashboard.study.contents import RAN
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.downloads import download
from spanlife.dashboard.ui.errors import errors_shown
from spanlife.dashboard.ui.remarks import show_doubts, show_notes, show_warnings

_SHOWN_ROWS = 5000


def heading(analysis: Analysis) -> None:
    st.title(analysis.title, anchor=False)
    st.caption(analysis.question)


def show(
    analysis: Analysis,
    controls: Mapping[str, Callable[[], object]] | None = None,
    action: Callable[[], object] = lambda: None,
    editors: Mapping[str, Callable[[Sheet], None]] | None = None,
) -> None:
    """Run the analysis and draw it. `controls` go at the top of the tab with their title, `action` under the answer.

    `editors` draw the leading sheets with their titles.
    """
    with st.container():  # holds the place of progress notices
        findings = analysis.findings(state.bench())
    is_of_note = findings.has_answer or bool(findings.doubts)
    state.study().settings.setdefault(RAN, {})[analysis.name] = findings.example is None and is_of_note
    _answer(findings)
    action()
    _draw(findings.lead(), "lead", editors)
    titles = [section.title for section in findings.sections]
    for tab, section in zip(
        st.tabs(titles, key=f"tabs/{analysis.name}", on_change="rerun"), findings.sections, strict=True
    ):
        if tab.open:
            with tab, errors_shown():
                if controls and section.title in controls:
                    controls[section.title]()
                with st.container():
                    blocks = section.blocks()
                _draw(blocks, section.title)
    with st.expander("Method and sources"):
        st.markdown(escape.markdown(findings.method))


def _answer(findings: Findings) -> None:
    if findings.example:
        st.markdown(f":blue-badge[Example] {escape.markdown(findings.example)}")
    with st.container():  # holds the doubts' place, so that settling one does not redraw the charts
        show_doubts(findings.doubts)
    badge = ":red-badge[Provisional] " if findings.doubts else ""
    st.subheader(badge + escape.markdown(findings.headline), anchor=False)
    with st.container(horizontal=True, gap="medium"):
        for figure in findings.figures:
            with st.container(width=178, gap=None):
                st.metric(escape.markdown(figure.label), escape.markdown(figure.value), help=figure.meaning or None)
                st.caption(escape.markdown(figure.detail))
    show_warnings(findings.warnings)
    show_notes(findings)


def _draw(blocks: Sequence[Block], place: str, editors: Mapping[str, Callable[[Sheet], None]] | None = None) -> None:
    for index, block in enumerate(blocks):
        if isinstance(block, str):
            st.markdown(escape.markdown(block))
        elif isinstance(block, Caution):
            st.warning(escape.markdown(block.text))
        else:
            st.markdown(f"#### {escape.markdown(block.title)}", anchors=False)
            if isinstance(block, Chart):
                st.plotly_chart(block.figure, config=CHART_CONFIG, key=f"{place}/{index}/chart", alt=block.title)
            else:
                (editors or {}).get(block.title, _sheet)(block)
            if block.caption:
                st.caption(escape.markdown(block.caption))
            if isinstance(block, Sheet):
                _download(block, f"{place}/{index}/download")


def _sheet(sheet: Sheet) -> None:
    formats = {name: st.column_config.NumberColumn(format=style) for name, style in sheet.number_formats().items()}
    height: Literal["content"] | int = "content" if len(sheet.frame) <= 12 else 390
    st.dataframe(sheet.frame.head(_SHOWN_ROWS), hide_index=True, column_config=formats, placeholder="–", height=height)


def _download(sheet: Sheet, key: str) -> None:
    label = "Download CSV" if len(sheet.frame) <= _SHOWN_ROWS else f"Download all {len(sheet.frame):,} rows as CSV"
    data, name = partial(escape.csv_bytes, sheet.frame), escape.file_name(sheet.title, ".csv")
    download(label, data, name, key)
