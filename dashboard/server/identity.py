"""Whose work a tab shows: an account's, or else a browser's."""

import json
import secrets

import streamlit as st

from spanlife.dashboard.server.browser_key import COOKIE, valid_key
from spanlife.dashboard.study.store import digest
from spanlife.dashboard.ui import state


def is_signed_in() -> bool:
    return bool(st.user.get("is_logged_in"))


def has_browser_key() -> bool:
    return valid_key(st.context.cookies.get(COOKIE)) is not None


def browser() -> str:
    """As an owner of work. With no cookies, it is only this tab."""
    if not state.get("tab key"):
        state.put("tab key", secrets.token_hex(32))
    return digest(f"browser {valid_key(st.context.cookies.get(COOKIE)) or state.get('tab key')}")


def owner() -> str:
    if is_signed_in():
        return digest(json.dumps(["account", st.user.get("iss"), st.user.get("sub") or st.user.get("email")]))
    return browser()
