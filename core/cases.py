"""What the case files of all analyses share."""

from collections.abc import Mapping
from typing import Any

from pydantic import model_validator

from spanlife.core.common import Settings

FROM_EXAMPLE = "from_example"
"""The table of a case that lists, by key, the values which came from an example."""


def _is_plain_list(values: Any) -> bool:
    """TOML's dates are refused, since a study could not save them."""
    return isinstance(values, list) and all(
        isinstance(each, str | int | float) or _is_plain_list(each) for each in values
    )


class Case(Settings):
    """It accepts the table `from_example`, which has no bearing on the numbers."""

    @model_validator(mode="before")
    @classmethod
    def _without_origins(cls, values: Any) -> Any:
        if not isinstance(values, Mapping) or FROM_EXAMPLE not in values:
            return values
        marks = values[FROM_EXAMPLE]
        if not isinstance(marks, Mapping) or not all(map(_is_plain_list, marks.values())):
            raise ValueError(f"{FROM_EXAMPLE} should be a table with a list of values for each key, or be left out")
        return {key: value for key, value in values.items() if key != FROM_EXAMPLE}
