"""The entry script. Every page runs through it, and so through the sign-in check."""

import streamlit as st

from spanlife.assets import ASSETS
from spanlife.dashboard.catalogue import ANALYSES, page_path
from spanlife.dashboard.server.gate import may_enter, turn_away
from spanlife.dashboard.server.warm_up import wait_for_warm_up
from spanlife.dashboard.ui.errors import errors_shown

wait_for_warm_up()
st.set_page_config(page_icon=str(ASSETS / "logo.svg"), layout="wide")
st.logo(str(ASSETS / "logo.svg"), size="large")
st.html(ASSETS / "page.css")

study = st.Page(page_path("study"), title="Study and report", url_path="study")
menus = {"": [st.Page(page_path("home"), title="Spanlife", default=True), study]}
for analysis in ANALYSES.values():
    page = st.Page(page_path(analysis.name), title=analysis.title, url_path=analysis.name)
    menus.setdefault(analysis.menu, []).append(page)

with errors_shown():
    admitted = may_enter()
    current = st.navigation(menus, position="top" if admitted else "hidden")
    if admitted:
        with errors_shown():
            current.run()
        if current.url_path in ANALYSES:
            st.sidebar.page_link(study, label=":gray[A reload clears your work. **Save it**]")
    else:
        turn_away()
