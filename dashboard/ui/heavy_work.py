"""Bounds the long computations that run at once, tells a user who must wait, and shows progress."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from spanlife.core.common import Progress

_PLACES = threading.BoundedSemaphore(max(int(os.environ.get("SPANLIFE_HEAVY_RUNS") or os.cpu_count() or 2), 1))
_QUIET_SECONDS = 0.4


@contextmanager
def in_turn(label: str) -> Iterator[Progress]:
    """Each update of the notice is also where Streamlit stops a run whose input has changed."""
    notice = st.empty()
    while not _PLACES.acquire(timeout=_QUIET_SECONDS):
        notice.info("The server is busy with other people's calculations. Yours starts as soon as one of them ends.")
    shown = time.monotonic()

    def progress(done: float) -> None:
        nonlocal shown
        if time.monotonic() - shown > _QUIET_SECONDS:
            notice.progress(min(max(done, 0.0), 1.0), f"{label}… Stop, at the top right, ends it.")
            shown = time.monotonic()

    try:
        yield progress
    finally:
        _PLACES.release()
        notice.empty()
