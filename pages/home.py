"""The front door: drop a file, or pick a question."""

import streamlit as st

from spanlife.assets import ASSETS
from spanlife.core.common import InputError
from spanlife.dashboard.catalogue import ANALYSES, QUESTIONS
from spanlife.dashboard.contract import Analysis, page_path
from spanlife.dashboard.findings import escape
from spanlife.dashboard.server.drop_zone import drop_zone
from spanlife.dashboard.server.gate import account_line
from spanlife.dashboard.server.keeping import how_long
from spanlife.dashboard.study.contents import RAN
from spanlife.dashboard.ui import state


def so_far(analysis: Analysis) -> None:
    try:
        findings = analysis.findings(state.bench())
    except InputError as error:
        st.markdown(f":red-badge[Stopped] {escape.markdown(str(error))}")
        return
    st.markdown(f"**{analysis.title}.** {escape.markdown(findings.headline)}")
    for doubt in findings.doubts:
        st.caption(f":red-badge[Doubt] {escape.markdown(doubt)}")


def card(analysis: Analysis) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center", width=350, height="stretch"):
        if (picture := ASSETS / "pictures" / f"{analysis.name}.svg").exists():
            st.image(str(picture), width=84)
        with st.container(gap=None, width=210):
            st.page_link(page_path(analysis.name), label=f"**:primary[{analysis.title}]**")
            st.caption(analysis.question)


st.title("Spanlife", anchor=False)
st.markdown("How long will your bridges and plant last? Start with a file of your own, or open a worked example.")
drop_zone()
in_hand = st.container()

for menu, question in QUESTIONS.items():
    st.markdown(f"#### {question}", anchors=False)
    with st.container(horizontal=True):
        for analysis in ANALYSES.values():
            if analysis.menu == menu:
                card(analysis)
st.page_link(page_path("study"), label="**:primary[Study and report]**: keep this work, and hand it on")
st.caption(how_long())
account_line()

# Last, since it may take a while, and the links should not wait for it.
if ran := [analysis for analysis in ANALYSES.values() if state.study().settings.get(RAN, {}).get(analysis.name)]:
    with in_hand.container(border=True):
        st.markdown("#### Your findings so far", anchors=False)
        for analysis in ran:
            so_far(analysis)
        st.page_link(page_path("findings"), label=":primary[With their charts]")
