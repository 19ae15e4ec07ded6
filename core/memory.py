"""The memory that files may take while they are read. All the readings in a process share one budget.

A reader claims what it will need as soon as it knows a file's unpacked size or its shape, and before it takes it.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache

from spanlife.core.common import InputError
from spanlife.core.host import host_setting

_MEGABYTE, _WAIT_SECONDS = 2**20, 0.4
# A file that needs less than this share of the budget never waits behind large ones.
_SMALL = 0.02


@cache
def budget() -> float:
    """In bytes."""
    return host_setting("SPANLIFE_MEMORY_MB") * _MEGABYTE


@dataclass(eq=False)
class _Reading:
    needs: dict[str, float] = field(default_factory=dict)


_granted: dict[_Reading, float] = {}
_changed = threading.Condition()
_current: ContextVar[_Reading | None] = ContextVar("reading", default=None)
_on_waiting: ContextVar[Callable[[], None]] = ContextVar("on waiting", default=lambda: None)


@contextmanager
def while_waiting(tell: Callable[[], None]) -> Iterator[None]:
    """`tell` is called again and again while a reading waits for room. It may raise, to stop the wait."""
    token = _on_waiting.set(tell)
    try:
        yield
    finally:
        _on_waiting.reset(token)


def _release(own: _Reading) -> None:
    with _changed:
        _granted.pop(own, None)
        _changed.notify_all()


@contextmanager
def reading() -> Iterator[None]:
    """The claims within it are one file's. They add up, and hold until it ends."""
    if _current.get():
        yield
        return
    token = _current.set(own := _Reading())
    try:
        yield
    finally:
        _current.reset(token)
        _release(own)


def _is_granted(own: _Reading, size: float) -> bool:
    with _changed:
        if size + sum(held for other, held in _granted.items() if other is not own) <= budget():
            _granted[own] = size
            return True
        _release(own)  # two that both wait to grow must not block each other
        _changed.wait(_WAIT_SECONDS)
    return False


def claim(purpose: str, size: float) -> None:
    """So many bytes, in place of any smaller claim for the same purpose. Waits until they are free."""
    own = _current.get() or _Reading()
    if size <= own.needs.get(purpose, 0):
        return
    needs = own.needs | {purpose: size}
    if (total := sum(needs.values())) > budget():
        raise InputError(
            f"This is too large to read here: it would take at least {total / _MEGABYTE:,.0f} MB of memory, and "
            f"{budget() / _MEGABYTE:,.0f} MB are allowed (SPANLIFE_MEMORY_MB). Leave out the rows or columns that you "
            "do not need."
        )
    own.needs = needs
    while own is _current.get() and total > _SMALL * budget() and not _is_granted(own, total):
        _on_waiting.get()()
