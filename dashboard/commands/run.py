"""Runs a command: its options go into a study, and the page's own analysis answers."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from spanlife.core.common import InputError
from spanlife.dashboard.commands.files import CASE, FILES
from spanlife.dashboard.commands.flags import checked, put_options
from spanlife.dashboard.commands.json_output import Json, by_level, strict, with_options
from spanlife.dashboard.commands.mapping import state_mapping
from spanlife.dashboard.commands.values import listed
from spanlife.dashboard.contract import Command
from spanlife.dashboard.study.doubts import accept, after_settling
from spanlife.dashboard.study.workbench import Workbench


def _positional(command: Command, files: Sequence[Any]) -> dict[str, Any]:
    if not files and command.takes != "files or editions":
        raise InputError(f"{command.name} needs {'a file' if command.takes == 'files' else 'a case'}.")
    if command.takes == "case" and len(files) > 1:
        raise InputError(f"{command.name} takes one case, and no other file.")
    return {CASE: files[0], FILES: files[1:]} if command.takes.startswith("case") else {FILES: files}


def bench_for(command: Command, files: Sequence[Any], values: Mapping[str, Any]) -> Workbench:
    """`values` are by keyword, as they were typed or given in Python."""
    module, bench = command.load(), Workbench()
    given = checked(module.FLAGS, values) | _positional(command, files)
    put_options(bench.study, module.FLAGS, given)
    module.fill(bench.study, given)
    state_mapping(bench, given)
    accept(bench.study, listed(values.get("accept") or []))
    return bench


@contextmanager
def refusals_explained(bench: Workbench) -> Iterator[None]:
    """A refusal keeps the doubts that were met on the way to it."""
    try:
        yield
    except InputError as error:
        doubts = [f"\nDoubt: {with_options(doubt)}" for doubt in bench.take_doubts()]
        raise InputError(f"{error}{''.join(doubts)}") from None


def content_of(command: Command, bench: Workbench) -> Json:
    with refusals_explained(bench):
        content = command.load().as_json(bench)
    plain: Json = strict(content | by_level(after_settling(bench.study, content["warnings"])))
    return plain
