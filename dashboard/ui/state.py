"""The only module that touches Streamlit's session state."""

import math
import secrets
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from spanlife.dashboard.findings import escape
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.history import History
from spanlife.dashboard.study.mappings import family_of, remembered_for
from spanlife.dashboard.study.memory import release_memory
from spanlife.dashboard.study.workbench import Workbench
from spanlife.dashboard.ui.heavy_work import in_turn

SHOWN_FILE = "shown file"
"""The slot that Your data shows."""


def bench() -> Workbench:
    """The user's study, with this browser tab's results."""
    if "bench" not in st.session_state:
        st.session_state["bench"] = Workbench(heavy=in_turn)
    current: Workbench = st.session_state["bench"]
    return current


def study() -> Study:
    return bench().study


def attach(own: Study, forget: Callable[[Study, str], None]) -> None:
    """`forget` drops the settings that speak of a slot's file."""
    bench().study, st.session_state["forget"] = own, forget


def set_guard(guard: Callable[[], AbstractContextManager[None]]) -> None:
    """What must stand around a dialog or a tab that is drawn without its page."""
    st.session_state["guard"] = guard


@contextmanager
def whole_page() -> Iterator[None]:
    """Its mark is taken off with no call to Streamlit, which would refuse one while a run is being stopped."""
    marks = st.session_state.setdefault("drawing", [])
    marks.append(True)
    try:
        yield
    finally:
        marks.clear()


def is_drawn_alone() -> bool:
    return not st.session_state.get("drawing")


def part_of_the_page() -> AbstractContextManager[None]:
    guard: Callable[[], AbstractContextManager[None]] = st.session_state["guard"] if is_drawn_alone() else nullcontext
    return guard()


def forget_about(slot: str) -> None:
    st.session_state["forget"](study(), slot)


def history() -> History:
    kept: History = st.session_state.setdefault("history", History())
    return kept


def replace_file(slot: str, upload: Upload | None) -> None:
    forget_about(slot)
    study().put(slot, upload)
    renew_widgets()


def use_remembered(slot: str) -> bool:
    """Read the file as one with the same headers was read, and say so. Returns whether there was one."""
    upload = study().uploads.get(slot)
    saved = upload and remembered_for(study(), upload)
    if not saved or saved.family != family_of(slot):
        return False
    study().settings.pop(f"file:{slot}", None)
    saved.apply(study(), slot)
    st.toast(
        f"It has the headers of {escape.markdown(saved.file)}, and is read the same way. See Your data.",
        duration="long",
    )
    return True


def take_uploads(key: str) -> list[Upload]:
    """The study becomes each file's only holder, so that removing it there frees it."""
    given, context, uploads = st.session_state.get(key), get_script_run_ctx(), []
    for file in given if isinstance(given, list) else filter(None, [given]):
        with suppress(AttributeError):  # it is private; without it, Streamlit's copy goes with the session
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)  # type: ignore[union-attr]
        uploads.append(Upload(file.name, file.getvalue()))
        file.close()
        renew_widgets()
    return uploads


def take_upload(key: str) -> Upload | None:
    return next(iter(take_uploads(key)), None)


def open_study(opened: Study) -> None:
    """Undo brings back what it replaces."""
    study().become(opened)
    renew_widgets()
    release_memory()


def drop_work() -> None:
    """All that this tab holds of its owner's."""
    for key in ("bench", "tab", "history"):
        take(key)


def renew_widgets() -> None:
    """Uploaders and editors cannot be set from Python; under a new key they start afresh."""
    bench().forget()
    for stale in [key for key in st.session_state if str(key).startswith("editor/")]:
        del st.session_state[stale]
    st.session_state["generation"] = secrets.token_hex(4)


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
