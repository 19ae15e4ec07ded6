"""Runs a command with and without an option, and tells what the option did."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from spanlife.core.api import analyse
from spanlife.core.common import InputError
from spanlife.dashboard.commands.flags import Flag
from support.option_inputs import Input

Verdict = Literal["changed", "refused", "said", "ignored"]
_NO_RESULT = {"warnings", "doubts", "read_as", "skipped"}
_ECHOES = {"observed", "family", "seed", "stress", "confidence", "target_share", "target_year"}
"""Keys that repeat an option. They change with it even where nothing else does."""
_DIGITS = 9
"""Two routes to one answer differ by rounding."""


class Run(NamedTuple):
    result: Any
    """None for a refusal."""
    said_idle: frozenset[str] = frozenset()


def _result(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _result(value) for key, value in node.items() if key not in _NO_RESULT | _ECHOES}
    if isinstance(node, list):
        return [_result(value) for value in node]
    return f"{node:.{_DIGITS}g}" if isinstance(node, float) else node


def run(command: str, *files: Any, **options: Any) -> Run:
    try:
        found = analyse(command, *files, **options)
    except InputError:
        return Run(None)
    return Run(_result(found.values), frozenset(text for text in found.warnings if "no effect" in text))


def compare(before: Run, after: Run) -> Verdict:
    if after.result is None:
        return "refused"
    if after.result != before.result:
        return "changed"
    return "said" if after.said_idle - before.said_idle else "ignored"


def trial_value(flag: Flag, values: Mapping[str, Any]) -> Any:
    """None where neither the table nor the declaration gives one."""
    if flag.keyword in values:
        return values[flag.keyword]
    return True if flag.shape == "switch" else flag.choices[-1] if flag.choices else None


class Trials:
    """One command on one input. Each set of options is run once."""

    def __init__(self, command: str, source: Input, values: Mapping[str, Any]) -> None:
        self.command, self.source, self.values = command, source, values
        self._runs: dict[frozenset[str], Run] = {}

    def run(self, *keywords: str) -> Run:
        if (key := frozenset(keywords)) not in self._runs:
            options = {**self.source.given, **{keyword: self.values[keyword] for keyword in keywords}}
            self._runs[key] = run(self.command, *self.source.files, **options)
        return self._runs[key]

    def verdict(self, keyword: str, *beside: str) -> Verdict:
        return compare(self.run(*beside), self.run(keyword, *beside))
