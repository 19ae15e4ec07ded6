"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest
from support.data import EXAMPLES

from spanlife.core import api
from spanlife.dashboard.cli.main import main

ROOT = Path(__file__).parents[1]
SCRIPTING = (ROOT / "docs" / "scripting.md").read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def _among_the_examples(monkeypatch):
    monkeypatch.chdir(EXAMPLES)


@pytest.mark.parametrize("command", re.findall(r"(?m)^spanlife (.*)", SCRIPTING))
def test_each_command_gives_an_answer(command, capsys):
    assert main(shlex.split(command)) == 0
    assert re.search(r"\d", capsys.readouterr().out)


def test_the_python_example_prints_what_its_comments_say(capsys):
    (code,) = re.findall(r"(?s)```python\n(.*?)```", SCRIPTING)
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", code)


def test_every_public_name_is_described():
    assert [name for name in api.__all__ if name not in SCRIPTING] == []


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / (name or page.name)
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
