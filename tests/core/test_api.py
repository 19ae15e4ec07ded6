import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from support.data import EXAMPLES
from support.fatigue import life_of

from spanlife.core import api
from spanlife.dashboard.cli.arguments import COMMANDS
from spanlife.dashboard.cli.main import main

TREATMENTS = (EXAMPLES / "../templates/treatments.csv").as_posix()
CALLS = {
    "survival": (
        "simulated-bridges.csv",
        {"observed": (2005, 2024), "group": "material"},
        "--observed 2005-2024 --group material",
        "groups.curve",
    ),
    "reasons": ("simulated-bridges.csv", {"column": {"reason": "reason"}}, "--column reason=reason", "reasons"),
    "risk": ("simulated-bridges.csv", {"factor": ["material", "cost"]}, "--factor material --factor cost", "ranked"),
    "condition": (
        "simulated-inspections.csv",
        {"grades": ["good", "fair", "poor"]},
        "--grades good,fair,poor",
        "forecast",
    ),
    "programme": (
        "simulated-inspections.csv",
        {"treatments": TREATMENTS, "budget": [2e6]},
        f"--treatments {TREATMENTS} --budget 2000000",
        "scenarios",
    ),
    "renewal": ("simulated-bridges.csv", {"horizon": 5}, "--horizon 5", "spending.years"),
    "curves": ("simulated-plant.csv", {"rank": "squares"}, "--rank squares", "accounts.life_table"),
    "depreciation": (
        "simulated-plant.csv",
        {"curve": "R3-40", "net_salvage": -0.1},
        "--curve R3-40 --net-salvage -0.1",
        "vintages",
    ),
    "snp": ("simulated-weld-tests.csv", {"stress": 150}, "--stress 150", "design.lives"),
    "describe": ("simulated-inspections.csv", {}, "", "columns"),
    "cycles": ("../templates/stress-history.csv", {}, "", "cycles"),
    "fatigue": ("girder-fatigue.toml", {"seed": 2}, "--seed 2", "read_as"),
    "system": ("three-members.toml", {"cov": 0.05, "members": True}, "--cov 0.05 --members", "members.results"),
}


@pytest.mark.parametrize("name", COMMANDS)
def test_every_analysis_takes_a_frame_or_a_dict_and_agrees_with_its_command(name, capsys):
    file, options, flags, table = CALLS[name]
    path = EXAMPLES / file
    result = api.analyse(
        name, pd.read_csv(path) if path.suffix == ".csv" else api.read_case(path.read_bytes()), **options
    )
    assert main([name, str(path), *flags.split(), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    file_names = dict.fromkeys(["read_as", "file", "files"])
    assert result.values | file_names == printed | file_names
    assert name == "fatigue" or len(result.tables[table])


def test_editions_from_frames_and_a_wrong_option():
    older = pd.DataFrame({"id": range(100, 140), "built": range(1940, 1980)})
    result = api.analyse("survival", edition={2010: older, 2020: older[older["id"] % 7 > 0]})
    assert result["removed"] == 5
    with pytest.raises(api.InputError, match="no option 'horizn'"):
        api.analyse("renewal", older, horizn=5)


def test_no_analysis_loads_streamlit_or_plotly():
    calls = [(name, file, options) for name, (file, options, *_) in CALLS.items()]
    script = (
        f"import sys; from spanlife.core import api\nfor n, f, o in {calls!r}: api.analyse(n, f, "
        "**o)\nprint(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", script], cwd=EXAMPLES, capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"streamlit", "plotly"} & set(loaded)


def test_values_come_as_a_notebook_has_them():
    frame = pd.read_csv(EXAMPLES / "simulated-bridges.csv").assign(zone=1.0)
    plain = api.analyse("survival", frame, as_of=2020)
    assert api.analyse("survival", [frame], as_of=np.float64(2020), where={"zone": 1})["weibull"] == plain["weibull"]


def test_a_series_of_stress_with_times_for_its_index():
    stress = pd.Series([0, 63] * 4 + [0], pd.date_range("2025-03-01", periods=9, freq="min"), name="Stress (MPa)")
    case = {"history": {"file": EXAMPLES}, "curve": {"slope": np.int64(3), "range_at_two_million": 80.0}}
    assert api.analyse("fatigue", case, stress)["life_years"]["rainflow"] == pytest.approx(life_of([63], [720]))
    with pytest.raises(api.InputError, match="pass it after the case"):
        api.analyse("fatigue", case | {"history": {"file": stress}})


def test_a_frame_keeps_its_types_and_is_never_written_out(monkeypatch):
    """As text, 1.125 beside 2.250 could be thousands."""
    monkeypatch.setattr(pd.DataFrame, "to_csv", pytest.fail)
    ages = np.round(np.random.default_rng(0).uniform(1, 9, 200), 3)
    frame = pd.DataFrame({"time": ages, "event": ages < 7, "seen": pd.Timestamp("2024-05-01"), "note": [None, 1] * 100})
    result = api.analyse("survival", frame, family="weibull")
    direct = api.fit_weibull(api.Lifetimes.exact(ages, ages < 7)).curve
    assert result["weibull"]["scale"] == pytest.approx(direct.scale, rel=1e-9)
    assert all(type(text) is str for text in result.warnings)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"horizon": 5000}, "--horizon: should be less than or equal to 300"),
        ({"observed": "200"}, "not a span of years"),
        ({"family": "normal"}, "--family: should be 'weibull'"),
        ({"column": ["built"]}, "NAME=VALUE"),
    ],
)
def test_a_value_is_held_to_its_declaration(options, words):
    with pytest.raises(api.InputError, match=words):
        api.analyse("renewal", EXAMPLES / "simulated-bridges.csv", **options)
