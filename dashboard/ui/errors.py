"""Shows errors calmly."""

import logging
import re
import secrets
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from spanlife.core.common import InputError
from spanlife.dashboard.findings import escape
from spanlife.dashboard.ui import state

_LOG = logging.getLogger("spanlife")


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
    except Exception as error:
        reference = secrets.token_hex(4)
        # The exception's message may quote a user's data, so only its type and its place are logged.
        _LOG.error(
            "%s, reference %s\n%s", type(error).__name__, reference, "".join(traceback.format_tb(error.__traceback__))
        )
        st.error(
            "Spanlife could not finish this. Your files and settings are still here. "
            f"If it happens again, give reference {reference} to whoever runs this server."
        )
