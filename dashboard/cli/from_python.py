"""Runs a command from Python: keywords for its options, DataFrames for its files and tables."""

import argparse
import json
import os
from collections.abc import Iterator, Mapping
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from spanlife.core.common import InputError
from spanlife.core.reading.case_files import write_case
from spanlife.dashboard.cli.arguments import COMMANDS, add_common_options
from spanlife.dashboard.cli.commands import run
from spanlife.dashboard.commands.options import years
from spanlife.dashboard.study.contents import Upload


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message.replace("--", ""))


def _plain(value: Any) -> Any:
    """As it would be typed: NumPy's numbers and arrays as Python's, paths as text, and 2023.0 as 2023."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple | range):
        return [_plain(each) for each in value]
    if isinstance(value, pd.DataFrame | pd.Series):
        raise InputError("A case names its files. To use a DataFrame as its record or trucks, pass it after the case.")
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def answer(name: str, files: tuple[Any, ...], options: Mapping[str, Any]) -> dict[str, Any]:
    """The command's JSON."""
    if name not in COMMANDS:
        raise InputError(f"There is no analysis {name!r}. The analyses: {', '.join(COMMANDS)}.")
    command, parser, held = COMMANDS[name].load(), _Parser(allow_abbrev=False, add_help=False), dict[str, Upload]()
    add_common_options(parser)
    command.add_options(parser)
    actions = {flag[2:].replace("-", "_"): action for action in parser._actions for flag in action.option_strings}

    def word(value: Any) -> str:
        """A table or a case in memory gets a name that no file can have."""
        if isinstance(value, pd.DataFrame | pd.Series):
            has_index = any(value.index.names) or isinstance(value.index, pd.DatetimeIndex)
            upload = Upload("DataFrame", value.to_csv(index=has_index).encode())
        elif isinstance(value, Mapping):
            upload = Upload("case", write_case(_plain(value)))
        else:
            return str(_plain(value))
        held[key := f"\0{len(held)}"] = upload
        return key

    def words(key: str, value: Any) -> Iterator[str]:
        if key not in actions:
            raise InputError(f"{name} has no option {key!r}. Its options: {', '.join(actions)}.")
        value = list(value) if isinstance(value, np.ndarray | range) else value
        action, flag, is_list = actions[key], actions[key].option_strings[-1], isinstance(value, list | tuple)
        if isinstance(value, bool):
            yield from [flag] * value
        elif isinstance(value, Mapping):
            yield from (
                f"{flag}={part}={word(each)}"
                for part, own in value.items()
                for each in (own if isinstance(own, list | tuple) else [own])
            )
        elif is_list and action.nargs == "+":
            yield from (flag, *map(word, value))
        elif is_list and isinstance(action, argparse._AppendAction):
            yield from (f"{flag}={word(each)}" for each in value)
        elif value is not None:
            yield f"{flag}={('-' if action.type is years else ',').join(map(word, value if is_list else [value]))}"

    def restored(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return type(value)(map(restored, value))
        return held.get(value, value) if isinstance(value, str) else value

    files = tuple(each for file in files for each in (file if isinstance(file, list | tuple) else [file]))
    given = parser.parse_args(
        [*map(word, files), "--json", *(each for item in options.items() for each in words(*item))]
    )
    content: dict[str, Any] = json.loads(
        run(command, argparse.Namespace(**{key: restored(value) for key, value in vars(given).items()}))[0]
    )
    return content
