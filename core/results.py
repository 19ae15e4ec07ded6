"""An analysis's answer, for Python and notebooks."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd


def _rows(node: Any, path: str, owner: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each row of each list of objects, under its dotted path. A row of an inner list is marked with its owner's
    name."""
    if isinstance(node, dict):
        for key, value in node.items():
            yield from _rows(value, f"{path}.{key}".lstrip("."), owner)
    for row in node if isinstance(node, list) else ():
        if isinstance(row, dict):
            inner = {
                key: value
                for key, value in row.items()
                if isinstance(value, list) and value and isinstance(value[0], dict)
            }
            yield path, owner | {key: value for key, value in row.items() if key not in inner}
            yield from _rows(inner, path, {"of": row.get("name", row.get("file"))})


@dataclass(frozen=True)
class Result:
    values: dict[str, Any]
    """The keys of the command's JSON."""

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    @property
    def doubts(self) -> list[str]:
        return list(self.values["doubts"])

    @property
    def warnings(self) -> list[str]:
        return list(self.values["warnings"])

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        found: dict[str, list[dict[str, Any]]] = {}
        for path, row in _rows(self.values, "", {}):
            found.setdefault(path, []).append(row)
        return {path: pd.json_normalize(rows) for path, rows in found.items()}

    def __repr__(self) -> str:
        numbers = {key: value for key, value in self.values.items() if isinstance(value, int | float)}
        return "\n".join(
            [*(f"Doubt: {doubt}" for doubt in self.doubts), f"Result({numbers}, tables={list(self.tables)})"]
        )
