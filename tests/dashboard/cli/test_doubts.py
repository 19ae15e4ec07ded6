import json

import numpy as np
import pytest
from support.data import to_csv, windowed_ledger

from spanlife.assets import ASSETS
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.cli.main import main
from spanlife.dashboard.report.contents import compile_report
from spanlife.dashboard.report.html import report_html
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.doubts import settle
from spanlife.dashboard.study.file import open_study, save_study
from spanlife.dashboard.study.workbench import Workbench

ROWS = [
    (b - 20, b, "" if np.isnan(r) else int(r), "AB"[b % 2])
    for b, r in zip(*windowed_ledger(np.random.default_rng(5)), strict=True)
]
IN_DOUBT = to_csv([("Built", "Erected", "Removed", "Zone"), *ROWS])


@pytest.fixture
def survival(tmp_path):
    (tmp_path / "ledger.csv").write_text(IN_DOUBT)
    return lambda *options: main(["survival", str(tmp_path / "ledger.csv"), *options])


def test_the_summary_has_doubts_first_then_the_answer_its_groups_and_its_columns(survival, capsys):
    assert survival("--group", "Zone") == 0
    printed = capsys.readouterr().out
    assert printed.startswith("Doubt: 'Built' was taken")
    order = ["--column built=Erected", "Provisional: Half", "Group A: half gone by", "Warning:", "built = 'Built': 19"]
    assert sorted(order, key=printed.index) == order


@pytest.mark.parametrize(("options", "status"), [("", 3), ("--column built=Erected", 0), ("--accept built-column", 0)])
def test_strict_exits_3_until_the_doubt_is_settled(survival, options, status, capsys):
    assert survival("--strict", "--json", *options.split()) == status
    result = json.loads(capsys.readouterr().out)
    assert len(result["doubts"]) == bool(status)
    assert set(result["doubts"]) <= set(result["warnings"])
    assert (result["read_as"][0]["file"], result["read_as"][0]["rows_used"]) == ("ledger.csv", len(ROWS))


@pytest.mark.parametrize(("choice", "recorded"), [(None, "Kept as read"), (0, "Use &#39;Erected&#39;")])
def test_a_settled_doubt_is_gone_is_saved_and_is_in_the_report_but_goes_with_its_file(choice, recorded):
    study = Study({"ledger": Upload("a.csv", IN_DOUBT.encode())}, {"report": {"survival": True}})
    page = report_html(compile_report(Workbench(study))).decode()
    assert "<b>Survival curves.</b>" in page.partition("What is in doubt")[2]
    (doubt,) = ANALYSES["survival"].findings(Workbench(study)).doubts
    settle(study, doubt, None if choice is None else doubt.choices[choice])
    study = open_study(save_study(study))
    report = compile_report(Workbench(study))
    assert report.chapters[0].findings.doubts == []
    assert recorded in report_html(report).decode()
    study.put("ledger", Upload("b.csv", IN_DOUBT.encode()))
    assert ANALYSES["survival"].findings(Workbench(study)).doubts


@pytest.mark.parametrize("name", ANALYSES)
def test_no_example_is_in_doubt(name):
    assert ANALYSES[name].findings(Workbench()).doubts == []


def test_a_refusal_names_the_transactions_that_were_left_out(tmp_path, capsys):
    (tmp_path / "books.csv").write_text("vintage,year,transaction,amount\n2010,2010,PIS,90\n2010,2015,retirement,9\n")
    assert main(["depreciation", str(tmp_path / "books.csv"), "--curve", "R3-20"]) == 2
    assert "The transaction 'PIS' is not understood" in capsys.readouterr().err


def test_the_printed_schedule_writes_sums_in_full(tmp_path, capsys):
    (tmp_path / "cost.csv").write_text("account,vintage,amount\nPoles,2000,1234567\nWire,2010,2000000\n")
    (tmp_path / "terms.csv").write_text("account,curve\nPoles,45-R2\nWire,50-R3\n")
    assert main(["depreciation", str(tmp_path / "cost.csv"), "--terms", str(tmp_path / "terms.csv")]) == 0
    assert "1,234,567" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["examples/niigata-steel.csv", "templates/lifetimes.csv"])
def test_the_chosen_family_leads_for_every_kind_of_life_data(name, capsys):
    assert main(["survival", str(ASSETS / name), "--family", "lognormal"]) == 0
    assert "by the Lognormal" in capsys.readouterr().out


def test_a_doubt_on_an_asset_ledger_given_as_plant_can_be_settled_there(tmp_path, capsys):
    rows = [(f"B{n}", built, removed) for n, (_, built, removed, _) in enumerate(ROWS)]
    text = to_csv([("id", "built", "removed"), *rows, *[row for row in rows if row[2]] * 2])
    bench = Workbench(Study({"plant": Upload("assets.csv", text.encode())}))
    (doubt,) = (each for each in ANALYSES["curves"].findings(bench).doubts if each.topic == "duplicates")
    settle(bench.study, doubt, doubt.choices[0])
    settled = ANALYSES["curves"].findings(bench)
    assert "duplicates" not in [each.topic for each in settled.doubts]
    assert "ledger" not in bench.study.settings
    (tmp_path / "assets.csv").write_text(text)
    main(["curves", str(tmp_path / "assets.csv"), doubt.choices[0].option])
    assert settled.headline in capsys.readouterr().out


@pytest.mark.parametrize("options", [[], ["--observed", "2001-2002"]])
def test_an_asset_ledgers_option_on_a_plant_ledger_is_not_dropped_in_silence(tmp_path, capsys, options):
    (tmp_path / "plant.csv").write_text(
        "vintage,year,transaction,amount\n2000,2000,addition,10\n2000,2003,retirement,1\n"
    )
    main(["curves", str(tmp_path / "plant.csv"), "--json", *options])
    assert any("have no effect" in each for each in json.loads(capsys.readouterr().out)["doubts"]) == bool(options)
