import pytest
from support.data import EXAMPLES, FORMAT_1

from spanlife.dashboard import front_door as door
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.workbench import Workbench

TEMPLATES = EXAMPLES.parent / "templates"
FILES = {
    EXAMPLES / "simulated-bridges.csv": door.LEDGER,
    EXAMPLES / "niigata-steel.csv": door.LEDGER,
    EXAMPLES / "simulated-inspections.csv": door.INSPECTIONS,
    EXAMPLES / "simulated-plant.csv": door.PLANT,
    EXAMPLES / "simulated-weld-tests.csv": door.TESTS,
    EXAMPLES / "girder-fatigue.toml": door.FATIGUE_CASE,
    EXAMPLES / "three-members.toml": door.SYSTEM_CASE,
    TEMPLATES / "lifetimes.csv": door.LEDGER,
    TEMPLATES / "balances.csv": door.PLANT,
    TEMPLATES / "yearly-totals.csv": door.PLANT,
    TEMPLATES / "life-table.csv": door.LIFE_TABLE,
    TEMPLATES / "stress-history.csv": door.RECORD,
    TEMPLATES / "influence-line.csv": door.LINE,
    TEMPLATES / "truck-records.csv": door.TRUCKS,
}


def upload_of(path):
    return Upload(path.name, path.read_bytes())


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_dropped_file_is_recognised_and_its_page_answers_from_it(path):
    kind = door.recognise(upload_of(path))
    assert kind == FILES[path]
    door.take(study := Study(), kind, upload_of(path))
    assert ANALYSES[kind.pages[0]].findings(Workbench(study)).example is None


def test_the_other_kinds_and_a_table_that_could_be_anything():
    paths = FORMAT_1, TEMPLATES / "range-histogram.csv", TEMPLATES / "depreciation-terms.csv"
    assert [door.recognise(upload_of(path)) for path in paths] == [door.STUDY, door.RECORD, door.TERMS]
    assert door.recognise(Upload("a.csv", b"colour,taste\nred,sweet\ngreen,sour\n")) is None


def test_files_named_for_different_years_are_editions():
    door.take(study := Study(), door.LEDGER, Upload("bridges-2010.csv", b""))
    assert door.in_the_way(study, door.INSPECTIONS) == "'bridges-2010.csv'"
    door.join(study, door.LEDGER, Upload("bridges-2020.csv", b""))
    assert study.settings["editions"] == {"ledger": 2010, "edition-1": 2020}


@pytest.mark.parametrize("order", [1, -1])
def test_a_life_table_and_its_balances_make_a_schedule(order):
    first, second = [upload_of(TEMPLATES / name) for name in ("life-table.csv", "balances.csv")][::order]
    door.take(study := Study(), door.recognise(first), first)
    page = door.join(study, door.recognise(second), second).pages[0]
    assert "plant costing 975,000" in ANALYSES[page].findings(Workbench(study)).headline


def test_an_inventory_is_offered_risks_only_with_a_second_edition():
    first, second = (Upload(f"bridges-{year}.csv", b"id,built\nA,1970\nB,1985\n") for year in (2010, 2020))
    door.take(study := Study(), kind := door.recognise(first), first)
    assert ("risk" in kind.pages, "risk" in door.join(study, kind, second).pages) == (False, True)
