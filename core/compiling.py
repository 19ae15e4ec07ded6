"""Compiles the few loops that NumPy cannot do quickly."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    try:
        return cast(Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # no folder to cache in, as under a read-only service
        return cast(Function, numba.njit(nogil=True)(function))
