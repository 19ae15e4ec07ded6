"""Describes what programs can rely on, in the form of tests/released/interface-VERSION.json."""

import argparse
import contextlib
import inspect
import io
import json

import pytest

from spanlife.core import api
from spanlife.dashboard.cli.main import main


def parameters(function):
    """Each as `name` or `name=default`, with `*` before a keyword-only one."""
    if hasattr(function, "model_rebuild"):  # settings build their signature when first used
        function.model_rebuild()
    described = []
    for each in inspect.signature(function).parameters.values():
        default = getattr(each.default, "__name__", repr(each.default))
        described.append(
            "*" * (each.kind is each.KEYWORD_ONLY) + each.name + f"={default}" * (each.default is not each.empty)
        )
    return described


def api_member(path):
    member = api
    for name in path.split("."):
        member = getattr(member, name)
    return member


def key_paths(node, prefix=""):
    if isinstance(node, list):
        return {path for item in node for path in key_paths(item, prefix)}
    if isinstance(node, dict):
        return {path for key, item in node.items() for path in (prefix + key, *key_paths(item, f"{prefix}{key}."))}
    return set()


def json_keys(words):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main([*words, "--json"]) == 0
    return key_paths(json.loads(printed.getvalue(), parse_constant=pytest.fail))


def options(parser, command):
    """Flags and positional arguments, each with the choices that it takes."""
    if command:
        (commands,) = (action for action in parser._actions if isinstance(action, argparse._SubParsersAction))
        parser = commands.choices[command]
        with contextlib.redirect_stdout(io.StringIO()), contextlib.suppress(SystemExit):
            parser.parse_args(["--help"])  # a command loads its options when it is first asked
    return {
        name: [str(choice) for choice in action.choices or ()]
        for action in parser._actions
        for name in action.option_strings or [action.metavar]
    }
