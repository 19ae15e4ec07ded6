"""The sign-in check that stands before every page."""

import os
import time

import streamlit as st

from spanlife.dashboard.findings import escape
from spanlife.dashboard.server.sign_in import EXPIRED, REQUIRED, allow_list

_NOT_SIGNED_IN = "This Spanlife is for its office only."


def why_not_admitted() -> str | None:
    """Checked on every run, so that taking someone off the list takes effect at their next click."""
    allowed = allow_list(st.secrets.to_dict() if st.secrets.load_if_toml_exists() else {}, REQUIRED in os.environ)
    if allowed is None:
        return None
    return allowed.refusal(st.user.to_dict(), time.time()) if st.user.get("is_logged_in") else _NOT_SIGNED_IN


def turn_away(refusal: str) -> None:
    st.title("Spanlife", anchor=False)
    if refusal in (_NOT_SIGNED_IN, EXPIRED):
        st.markdown(refusal)
        st.button("Sign in", on_click=st.login, type="primary")
    else:
        st.error(refusal)
        account_line()


def account_line() -> None:
    if st.user.get("is_logged_in"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                f"Signed in as {escape.markdown(str(st.user.get('email') or st.user.get('sub')))}", width="content"
            )
            st.button("Sign out", on_click=st.logout)
