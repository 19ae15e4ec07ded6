"""Small scripts for the browser, which the page does not show."""

import json

import streamlit as st

from spanlife.dashboard.server.browser_key import cookie_path


def cookie_script(name: str, value: str, seconds: int) -> str:
    text = f"{name}={value}; Path={cookie_path()}; SameSite=Lax; Max-Age={seconds if value else 0}"
    return f"document.cookie = {json.dumps(text)};"


def run_script(key: str, script: str) -> None:
    st.container(key=f"hidden-{key}").html(f"<script>{script}</script>", unsafe_allow_javascript=True)
