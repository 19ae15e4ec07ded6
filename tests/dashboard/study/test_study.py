import io
import json
import random
import zipfile

import pytest
from support.data import FORMAT_1

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.dashboard.report.contents import compile_report
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.file import open_study, save_study
from spanlife.dashboard.study.workbench import Workbench


def edited(change):
    file = io.BytesIO()
    with zipfile.ZipFile(FORMAT_1) as source, zipfile.ZipFile(file, "w") as target:
        members = {name: source.read(name) for name in source.namelist()}
        manifest = json.loads(members["study.json"])
        change(manifest, members)
        for name, data in (members | {"study.json": json.dumps(manifest)}).items():
            target.writestr(name, data)
    return file.getvalue()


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
        (lambda manifest, _: manifest.update(format=99), "newer Spanlife"),
        (lambda manifest, _: manifest.update(settings=[]), "damaged: settings"),
        (lambda _, members: members.pop("files/tests/tests.csv"), "missing"),
        (lambda _, members: members.update({"files/tests/tests.csv": b"x"}), "checksum"),
    ],
)
def test_a_damaged_or_newer_study_gets_a_clear_message(change, message):
    with pytest.raises(InputError, match=message):
        open_study(edited(change))


def test_an_oversized_study_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "STUDY_BYTES", 20_000)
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
