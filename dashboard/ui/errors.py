"""Shows errors calmly."""

import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from spanlife.core.common import InputError
from spanlife.dashboard.events import record_fault
from spanlife.dashboard.findings import escape
from spanlife.dashboard.ui import state

_FIELD = re.compile(r"(?:^|(?<=\. )|(?<=system, ))[a-z_][\w.\[\]]+(?=: | is missing)")


def _as_labelled(field: re.Match[str]) -> str:
    """`members[4].resistance` is “Strength”, entry 4."""
    label, entry = state.labels().get(re.sub(r"\[\d+\]", "", field[0])), re.search(r"\[(\d+)\]", field[0])
    return f"“{label}”" + (f" in entry {entry[1]}" if entry else "") if label else field[0]


def show_error(error: InputError) -> None:
    st.error(escape.markdown(_FIELD.sub(_as_labelled, str(error))))


@contextmanager
def errors_shown() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        show_error(error)
    except MemoryError as error:
        record_fault("out of memory", error)
        st.error("The server ran out of memory for this. Your work is still here. Try fewer rows, or try again later.")
    except Exception as error:
        reference = secrets.token_hex(4)
        record_fault(f"fault reference={reference}", error)
        st.error(
            "Spanlife could not finish this. Your files and settings are still here. "
            f"If it happens again, give reference {reference} to whoever runs this server."
        )
