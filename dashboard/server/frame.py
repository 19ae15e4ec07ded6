"""What stands around every page: the sign-in check, the navigation and the user's kept work."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from spanlife.assets import ASSETS
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.server.drop_zone import say_what_was_taken
from spanlife.dashboard.server.gate import end_other_tabs, turn_away, why_not_admitted
from spanlife.dashboard.server.keeping import changes_kept, work_kept
from spanlife.dashboard.server.links import remember_link
from spanlife.dashboard.server.scripts import run_script
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.errors import errors_shown
from spanlife.dashboard.ui.heavy_work import drawing
from spanlife.dashboard.ui.remarks import refusals_explained

_STYLE = f"<style>{(ASSETS / 'page.css').read_text(encoding='utf-8')}</style>"
_SCRIPT, _LOGO = (ASSETS / "page.js").read_text(encoding="utf-8"), (ASSETS / "logo.svg").read_text(encoding="utf-8")


def _menus() -> dict[str, list[StreamlitPage]]:
    menus = {
        "": [
            st.Page(page_path("home"), title="Spanlife", default=True),
            st.Page(page_path("data"), title="Your data", url_path="data"),
            st.Page(page_path("study"), title="Study and report", url_path="study"),
            st.Page(page_path("findings"), title="Findings", url_path="findings", visibility="hidden"),
        ]
    }
    for analysis in ANALYSES.values():
        page = st.Page(page_path(analysis.name), title=analysis.title, url_path=analysis.name)
        menus.setdefault(analysis.menu, []).append(page)
    return menus


@contextmanager
def _around_a_part() -> Iterator[None]:
    """A dialog or a tab that is drawn alone passes the same checks as a page."""
    if why_not_admitted():
        st.rerun()
    with drawing(), changes_kept():
        yield


def draw() -> None:
    st.set_page_config(page_icon=_LOGO, layout="wide")
    st.logo(_LOGO, size="large")
    st.html(_STYLE)
    state.set_guard(_around_a_part)
    with state.whole_page(), errors_shown():
        refusal = why_not_admitted()
        current = st.navigation(_menus(), position="hidden" if refusal else "top")
        end_other_tabs(refusal)
        if refusal:
            turn_away(refusal)
            remember_link()
            return
        run_script("charts", _SCRIPT)
        with drawing(), work_kept(current.url_path), errors_shown():
            say_what_was_taken(current.url_path)
            with refusals_explained():
                current.run()
