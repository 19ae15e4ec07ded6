"""What each page answers."""

import streamlit as st

from spanlife.dashboard.catalogue import ANALYSES, page_path

st.title("Spanlife", anchor=False)
st.markdown("How long will your bridges and plant last? Each page opens on a worked example and takes your own files.")

for analysis in ANALYSES.values():
    with st.container(horizontal=True, border=True, vertical_alignment="center"):
        st.page_link(page_path(analysis.name), label=f"**:primary[{analysis.title}]**", width=200)
        st.markdown(analysis.question)

st.caption("Your files stay in this browser tab's session. Reloading the page clears them.")
