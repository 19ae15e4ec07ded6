"""The only module that touches Streamlit's session state."""

import math
from collections import Counter
from typing import Any

import streamlit as st

from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench
from spanlife.dashboard.ui.heavy_work import in_turn


def bench() -> Workbench:
    """This browser tab's study and results. Nothing in it is shared or written to disk."""
    if "bench" not in st.session_state:
        st.session_state["bench"] = Workbench(heavy=in_turn)
    current: Workbench = st.session_state["bench"]
    return current


def study() -> Study:
    return bench().study


def open_study(opened: Study) -> None:
    bench().study = opened
    renew_widgets()


def renew_widgets() -> None:
    """Uploaders and editors cannot be set from Python; under a new key they start afresh."""
    bench().forget()
    st.session_state["generation"] = st.session_state.get("generation", 0) + 1


def fresh_key(name: str) -> str:
    return f"{name}#{st.session_state.get('generation', 0)}"


def key_showing(name: str, value: Any) -> str:
    """The key of a control that is set to this value.

    A value that the user did not enter gets a new key. Under the old one, a browser that had not caught up would
    send the old value back, and it would pass for the user's choice.
    """
    versions = st.session_state.setdefault("versions", Counter())
    shown = st.session_state.get(f"{name}#{versions[name]}", value)
    versions[name] += not (math.isclose(shown, value) if type(shown) is type(value) is float else shown == value)
    st.session_state[key := f"{name}#{versions[name]}"] = value
    return key


def labels() -> dict[str, str]:
    """What the page calls each setting, by its path, so that an error can use the same words."""
    known: dict[str, str] = st.session_state.setdefault("labels", {})
    return known


def get(key: str, default: Any = None) -> Any:
    return st.session_state.get(key, default)


def put(key: str, value: Any) -> None:
    st.session_state[key] = value


def take(key: str) -> Any:
    """A value left by a callback for the page to show once."""
    return st.session_state.pop(key, None)
