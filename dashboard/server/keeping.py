"""Brings a user back to their work, and says so where it is gone."""

import json
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from spanlife.core.common import InputError
from spanlife.dashboard.catalogue import forget_about
from spanlife.dashboard.server.browser_key import COOKIE, cookie_path, valid_key
from spanlife.dashboard.study.keeper import Kept, keeper
from spanlife.dashboard.study.store import digest
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.errors import errors_shown

LINK = "open"
_WORK_COOKIE, _LINK_COOKIE = "spanlife_work", "spanlife_link"


def _browser_key() -> str | None:
    return valid_key(st.context.cookies.get(COOKIE))


def owner() -> str:
    """The account, where someone is signed in; or else the browser. With no cookies, only this tab."""
    if st.user.get("is_logged_in"):
        return digest(json.dumps(["account", st.user.get("iss"), st.user.get("sub") or st.user.get("email")]))
    return digest(f"browser {_browser_key() or _tab()}")


def _tab() -> str:
    if not state.get("tab"):
        state.put("tab", secrets.token_hex(32))
    return str(state.get("tab"))


def how_long() -> str:
    if not (st.user.get("is_logged_in") or _browser_key()):
        return "This browser refuses cookies, so your work lasts only while this tab is open."
    if store := keeper().store:
        return f"Your work is kept on the server for {store.draft_days:g} days after your last change."
    return f"Your work is kept in the server's memory for up to {keeper().hours:g} hours, unless it restarts."


def _cookie(name: str, value: str, seconds: int) -> str:
    text = f"{name}={value}; Path={cookie_path()}; SameSite=Lax; Max-Age={seconds if value else 0}"
    return f"document.cookie = {json.dumps(text)};"


def _run_script(key: str, script: str) -> None:
    st.container(key=f"hidden-{key}").html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def remember_link() -> None:
    """Signing in returns to the home page, and would lose a shared link."""
    if re.fullmatch(r"[0-9a-f]{48}", token := st.query_params.get(LINK, "")):
        _run_script("link", _cookie(_LINK_COOKIE, token, 900))


@st.fragment(run_every="1h")
def _redraw_on_reconnecting() -> None:
    """A browser runs the page again after a lost connection only if the page has a timed fragment."""


def _record(kept: Kept) -> bool:
    try:
        keeper().record(kept)
    except OSError:
        return False
    return True


def _open_link(token: str) -> None:
    state.put("link", None)
    store = keeper().store
    with errors_shown():
        if not store:
            raise InputError("This server keeps no studies, so it has none to share.")
        state.open_study(store.open_link(token))
        st.success("The shared study is open. This is your own copy: nothing that you change reaches its owner.")


def _offer_link(is_new: bool) -> None:
    if token := st.query_params.pop(LINK, None) or (is_new and st.context.cookies.get(_LINK_COOKIE)):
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


@contextmanager
def work_kept() -> Iterator[None]:
    """Around every page."""
    is_new, kept = state.get("kept") is None, keeper().take(owner(), state.get("kept"))
    state.put("kept", kept)
    state.attach(kept.study, forget_about)
    if kept.last_visitor != _tab():
        state.renew_widgets()
        kept.last_visitor = _tab()
    mark = kept.owner[:12]
    if is_new and st.context.cookies.get(_WORK_COOKIE) == mark and not kept.study.has_work:
        state.put("work lost", True)
    if kept.study.has_work:
        state.put("work lost", False)
    with st.container(key="notices"):
        if state.get("work lost"):
            st.warning(
                "Your earlier work is gone: the server was restarted, or its time ran out. The pages show their "
                "examples. Upload your files again, or open a saved study."
            )
        _offer_link(is_new)
        if not _record(kept):
            st.warning(
                "The server cannot write to its store, so your work would not survive a restart. Save the study."
            )
    _run_script("work", _cookie(_WORK_COOKIE, mark * kept.study.has_work, 400 * 86_400) + _cookie(_LINK_COOKIE, "", 0))
    with st.container(key="hidden-timer"):
        _redraw_on_reconnecting()
    try:
        yield
    finally:
        _record(kept)
