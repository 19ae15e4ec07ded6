"""A download of what is on the screen, at the first press.

Streamlit's own button hands over the file of the last run, so it misses a value that is still being typed. This one
is an ordinary button. The run that it starts has that value, makes the file, and presses a hidden download button.
"""

import secrets
from collections.abc import Callable
from typing import Literal

import streamlit as st

from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.errors import errors_shown

_PRESS = """<script>(() => {
  const until = Date.now() + 60000, timer = setInterval(() => {
    const button = document.querySelector(".st-key-KEY button:enabled");
    if (button || Date.now() > until) { clearInterval(timer); button?.click(); }
  }, 50);
})();</script>"""


def download(
    label: str, make: Callable[[], bytes], name: str, key: str, kind: Literal["primary", "secondary"] = "secondary"
) -> None:
    st.button(label, key=f"download/{key}", on_click=state.put, args=("download", key), type=kind)
    if state.get("download") == key:
        with errors_shown():
            try:
                data = make()
            except Exception:
                state.take("download")
                raise
            with st.container(key=(hidden := f"hidden-{secrets.token_hex(4)}")):
                st.download_button("File", data, name, on_click="ignore", key=f"{hidden}-file")
                st.html(_PRESS.replace("KEY", hidden), unsafe_allow_javascript=True)
            state.take("download")
