"""What each page answers."""

import streamlit as st

from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.server.gate import account_line
from spanlife.dashboard.server.keeping import how_long

st.title("Spanlife", anchor=False)
st.markdown("How long will your bridges and plant last? Each page opens on a worked example and takes your own files.")

pages = [(analysis.name, analysis.title, analysis.question) for analysis in ANALYSES.values()]
for name, title, question in [*pages, ("study", "Study and report", "How do we keep this work, and hand it on?")]:
    link, line = st.container(border=True).columns([1, 3], vertical_alignment="center")
    link.page_link(page_path(name), label=f"**:primary[{title}]**")
    line.markdown(question)

st.caption(how_long())
account_line()
