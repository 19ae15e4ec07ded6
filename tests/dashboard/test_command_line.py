import json

import pytest
from support.data import EXAMPLES

from spanlife.assets import ASSETS
from spanlife.dashboard.cli.main import main

# These keys are promised to users. A command may gain keys, never lose one.
COMMANDS = {
    "survival simulated-bridges.csv --observed 2005-2024 --group material --mixture": (
        "assets removed observed.first stock.built curve.kaplan_meier curve.remaining_rate paper_fit.shape "
        "weibull.log_likelihood weibull.intervals.median.low life_table.life_expectancy mixture groups.name "
        "groups.weibull.scale log_rank.p_value skipped"
    ),
    "reasons simulated-bridges.csv": "reasons.name reasons.count reasons.weibull.shape groups.mean_age skipped",
    "renewal simulated-bridges.csv --year 2024 --horizon 5 --curve R3-60": (
        "years.year years.low total.expected spending.level_budget skipped"
    ),
    "curves simulated-plant.csv": (
        "accounts.name accounts.life_table.percent_surviving accounts.weibull.shape accounts.iowa.average_life skipped"
    ),
    "depreciation simulated-plant.csv --curve R3-48 --year 2024 --account Mains": (
        "vintages.remaining_life theoretical_reserve accrual skipped"
    ),
    "snp simulated-weld-tests.csv --stress 150": (
        "tests runouts least_squares.log10_c konishi.lives.cycles censored.slope random_limit design skipped"
    ),
    "cycles ../templates/stress-history.csv": "cycles.range cycles.count unit skipped",
    "fatigue girder-fatigue.toml": (
        "peaks_per_day life_years.peaks_analytic life_years.peaks_simulated life_years.rainflow remaining_years"
    ),
    "system three-members.toml --cov 0.05 --seed 2": (
        "results.year results.probability results.cov results.reliability_index samples"
    ),
}


@pytest.fixture(autouse=True)
def _among_the_examples(monkeypatch):
    monkeypatch.chdir(EXAMPLES)


def has(node, path):
    node = node[0] if isinstance(node, list) else node
    return path[0] in node and (len(path) == 1 or has(node[path[0]], path[1:]))


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.split()[0])
def test_each_command_prints_strict_json_with_its_keys_or_a_summary(command, capsys):
    assert main([*command.split(), "--json"]) == 0
    result = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert [key for key in [*COMMANDS[command].split(), "warnings"] if not has(result, key.split("."))] == []
    assert main(command.split()) == 0
    assert any(map(str.isdigit, capsys.readouterr().out.splitlines()[0]))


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
