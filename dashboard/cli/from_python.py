"""Runs an analysis from Python: keywords for its options, and DataFrames for its files."""

from collections.abc import Mapping, Sequence
from typing import Any

from spanlife.core.common import InputError
from spanlife.dashboard.cli.arguments import COMMANDS
from spanlife.dashboard.commands.run import bench_for, content_of
from spanlife.dashboard.commands.values import listed

_OF_EVERY_COMMAND = ("accept", "json", "strict")


def answer(name: str, files: Sequence[Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of the command's JSON."""
    if name not in COMMANDS:
        raise InputError(f"There is no analysis {name!r}. The analyses: {', '.join(COMMANDS)}.")
    command = COMMANDS[name]
    known = [*(flag.keyword for flag in command.load().FLAGS), *_OF_EVERY_COMMAND]
    for keyword in options:
        if keyword not in known:
            raise InputError(f"{name} has no option {keyword!r}. Its options: {', '.join(known)}.")
    return content_of(command, bench_for(command, [each for file in files for each in listed(file)], options))
