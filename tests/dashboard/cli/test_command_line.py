import json

import pytest
from support.data import EXAMPLES

from spanlife.assets import ASSETS
from spanlife.dashboard.cli.main import main


@pytest.fixture(autouse=True)
def _among_the_examples(monkeypatch):
    monkeypatch.chdir(EXAMPLES)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("survival missing.csv", "cannot be read"),
        ("survival simulated-weld-tests.csv", "No column was recognised"),
        ("survival simulated-bridges.csv --column built=nowhere", "no column named 'nowhere'"),
        ("survival simulated-bridges.csv --observed 2020-2010", "after its last"),
        ("survival niigata-steel.csv --curve weibull:-1,40", "shape"),
        ("depreciation simulated-plant.csv --curve L4-30 --year 2024", "L4 does not ship"),
        ("system niigata-steel.csv", "not valid TOML"),
        ("report niigata-steel.csv --out nowhere/report.html", "not a Spanlife study"),
    ],
)
def test_bad_input_exits_2_with_the_cause(command, cause, capsys):
    assert main(command.split()) == 2
    printed = capsys.readouterr()
    assert cause in printed.err
    assert not printed.out


@pytest.mark.parametrize(
    "command",
    [
        *(f"survival {name}" for name in ("ledger", "age-table", "lifetimes")),
        "curves plant-ledger",
        "curves life-table",
        "snp fatigue-tests",
    ],
)
def test_every_row_of_a_template_is_used(command, capsys):
    name, template = command.split()
    assert main([name, str(ASSETS / "templates" / f"{template}.csv"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["skipped"] == []
