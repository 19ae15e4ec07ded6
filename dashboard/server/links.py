"""Opens a study that was shared by a link."""

import re

import streamlit as st

from spanlife.core.common import InputError
from spanlife.dashboard import events
from spanlife.dashboard.contract import page_path
from spanlife.dashboard.server.identity import owner
from spanlife.dashboard.server.scripts import cookie_script, run_script
from spanlife.dashboard.study.keeper import keeper
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.errors import errors_shown

LINK, LINK_COOKIE = "open", "spanlife_link"
_SIGN_IN_SECONDS = 900


def remember_link() -> None:
    """Signing in returns to the home page, and would lose a shared link."""
    if re.fullmatch(r"[0-9a-f]{48}", token := st.query_params.get(LINK, "")):
        run_script("link", cookie_script(LINK_COOKIE, token, _SIGN_IN_SECONDS))


def _open_link(token: str) -> None:
    state.put("link", None)
    with errors_shown():
        if not (store := keeper().store):
            raise InputError("This server keeps no studies, so it has none to share.")
        with state.bench().heavy("Opening the study"):
            state.open_study(store.open_link(token))
        events.record("link opened", owner())
        state.put("link opened", True)
        st.switch_page(page_path("findings"))


def offer_link(is_new_tab: bool) -> None:
    if token := st.query_params.pop(LINK, None) or (is_new_tab and st.context.cookies.get(LINK_COOKIE)):
        state.put("link", token)
    if not (token := state.get("link")):
        return
    if not state.study().has_work or state.take("link accepted"):
        _open_link(token)
        return
    st.info("A study was shared with you. Opening it replaces your current work, which you can save first.")
    with st.container(horizontal=True):
        st.button("Open the shared study", type="primary", on_click=state.put, args=("link accepted", True))
        st.button("Keep my work", on_click=state.put, args=("link", None))
