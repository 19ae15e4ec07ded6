import os
import subprocess
import sys
import weakref
from pathlib import Path

import pandas as pd
import pytest

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.dashboard.analyses.fatigue import analysis as fatigue
from spanlife.dashboard.catalogue import forget_about
from spanlife.dashboard.findings.escape import csv_bytes
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.file import open_study, save_study
from spanlife.dashboard.study.keeper import Keeper
from spanlife.dashboard.study.store import Store, digest
from spanlife.dashboard.study.tab import Tab
from spanlife.dashboard.study.workbench import Workbench

ANN, BOB = digest("ann"), digest("bob")


def work(text="built\n1970\n", **settings):
    return Study({"ledger": Upload("ledger.csv", text.encode())}, settings)


def test_work_is_kept_for_its_time_and_within_the_budget():
    now = [0.0]
    keeper = Keeper(hours=1, megabytes=1, clock=lambda: now[0])
    for owner in (ANN, BOB):
        now[0] += 1
        keeper.write(owner, work(owner * 10_000), None)
    keeper.sweep()
    assert keeper.latest(BOB).study.uploads["ledger"].data.startswith(BOB.encode())
    assert keeper.latest(ANN) is None
    now[0] += 3601
    keeper.sweep()
    assert keeper.latest(BOB) is None


def test_a_draft_moves_between_replicas_and_reaches_nobody_else(tmp_path):
    first, second = (Keeper(store=Store(tmp_path)) for _ in range(2))
    for writer, reader, year in ((first, second, 2001), (second, first, 2002)):
        writer.write(ANN, work(ledger={"first_year": year}), writer.latest(ANN))
        assert reader.latest(ANN).study.settings == {"ledger": {"first_year": year}}
    assert first.latest(BOB) is None
    removed = weakref.ref(second.latest(ANN).study.uploads["ledger"])
    second.write(ANN, Study(), second.latest(ANN))
    assert removed() is None


def test_a_saved_study_keeps_its_versions_and_its_link_gives_the_shared_one(tmp_path):
    store = Store(tmp_path)
    saved = store.save(ANN, "../north", work())
    assert store.studies(BOB) == []
    for foreign in (saved, f"../../{ANN}/studies/{saved}"):
        with pytest.raises(InputError, match=r"no longer|no such"):
            store.open(BOB, foreign)
    link = store.share(ANN, saved)
    store.rename(ANN, saved, "South")
    assert store.save(ANN, "South", work("built\n1980\n")) == saved
    (listed,) = store.studies(ANN)
    for first in (store.open_link(link), store.open(ANN, saved, listed.earlier[0])):
        assert first.uploads["ledger"].data == b"built\n1970\n"
    assert store.share(ANN, saved) == link
    assert store.open_link(link).uploads["ledger"].data == b"built\n1980\n"
    store.withdraw(ANN, saved)
    with pytest.raises(InputError, match="withdrawn"):
        store.open_link(link)


def test_old_drafts_and_their_files_expire_but_saved_studies_stay(tmp_path):
    store = Store(tmp_path)
    saved = store.save(ANN, "Kept", work("kept"))
    store.put_draft(ANN, work("draft"))
    for path in tmp_path.rglob("*"):
        os.utime(path, (0, 0))
    store.sweep()
    assert store.draft_version(ANN) is None
    assert [path.read_bytes() for path in tmp_path.glob("users/*/files/*")] == [
        store.open(ANN, saved).uploads["ledger"].data
    ]


@pytest.mark.parametrize("writes", [0, 1], ids=["during the upload", "during the record"])
def test_a_server_killed_during_a_write_leaves_the_last_good_version(tmp_path, writes):
    Store(tmp_path).put_draft(ANN, work("old"))
    script = f"""
import os, pathlib, sys
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.store import Store
left = iter(range({writes}))
os.fsync = lambda handle: next(left, None) is None and (os.ftruncate(handle, 2), os._exit(9))
store = Store(pathlib.Path(sys.argv[1]))
store.put_draft("{ANN}", Study({{"ledger": Upload("new.csv", b"newer")}}), store.draft_version("{ANN}"))
"""
    assert subprocess.run([sys.executable, "-c", script, tmp_path]).returncode == 9
    assert Store(tmp_path).open(ANN).uploads["ledger"].data == b"old"


@pytest.mark.parametrize(
    ("source", "slot", "goes"), [("ledger", "ledger", True), ("plant", "plant", True), ("plant", "ledger", False)]
)
def test_settings_go_with_the_file_that_they_speak_of(source, slot, goes):
    study = work(
        curves={"source": source, "bands": {"cut_age": 9}, "gallery": "L"},
        depreciation={"accounts": {"all": {"book_reserve": 5}}, "procedure": "equal-life-group"},
        renewal={"curve": {"kind": "iowa"}, "horizon": 20},
    )
    forget_about(study, slot)
    assert set(study.settings["curves"]) == {"source", "gallery"} | (set() if goes else {"bands"})
    assert set(study.settings["depreciation"]) == {"procedure"} | (set() if goes else {"accounts"})
    assert set(study.settings["renewal"]) == {"horizon"} | (set() if slot == "ledger" else {"curve"})


def test_a_case_asks_for_the_file_that_it_names():
    case = {"history": {"file": "data\\line-B.csv", "hours": 1}, "curve": {"category": "EN1993-71"}}
    study = Study({"history": Upload("line-A.csv", b"stress\n0\n90\n0\n")}, {fatigue.SECTION: case})
    fatigue.await_files(study)
    with pytest.raises(InputError, match=r"line-B.csv.*but 'line-A.csv'"):
        fatigue.run(Workbench(study))
    study.uploads["history"].name = "line-B.csv"
    assert fatigue.run(Workbench(study)).assessment.case.history.hours == 1


def test_what_is_saved_opens_again_and_the_rest_is_refused_when_saved(monkeypatch):
    for name, size in (("FILE_BYTES", 3000), ("UNPACKED_BYTES", 3000), ("STUDY_BYTES", 12_000)):
        monkeypatch.setattr(limits, name, size)
    study = Study({f"edition-{number}": Upload("a.csv", b"1970\n" * 500) for number in range(4)})
    assert len(open_study(save_study(study)).uploads) == 4
    study.put("ledger", Upload("a.csv", b"1970\n" * 500))
    with pytest.raises(InputError, match="with all its files"):
        save_study(study)


def test_a_csv_keeps_every_digit_of_a_large_sum():
    assert "123456789012.34" in csv_bytes(pd.DataFrame({"cost": [123_456_789_012.34]})).decode()


def test_a_rename_that_another_process_blocks_is_tried_again(tmp_path, monkeypatch):
    replace, refusals = Path.replace, [PermissionError(), PermissionError()]

    def blocked(source, target):
        if refusals:
            raise refusals.pop()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", blocked)
    Store(tmp_path).put_draft(ANN, work("kept"))
    assert Store(tmp_path).open(ANN).uploads["ledger"].data == b"kept"


def test_a_store_that_fails_is_logged_once_and_written_when_it_is_back(tmp_path, caplog):
    (folder := tmp_path / "store").write_text("in the way")
    tab = Tab(keeper := Keeper(store=Store(folder)), ANN, work("Bridge of sighs"))
    assert (tab.sync(), tab.sync(), keeper.is_unwritten(ANN)) == ("current", "current", True)
    assert (caplog.text.count("store write failed"), "sighs" in caplog.text) == (1, False)
    folder.unlink()
    tab.sync()
    assert Store(folder).open(ANN).uploads["ledger"].data == b"Bridge of sighs"


def test_work_from_before_sign_in_is_handed_over_with_its_versions_and_its_link(tmp_path):
    store = Store(tmp_path)
    link = store.share(ANN, store.save(ANN, "North", work("first")))
    store.save(ANN, "North", work("second"))
    store.save(BOB, "North", work("his own"))
    store.hand_over(ANN, BOB)
    held = {store.open(BOB, each.id).uploads["ledger"].data for each in store.studies(BOB)}
    assert (held, store.studies(ANN)) == ({b"second", b"his own"}, [])
    assert store.open_link(link).uploads["ledger"].data == b"first"
