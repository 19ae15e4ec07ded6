"""The frame of every analysis's page: the answer, its figures and its chart first, then a tab for each section."""

from collections.abc import Callable, Mapping

import streamlit as st

from spanlife.core.common import InputError
from spanlife.dashboard.contract import Analysis
from spanlife.dashboard.findings import escape
from spanlife.dashboard.findings.blocks import Chart, Findings
from spanlife.dashboard.study.contents import RAN
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.blocks import Editors, draw_blocks, key_figures
from spanlife.dashboard.ui.errors import errors_shown
from spanlife.dashboard.ui.remarks import show_doubts, show_notes, show_warnings
from spanlife.dashboard.ui.toolbar import keep_control, report_control, undo_button

Controls = Mapping[str, Callable[[], object]]
# With the answer and its figures above it, this much is left of a laptop's screen of 768 pixels.
_MAIN_CHART_HEIGHT = 400


def heading(analysis: Analysis) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="heading"):
        st.title(analysis.title, anchor=False, help=analysis.question)
        undo_button()
        keep_control(analysis)
        report_control(analysis)
    state.put("files in use", st.sidebar.empty())


def show(
    analysis: Analysis,
    controls: Controls | None = None,
    action: Callable[[], object] = lambda: None,
    editors: Editors | None = None,
    mend: Callable[[], object] | None = None,
) -> None:
    """Run the analysis and draw it. `controls` go at the top of the tab with their title, `action` under the chart.

    `editors` draw the leading sheets with their titles. `mend` draws the control for doubts that have none.
    """
    with st.container(key="progress"):  # holds the place of progress notices
        findings = analysis.findings(state.bench())
    state.study().settings.setdefault(RAN, {})[analysis.name] = findings.example is None
    _name_the_files(findings)
    with st.container(key="doubts"):  # holds their place, so that settling one does not redraw the charts
        show_doubts(findings.doubts, analysis.load().sections, mend)
    with st.container(key="answer", gap="xsmall"):
        headline(findings)
        key_figures(findings.figures)
        draw_blocks(findings.lead(), "lead", findings.standing, editors, _MAIN_CHART_HEIGHT)
    with st.container(key="remarks"):
        action()
        show_warnings(findings.warnings)
        show_notes(findings)
    _tabs(analysis, findings, controls or {})
    with st.expander("Method and sources"):
        st.markdown(escape.markdown(findings.method))


def headline(findings: Findings) -> None:
    if findings.example:
        st.caption(f":blue-badge[Example] {escape.markdown(findings.example)}")
    badge = ":red-badge[Provisional] " if findings.doubts else ""
    st.subheader(badge + escape.markdown(findings.headline).replace(" \\%", "\u00a0\\%"), anchor=False)


def _name_the_files(findings: Findings) -> None:
    """A single file is named under its own upload."""
    names = list(dict.fromkeys(reading.file for reading in findings.readings))
    names = [name for name in names if name in [upload.name for upload in state.study().uploads.values()]]
    place = state.take("files in use")
    if place and len(names) > 1:
        place.caption(f"Files in use: **{escape.markdown(', '.join(names))}**")


def _above_the_tabs(findings: Findings) -> object:
    lead = [block.figure.to_json() if isinstance(block, Chart) else repr(block) for block in findings.lead()]
    return findings.headline, findings.figures, findings.remarks, [each.title for each in findings.sections], lead


def _found_again(analysis: Analysis, drawn: Findings) -> Findings:
    """After a change within a tab. The rest of the page is drawn again only if the change shows there."""
    try:
        with st.container():
            findings = analysis.findings(state.bench())
    except InputError:
        st.rerun()
    if _above_the_tabs(findings) != _above_the_tabs(drawn):
        st.rerun()
    return findings


@st.fragment
def _tabs(analysis: Analysis, findings: Findings, controls: Controls) -> None:
    with state.part_of_the_page(), errors_shown():
        tabs = st.tabs([each.title for each in findings.sections], key=f"tabs/{analysis.name}", on_change="rerun")
        for number, tab in enumerate(tabs):
            if tab.open:
                with tab:
                    with st.container(key="tab-progress"):
                        findings = _found_again(analysis, findings) if state.is_drawn_alone() else findings
                    section = findings.sections[number]
                    controls.get(section.title, lambda: None)()
                    with st.container():
                        blocks = section.blocks()
                    draw_blocks(blocks, section.title, findings.standing)
