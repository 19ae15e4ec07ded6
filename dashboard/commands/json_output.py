"""Writes strict JSON, and the keys that every command has."""

import json
import math
import shlex
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from spanlife.core.reading.tables.row_log import Reading
from spanlife.core.remarks import Doubt, Remark, Skipped, doubts_in
from spanlife.dashboard.commands.values import plain

Json = dict[str, Any]


def dumps(content: Json) -> str:
    return json.dumps(strict(content), allow_nan=False)


def strict(value: Any) -> Any:
    """Whole numbers as integers, and null for what has no finite value."""
    if isinstance(value, dict):
        return {key: strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if isinstance(value, float | np.number):
        return plain(float(value)) if math.isfinite(value) else None
    return str(value) if isinstance(value, Remark) else value


def rows(**columns: Iterable[Any]) -> list[Json]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def remarks(warnings: Sequence[str], skipped: Sequence[Skipped]) -> Json:
    return {"warnings": list(warnings), "skipped": [{"row": entry.row, "reason": entry.reason} for entry in skipped]}


def with_options(doubt: Doubt) -> str:
    """For a script, which has no buttons."""
    options = [f"{choice.option} ({choice.label})" for choice in doubt.choices if choice.option]
    return f"{doubt} To settle it: {'; '.join([*options, f'--accept {shlex.quote(doubt.topic)}'])}."


def by_level(remarks: Sequence[str]) -> Json:
    """`warnings` holds every remark, doubts first, except those that `read_as` gives in full."""
    doubts, readings = doubts_in(remarks), [remark for remark in remarks if isinstance(remark, Reading)]
    return {
        "doubts": list(map(with_options, doubts)),
        "warnings": [
            *map(with_options, doubts),
            *(remark for remark in remarks if not isinstance(remark, Doubt | Reading)),
        ],
        "read_as": [vars(reading) | {"columns": [used._asdict() for used in reading.columns]} for reading in readings],
    }
