"""The only module that touches Streamlit's session state."""

from typing import Any

import streamlit as st

from spanlife.dashboard.heavy_work import in_turn
from spanlife.dashboard.study import Study
from spanlife.dashboard.workbench import Workbench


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


def get(key: str, default: Any = None) -> Any:
    return st.session_state.get(key, default)


def put(key: str, value: Any) -> None:
    st.session_state[key] = value


def take(key: str) -> Any:
    """A value left by a callback for the page to show once."""
    return st.session_state.pop(key, None)
