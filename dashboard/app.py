"""The entry script. Every page runs through it."""

import streamlit as st

from spanlife.assets import ASSETS
from spanlife.dashboard.catalogue import ANALYSES, page_path
from spanlife.dashboard.widgets.errors import errors_shown

st.set_page_config(page_icon=str(ASSETS / "logo.svg"), layout="wide")
st.logo(str(ASSETS / "logo.svg"), size="large")
st.html("<style>.stMainBlockContainer { padding: 4.5rem 3rem 4rem; max-width: 1200px; }</style>")

menus = {"": [st.Page(page_path("home"), title="Spanlife", default=True)]}
for analysis in ANALYSES.values():
    page = st.Page(page_path(analysis.name), title=analysis.title, url_path=analysis.name)
    menus.setdefault(analysis.menu, []).append(page)

with errors_shown():
    st.navigation(menus, position="top").run()
