"""Shares the server's cores: a quick answer never waits, and long jobs take turns, give way and end in time."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from spanlife.core.common import InputError, Progress
from spanlife.dashboard.study.keeper import number_from_environment
from spanlife.dashboard.study.workbench import LARGE_FILE

_RUNS = max(int(number_from_environment("SPANLIFE_HEAVY_RUNS", os.cpu_count() or 2)), 1)
_PLACES, _READERS = threading.BoundedSemaphore(_RUNS), threading.BoundedSemaphore(_RUNS)
_LONGEST_MINUTES = number_from_environment("SPANLIFE_JOB_MINUTES", 10)
_QUIET_SECONDS, _QUICK_SECONDS, _LONGEST_PAUSE = 0.4, 1.5, 1.0
_quick_runs: set[int] = set()
"""The threads that are drawing a page, and are not in a long job."""


@contextmanager
def drawing() -> Iterator[None]:
    _quick_runs.add(threading.get_ident())
    try:
        yield
    finally:
        _quick_runs.discard(threading.get_ident())


@contextmanager
def in_turn(label: str) -> Iterator[Progress]:
    """Work needs a place only once it has proved long. A large file needs one at once, since it takes the memory.

    Each update of the notice is also where Streamlit stops a run whose input has changed.
    """
    notice, held, me = st.empty(), list[threading.BoundedSemaphore](), threading.get_ident()
    shown, started, was_quick = time.monotonic(), time.thread_time(), me in _quick_runs

    def wait_for(places: threading.BoundedSemaphore) -> None:
        _quick_runs.discard(me)
        while not places.acquire(timeout=_QUIET_SECONDS):
            notice.info("The server is busy with other people's long calculations. Yours goes on as soon as one ends.")
        held.append(places)

    def progress(done: float) -> None:
        nonlocal shown
        worked = time.thread_time() - started
        if worked > 60 * _LONGEST_MINUTES:
            raise InputError(
                f"This was stopped after {_LONGEST_MINUTES:g} minutes. Ask for less, or run it from the command line."
            )
        if worked > _QUICK_SECONDS and not held:
            wait_for(_PLACES)
        # Python runs one thread at a time, so a long job would slow every page beside it.
        until = time.monotonic() + _LONGEST_PAUSE
        while held and _quick_runs and time.monotonic() < until:
            time.sleep(0.02)
        if time.monotonic() - shown > _QUIET_SECONDS:
            notice.progress(min(max(done, 0.0), 1.0), f"{label}… Stop, at the top right, ends it.")
            shown = time.monotonic()

    try:
        if label == LARGE_FILE:
            wait_for(_READERS)
        yield progress
    finally:
        for places in held:
            places.release()
        if was_quick:
            _quick_runs.add(me)
        notice.empty()
