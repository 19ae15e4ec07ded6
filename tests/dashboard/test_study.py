import io
import json
import random
import zipfile
from pathlib import Path

import pytest

from spanlife.core.common import InputError
from spanlife.core.tables import limits
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.cli.main import main
from spanlife.dashboard.report.contents import compile_report
from spanlife.dashboard.study import Study
from spanlife.dashboard.study_file import open_study, save_study
from spanlife.dashboard.workbench import Workbench

# Never make this file again: it stands for the studies that users saved in format 1.
FORMAT_1 = Path(__file__).with_name("study-format-1.zip")
FORMAT_1_FINDINGS = {
    "survival": "gone by 52.6 years; 95 % interval 48.6 to 56.3",
    "reasons": "71 of the 142 removals",
    "renewal": "194 replacements from 2025 to 2054",
    "curves": "“Meters” is L1.5, with an average life of 19.0",
    "snp": "97.5 % of such details last 270,000 cycles",
    "fatigue": "43.6 years",
    "system": "by year 75 is 4.",
}


def edited(change):
    file = io.BytesIO()
    with zipfile.ZipFile(FORMAT_1) as source, zipfile.ZipFile(file, "w") as target:
        members = {name: source.read(name) for name in source.namelist()}
        manifest = json.loads(members["study.json"])
        change(manifest, members)
        for name, data in (members | {"study.json": json.dumps(manifest)}).items():
            target.writestr(name, data)
    return file.getvalue()


@pytest.mark.parametrize("name", FORMAT_1_FINDINGS)
def test_a_study_in_format_1_opens_with_its_numbers(name):
    assert FORMAT_1_FINDINGS[name] in ANALYSES[name].findings(Workbench(open_study(FORMAT_1.read_bytes()))).headline


def test_saving_and_opening_loses_nothing():
    study = open_study(FORMAT_1.read_bytes())
    again = open_study(save_study(study))
    assert again.settings == study.settings
    assert [(each.name, each.data) for each in again.uploads.values()] == [
        (each.name, each.data) for each in study.uploads.values()
    ]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda manifest, _: manifest.update(format=2), "newer Spanlife"),
        (lambda manifest, _: manifest.update(settings=[]), "damaged: settings"),
        (lambda _, members: members.pop("files/tests/tests.csv"), "missing"),
        (lambda _, members: members.update({"files/tests/tests.csv": b"x"}), "checksum"),
    ],
)
def test_a_damaged_or_newer_study_gets_a_clear_message(change, message):
    with pytest.raises(InputError, match=message):
        open_study(edited(change))


def test_an_oversized_study_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 20_000)
    with pytest.raises(InputError, match="larger than the limit"):
        open_study(FORMAT_1.read_bytes())


def test_a_flipped_byte_is_refused_or_harmless():
    whole, pick, refused = FORMAT_1.read_bytes(), random.Random(0), 0
    for _ in range(300):
        data = bytearray(whole)
        data[pick.randrange(-700, 700)] ^= 1 << pick.randrange(8)
        try:
            assert open_study(bytes(data)).settings == open_study(whole).settings
        except InputError:
            refused += 1
    assert refused > 100


def test_a_report_holds_only_what_was_run_or_added():
    study = Study(settings={"ran": {"survival": False, "snp": True}, "report": {"snp": False, "reasons": True}})
    assert [chapter.title for chapter in compile_report(Workbench(study)).chapters] == ["Removal reasons"]
    with pytest.raises(InputError, match="nothing to report"):
        compile_report(Workbench())


def test_the_command_makes_the_report(tmp_path):
    assert main(["report", str(FORMAT_1), "--out", str(tmp_path / "report.html")]) == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    checksum = open_study(FORMAT_1.read_bytes()).uploads["ledger"].checksum
    assert all(
        text in page for text in (*FORMAT_1_FINDINGS.values(), checksum, "removed before the window", "accuracy.seed")
    )
