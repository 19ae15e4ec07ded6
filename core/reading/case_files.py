"""Reads and writes the TOML of fatigue and system cases."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

import tomli_w

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats.encodings import detect_encoding


def read_case(data: bytes) -> dict[str, Any]:
    """The case as plain data, however an editor saved it."""
    limits.check_size(len(data), limits.MEGABYTE, "The case file")
    text = data.decode(detect_encoding(data, None)[0], "replace").removeprefix("\ufeff")
    text = re.sub(r"(?m)^```\w*$", "", re.sub(r"\r\n?", "\n", text).replace("\xa0", " "))
    try:
        case = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The case file is not valid TOML: {error}.") from None
    if not case:
        raise InputError("The case file is empty.")
    return case


def write_case(case: Mapping[str, Any]) -> bytes:
    return tomli_w.dumps(case).encode()
