"""What stands around every page: the sign-in check, the navigation and the user's kept work."""

import streamlit as st

from spanlife.assets import ASSETS
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.server.drop_zone import say_what_was_taken
from spanlife.dashboard.server.gate import turn_away, why_not_admitted
from spanlife.dashboard.server.keeping import remember_link, work_kept
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.errors import errors_shown
from spanlife.dashboard.ui.heavy_work import drawing
from spanlife.dashboard.ui.remarks import refusals_explained


def draw() -> None:
    st.set_page_config(page_icon=str(ASSETS / "logo.svg"), layout="wide")
    st.logo(str(ASSETS / "logo.svg"), size="large")
    st.html(ASSETS / "page.css")

    data = st.Page(page_path("data"), title="Your data", url_path="data")
    study = st.Page(page_path("study"), title="Study and report", url_path="study")
    menus = {"": [st.Page(page_path("home"), title="Spanlife", default=True), data, study]}
    for analysis in ANALYSES.values():
        page = st.Page(page_path(analysis.name), title=analysis.title, url_path=analysis.name)
        menus.setdefault(analysis.menu, []).append(page)

    state.set_guard(drawing)
    with errors_shown():
        refusal = why_not_admitted()
        current = st.navigation(menus, position="hidden" if refusal else "top")
        if refusal:
            turn_away(refusal)
            remember_link()
        else:
            with drawing(), work_kept(), errors_shown():
                with st.container(key="taken"):
                    say_what_was_taken(current.url_path)
                with refusals_explained():
                    current.run()
