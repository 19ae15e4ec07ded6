"""Two tabs of one user, on one server or on two, never lose each other's work."""

import numpy as np
import pytest

from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.history import History
from spanlife.dashboard.study.keeper import Keeper
from spanlife.dashboard.study.store import ConflictError, Store, digest
from spanlife.dashboard.study.tab import Tab

ANN = digest("ann")


@pytest.fixture(params=["one server", "two replicas"])
def tabs(request, tmp_path):
    keeper = Keeper(store=Store(tmp_path))
    first = Tab(keeper, ANN, Study({"ledger": Upload("north.csv", b"north")}))
    second = Tab(keeper if request.param == "one server" else Keeper(store=Store(tmp_path)), ANN)
    assert (first.sync(True), second.sync(True)) == ("current", "renewed")
    return first, second


def upload_south(tab):
    tab.study.put("ledger", Upload("south.csv", b"south"))
    assert tab.sync() == "current"


def test_a_tab_that_is_behind_keeps_what_it_shows_until_it_comes_to_a_page(tabs):
    first, second = tabs
    upload_south(second)
    assert (first.sync(), first.study.uploads["ledger"].name) == ("behind", "north.csv")
    assert (first.sync(may_follow=True), first.study.uploads["ledger"].name) == ("renewed", "south.csv")


def test_an_edit_in_a_stale_tab_erases_no_upload_and_is_not_lost_either(tabs):
    first, second = tabs
    upload_south(second)
    first.study.settings["renewal"] = {"horizon": 20}
    assert first.sync(may_follow=True) == "in conflict"
    store = first.keeper.store
    (aside,) = store.studies(ANN)
    assert store.open(ANN).uploads["ledger"].name == "south.csv"
    assert store.open(ANN, aside.id).settings == {"renewal": {"horizon": 20}}

    first.prevail()
    assert (first.sync(), second.sync()) == ("current", "behind")
    assert store.open(ANN).uploads["ledger"].name == "north.csv"
    assert store.holds(ANN, second.study)


def test_changes_to_different_pages_are_joined_and_looking_is_no_change(tabs):
    first, second = tabs
    second.study.settings["ran"] = {"risk": True}
    assert (second.sync(), first.sync()) == ("current", "current")
    first.study.settings["renewal"], second.study.settings["risk"] = {"horizon": 20}, {"horizon": 5}
    assert (first.sync(), second.sync()) == ("current", "renewed")
    assert first.keeper.latest(ANN).study.work[1] == {"renewal": {"horizon": 20}, "risk": {"horizon": 5}}


def test_the_store_refuses_a_write_that_names_an_older_version(tmp_path):
    store = Store(tmp_path)
    read = store.put_draft(ANN, Study({}, {"a": {"b": 1}}))
    store.put_draft(ANN, Study({}, {"a": {"b": 2}}), read)
    with pytest.raises(ConflictError):
        store.put_draft(ANN, Study({}, {"a": {"b": 3}}), read)


@pytest.mark.parametrize("seed", range(3))
def test_every_edit_is_in_the_draft_or_in_a_saved_study(tabs, seed):
    rng, store = np.random.default_rng(seed), tabs[0].keeper.store
    for edit in range(15):
        tab, section = tabs[rng.integers(2)], f"page {rng.integers(2)}"
        tab.study.settings.setdefault(section, {})[f"edit {edit}"] = 1
        if tab.sync() == "in conflict":
            (tab.prevail, tab.load_latest)[rng.integers(2)]()
            tab.sync()
    everything = "".join(path.read_text() for path in store.folder.rglob("*.json"))
    assert [edit for edit in range(15) if f'"edit {edit}"' not in everything] == []


def test_undo_takes_back_a_setting_a_replaced_file_and_an_opened_study():
    study, history, states = Study({"ledger": Upload("north.csv", b"north")}), History(), []
    for change in (
        lambda: study.settings.update(ledger={"first_year": 2005}),
        lambda: study.put("ledger", Upload("south.csv", b"south")),
        lambda: study.become(Study({}, {"report": {"title": "Opened"}})),
    ):
        history.note(study)
        states.append(study.copy().work)
        change()
        study.settings["ran"] = {"survival": True}
    for state in reversed(states):
        assert history.undo(study)
        assert study.work == state
    assert not history.undo(study)
