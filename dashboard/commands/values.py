"""The forms in which a value may come: typed on the command line, or as a notebook has it."""

import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from spanlife.core.common import InputError

_LARGEST_EXACT = 1e15
"""Floats hold every whole number up to here."""


def plain(value: Any) -> Any:
    """NumPy's numbers and arrays as Python's, paths as text, and 2023.0 as 2023."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple | range):
        return [plain(each) for each in value]
    if isinstance(value, float) and value.is_integer() and abs(value) < _LARGEST_EXACT:
        return int(value)
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def listed(value: Any, by_commas: bool = False) -> list[Any]:
    if isinstance(value, list | tuple):
        return list(value)
    return [part.strip() for part in value.split(",")] if by_commas and isinstance(value, str) else [value]


def pairs(value: Any) -> list[tuple[str, Any]]:
    """From a dict, in which a list repeats its name, or from texts of the form NAME=VALUE."""
    if isinstance(value, Mapping):
        return [(str(name), each) for name, own in value.items() for each in listed(own)]
    found = []
    for text in listed(value):
        name, equals, rest = str(text).partition("=")
        if not equals:
            raise InputError(f"{text!r} needs the form NAME=VALUE.")
        found.append((name, rest))
    return found


def span_of_years(value: Any) -> tuple[int, int]:
    text = "-".join(map(str, listed(plain(value))))
    if not (found := re.fullmatch(r"(\d{4})(?:[-–](\d{4}))?", text)):
        raise InputError(f"{text!r} is not a span of years such as 2014-2017.")
    return int(found[1]), int(found[2] or found[1])
