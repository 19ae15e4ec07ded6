"""Shares the server's cores: a quick answer never waits, and long jobs take turns, give way and end in time."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from spanlife.core import memory
from spanlife.core.common import InputError, Progress
from spanlife.core.host import host_setting

_RUNS = max(int(host_setting("SPANLIFE_HEAVY_RUNS")), 1)
_PLACES = threading.BoundedSemaphore(_RUNS)
_LONGEST_MINUTES = host_setting("SPANLIFE_JOB_MINUTES")
_QUIET_SECONDS, _QUICK_SECONDS, _LONGEST_PAUSE, _FLOOR_SECONDS = 0.4, 1.5, 1.0, 0.5
_TURN_SECONDS = 0.15
_quick_runs: set[int] = set()
"""The threads that are drawing a page, and are not in a long job."""


class _Floor:
    """Python runs one thread at a time, and threads that interleave slow each other several times over. So quick runs
    go one after another. One that has held the floor for a while no longer keeps the others waiting."""

    def __init__(self) -> None:
        self._changed, self._queue, self._since = threading.Condition(), list[int](), 0.0

    def take(self) -> None:
        with self._changed:
            self._since = self._since if self._queue else time.monotonic()
            self._queue.append(me := threading.get_ident())
            while me in self._queue[1:]:
                if (left := self._since + _FLOOR_SECONDS - time.monotonic()) > 0:
                    self._changed.wait(left)
                else:
                    self.leave(self._queue[0])

    def take_turns(self) -> None:
        """A run that has had its turn goes to the back of the queue."""
        with self._changed:
            me = threading.get_ident()
            is_up = self._queue[:1] == [me] and time.monotonic() - self._since > _TURN_SECONDS
            if is_up and len(self._queue) > 1:
                self.leave(me)
                self.take()

    def leave(self, thread: int) -> None:
        with self._changed:
            if thread in self._queue:
                self._since = time.monotonic() if thread == self._queue[0] else self._since
                self._queue.remove(thread)
                self._changed.notify_all()


_FLOOR = _Floor()


@contextmanager
def drawing() -> Iterator[None]:
    _quick_runs.add(me := threading.get_ident())
    _FLOOR.take()
    try:
        yield
    finally:
        _FLOOR.leave(me)
        _quick_runs.discard(me)


@contextmanager
def in_turn(label: str) -> Iterator[Progress]:
    """Work needs a place only once it has proved long. A file waits until the memory that it needs is free.

    Each update of the notice is also where Streamlit stops a run whose input has changed.
    """
    notice, held, me = st.empty(), list[threading.BoundedSemaphore](), threading.get_ident()
    shown, started, was_quick = time.monotonic(), time.thread_time(), me in _quick_runs

    def step_aside() -> None:
        _quick_runs.discard(me)
        _FLOOR.leave(me)

    def wait_for(places: threading.BoundedSemaphore) -> None:
        step_aside()
        while not places.acquire(timeout=_QUIET_SECONDS):
            notice.info("The server is busy with other people's long calculations. Yours goes on as soon as one ends.")
        held.append(places)

    def waiting_for_memory() -> None:
        step_aside()
        notice.info("The server is reading other people's large files. Yours is read as soon as there is room.")

    def progress(done: float) -> None:
        nonlocal shown
        worked = time.thread_time() - started
        if worked > 60 * _LONGEST_MINUTES:
            raise InputError(
                f"This was stopped after {_LONGEST_MINUTES:g} minutes. Ask for less, or run it from the command line."
            )
        if worked > _QUICK_SECONDS and not held:
            wait_for(_PLACES)
        _FLOOR.take_turns()
        # Python runs one thread at a time, so a long job would slow every page beside it.
        until = time.monotonic() + _LONGEST_PAUSE
        while held and _quick_runs and time.monotonic() < until:
            time.sleep(0.02)
        if time.monotonic() - shown > _QUIET_SECONDS:
            notice.progress(min(max(done, 0.0), 1.0), f"{label}… Stop, at the top right, ends it.")
            shown = time.monotonic()

    try:
        with memory.while_waiting(waiting_for_memory):
            yield progress
    finally:
        for places in held:
            places.release()
        if was_quick:
            _quick_runs.add(me)
        notice.empty()
