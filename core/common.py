"""The few types that every analysis shares."""

from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, ValidationError

# NumPy's stubs give wrong element types for some calls (a weighted `bincount`), so these two speak only to the reader.
Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[np.bool_]

Z_95 = 1.959963984540054

Progress = Callable[[float], None]
"""Told the share of the work that is done. It may raise, to stop the work."""


def no_progress(done: float) -> None:
    """The progress callback of callers who do not watch."""


def plural(count: float, noun: str) -> str:
    """`1 row`, `1,200 rows`."""
    return f"{count:,.0f} {noun}{'' if round(count) == 1 else 's'}"


def three_figures(value: float) -> str:
    """`1,670`, and never `1.67e+03`."""
    return f"{float(f'{value:.3g}'):,.12g}"


def round_step(span: float, steps: int) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that covers `span` in at most `steps` steps."""
    power = 10.0 ** np.floor(np.log10(span / steps))
    return float(next(power * factor for factor in (1, 2, 5, 10) if power * factor * steps >= span))


class InputError(ValueError):
    """Input that cannot be used. The message is written for the user and names the cause."""


class Estimate(NamedTuple):
    """A value with the ends of its interval. An end that the data do not fix is 0 or infinite."""

    value: float
    low: float
    high: float


class Swing(NamedTuple):
    """The answer with one input lowered and raised, and the others as they are."""

    label: str
    change: str
    """In words, as in "± 10 %"."""
    lowered: float
    raised: float


class Settings(BaseModel):
    """Validated, immutable input. An unknown key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def parse(cls, values: object) -> Self:
        """Build from plain data, or raise an `InputError` that names each faulty field."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            # A list whose only entry is faulty is also reported as too short.
            found = [fault for fault in error.errors() if fault["type"] != "too_short"] or error.errors()
            faults = [describe_fault(fault) for fault in found]
            raise InputError(" ".join(list(dict.fromkeys(faults))[:5])) from None


def describe_fault(fault: Any, name: str = "") -> str:
    """One of pydantic's errors, as a sentence. `name` stands in for its place."""
    field = name or "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in fault["loc"]).lstrip(
        "."
    )
    if fault["type"] == "extra_forbidden":
        return f"{field} is not a known key; check its spelling."
    if fault["type"] == "missing":
        return f"{field} is missing."
    rule = fault["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if fault["type"] == "too_short":
        rule = "needs at least one entry"
    elif fault["type"] == "float_parsing":
        rule = "should be a number, with a point as its decimal mark"
    given = f" (given: {fault['input']!r:.40})" if isinstance(fault["input"], str | int | float) else ""
    return f"{field}: {rule}{given}." if field else f"{rule[0].upper()}{rule[1:]}."


BLANK_LABEL = "(blank)"
