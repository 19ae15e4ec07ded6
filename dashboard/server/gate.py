"""The sign-in check that stands before every page."""

import os

import streamlit as st

from spanlife.dashboard.findings import escape
from spanlife.dashboard.server.sign_in import REQUIRED, allow_list


def may_enter() -> bool:
    """Checked on every run, so that taking someone off the list takes effect at their next click."""
    allowed = allow_list(st.secrets.to_dict() if st.secrets.load_if_toml_exists() else {}, REQUIRED in os.environ)
    return allowed is None or bool(st.user.get("is_logged_in") and allowed.admits(st.user.to_dict()))


def turn_away() -> None:
    st.title("Spanlife", anchor=False)
    if st.user.get("is_logged_in"):
        st.error("This account may not use this Spanlife. Ask whoever runs it to add your verified address.")
        account_line()
    else:
        st.markdown("This Spanlife is for its office only.")
        st.button("Sign in", on_click=st.login, type="primary")


def account_line() -> None:
    if st.user.get("is_logged_in"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f"Signed in as {escape.markdown(str(st.user.get('email')))}", width="content")
            st.button("Sign out", on_click=st.logout)
