"""A study's findings, as a colleague first meets them."""

import streamlit as st

from spanlife.core.common import InputError
from spanlife.dashboard.catalogue import with_findings
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.findings import escape
from spanlife.dashboard.server.gate import account_line
from spanlife.dashboard.study.contents import REPORT
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.blocks import draw_blocks, key_figures
from spanlife.dashboard.ui.page import headline
from spanlife.dashboard.ui.toolbar import undo_button

_CHART_HEIGHT = 320
study = state.study()
about = study.settings.get(REPORT, {})

with st.container(horizontal=True, vertical_alignment="center", key="heading"):
    st.title(escape.markdown(str(about.get("title") or "Findings")), anchor=False)
    undo_button()
    st.page_link(page_path("study"), label=":primary[Report and downloads]")
if state.take("link opened"):
    st.caption("The shared study is open. This is your own copy: nothing that you change reaches its owner.")
if subject := about.get("subject"):
    st.markdown(escape.markdown(str(subject)))
if files := ", ".join(upload.name for upload in study.uploads.values()):
    st.caption(f"Files in this study: {escape.markdown(files)}")
if not with_findings(study):
    st.info("No analysis of this study has been run yet. Choose one from the menus above.")

for analysis in with_findings(study):
    with st.container(border=True, gap="xsmall"):
        st.page_link(page_path(analysis.name), label=f"**:primary[{analysis.title}]**")
        try:
            findings = analysis.findings(state.bench())
        except InputError as error:
            st.markdown(f":red-badge[Stopped] {escape.markdown(str(error))}")
            continue
        headline(findings)
        key_figures(findings.figures)
        for doubt in findings.doubts:
            st.markdown(f":red-badge[Doubt] {escape.markdown(doubt)}")
        draw_blocks(findings.lead(), analysis.name, findings.standing, most_height=_CHART_HEIGHT)
account_line()
