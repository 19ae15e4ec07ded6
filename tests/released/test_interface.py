"""What was released stays. Each release has its interface-VERSION.json, which is never made again."""

import json
from pathlib import Path

import pytest
from support import interface
from support.data import EXAMPLES

from spanlife.core import api
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.cli.arguments import parser
from spanlife.dashboard.contract import page_path

HERE = Path(__file__).parent
RELEASES = [json.loads(path.read_text(encoding="utf-8")) for path in sorted(HERE.glob("interface-*.json"))]


def released(part):
    return [
        entry for each in RELEASES for entry in (each[part].items() if isinstance(each[part], dict) else each[part])
    ]


def test_the_api_keeps_its_names():
    assert [name for name in released("names") if name not in api.__all__ or not hasattr(api, name)] == []


@pytest.mark.parametrize(("name", "released"), released("parameters"))
def test_a_released_call_still_binds(name, released):
    now = interface.parameters(interface.api_member(name))
    positional = [each for each in released if not each.startswith("*")]
    assert now[: len(positional)] == positional
    assert set(released) <= set(now)
    assert [each for each in now if each not in released and "=" not in each] == []


@pytest.mark.parametrize(("command", "released"), released("options"))
def test_a_command_keeps_its_options_and_their_choices(command, released):
    now = interface.options(parser(), command)
    assert [name for name, choices in released.items() if name not in now or set(choices) - set(now[name])] == []


@pytest.mark.parametrize(("command", "keys"), released("json"))
def test_a_command_keeps_its_json_keys(command, keys, monkeypatch, tmp_path):
    monkeypatch.chdir(EXAMPLES)
    words = [word.format(study=HERE / "study-format-1.zip", out=tmp_path / "report.html") for word in command.split()]
    assert set(keys) - interface.json_keys(words) == set()


@pytest.mark.parametrize("route", released("routes"))
def test_a_page_keeps_its_route(route):
    assert route in (*ANALYSES, "study")
    assert page_path(route).is_file()
