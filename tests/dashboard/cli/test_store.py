import zipfile

import pytest

from spanlife.core.common import InputError
from spanlife.dashboard.cli.main import main
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.store import Store, digest

ANN, BOB = digest("ann"), digest("bob")


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path / "store")
    for owner, address in ((ANN, "ann@office.example"), (BOB, "bob@office.example")):
        store.note_account(owner, address)
        store.share(owner, store.save(owner, "North", Study({"ledger": Upload("a.csv", address.encode())})))
    return store


def run(*words):
    return main(["store", *map(str, words)])


def test_a_backup_restores_whole_and_overwrites_nothing(store, tmp_path):
    backup, restored = tmp_path / "backup.zip", Store(tmp_path / "new")
    assert [run("backup", store.folder, backup) for _ in range(2)] == [0, 2]
    assert [run("restore", folder, backup) for folder in (store.folder, restored.folder)] == [2, 0]
    assert restored.open_link(store.studies(BOB)[0].link).uploads["ledger"].data == b"bob@office.example"


def test_a_zip_that_is_no_backup_is_refused(tmp_path, capsys):
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as archive:
        archive.writestr("notes.txt", "")
    assert run("restore", tmp_path / "new", tmp_path / "other.zip") == 2
    assert "no backup" in capsys.readouterr().err


def test_a_leavers_work_and_links_go_only_when_that_is_confirmed(store, capsys):
    link = store.studies(ANN)[0].link
    assert run("remove", store.folder, "Ann@office.example") == 0
    assert store.open_link(link)
    assert run("remove", store.folder, ANN[:12], "--yes") == 0
    with pytest.raises(InputError, match="withdrawn"):
        store.open_link(link)
    capsys.readouterr()
    run("list", store.folder)
    assert [line.split()[-1] for line in capsys.readouterr().out.splitlines()[1:]] == ["bob@office.example"]
