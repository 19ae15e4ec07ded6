"""Shows errors calmly."""

import logging
import secrets
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from spanlife.core.common import InputError
from spanlife.dashboard import escape

_LOG = logging.getLogger("spanlife")


@contextmanager
def errors_shown() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        st.error(escape.markdown(str(error)))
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
