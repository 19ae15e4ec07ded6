"""The sign-in check that stands before every page."""

import json
import os
import time
from contextlib import suppress

import streamlit as st

from spanlife.dashboard import events
from spanlife.dashboard.findings import escape
from spanlife.dashboard.server.browser_key import cookie_path
from spanlife.dashboard.server.identity import browser, is_signed_in, owner
from spanlife.dashboard.server.scripts import run_script
from spanlife.dashboard.server.secrets_file import read_secrets
from spanlife.dashboard.server.sign_in import EXPIRED, REQUIRED, allow_list
from spanlife.dashboard.study.keeper import keeper
from spanlife.dashboard.ui import state

_NOT_SIGNED_IN = "This Spanlife is for its office only."
_SIGNED_OUT = "This browser has signed out, so this tab has ended. Load the page again to go on."
_TELL_THE_TABS = """if (window.spanlifeAccount !== MARK) {
  window.spanlifeAccount = MARK;
  window.onstorage = (event) => event.key === KEY && event.newValue !== MARK && location.reload();
  localStorage.setItem(KEY, MARK);
}"""


def _note_arrival(refusal: str | None) -> None:
    """A new tab comes with the browser's present cookies, so it tells whom that browser is signed in as."""
    me = owner() if is_signed_in() else ""
    if (before := keeper().signed_in_at(browser())) != me and (me or before):
        keeper().note_sign_in(browser(), me)
        if me:
            events.record("sign-in refused" if refusal else "signed in", me)
    if not refusal and (store := keeper().store):
        with suppress(OSError):  # the failure is logged when the work is written
            store.note_account(me, str(st.user.get("email")))
    state.put("arrived", True)


def why_not_admitted() -> str | None:
    """Checked on every run, so that signing out, or being taken off the list, holds from the next click of any tab."""
    if (allowed := allow_list(read_secrets(), REQUIRED in os.environ)) is None:
        return None
    refusal = allowed.refusal(st.user.to_dict(), time.time()) if is_signed_in() else _NOT_SIGNED_IN
    if not state.get("arrived"):
        _note_arrival(refusal)
    if is_signed_in() and keeper().signed_in_at(browser()) not in (None, owner()):
        return _SIGNED_OUT
    return refusal


def end_other_tabs(refusal: str | None) -> None:
    """This browser's tabs that show another account load again at once, and do not wait for their next click."""
    if REQUIRED in os.environ and refusal != _SIGNED_OUT:
        mark = json.dumps(owner()[:12] if is_signed_in() else "")
        run_script("tabs", _TELL_THE_TABS.replace("MARK", mark).replace("KEY", json.dumps(f"spanlife{cookie_path()}")))


def _sign_out() -> None:
    keeper().note_sign_in(browser(), "")
    events.record("signed out", owner())
    st.logout()


def turn_away(refusal: str) -> None:
    st.title("Spanlife", anchor=False)
    if refusal in (_NOT_SIGNED_IN, EXPIRED):
        st.markdown(refusal)
        st.button("Sign in", on_click=st.login, type="primary")
    elif refusal == _SIGNED_OUT:
        state.drop_work()
        st.markdown(refusal)
    else:
        st.error(refusal)
        account_line()


def account_line() -> None:
    if is_signed_in():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                f"Signed in as {escape.markdown(str(st.user.get('email') or st.user.get('sub')))}", width="content"
            )
            st.button("Sign out", on_click=_sign_out)
