import pytest
from support.data import records, table, to_csv
from support.registers import ASSETS, median, settled


def test_what_is_dated_after_the_register_is_a_plan():
    known = [(b, r) for _, b, r in ASSETS if b <= 2019]
    plain = records(to_csv([("built", "removed"), *((b, r if r and r <= 2019 else "") for b, r in known)]))
    assert median(records(to_csv([("built", "removed"), *known]), as_of=2019)) == median(plain)


def test_removals_that_stop_early_are_a_doubt():
    rows = [(b, r if r and r < 2017 else "") for _, b, r in ASSETS]
    assert settled(table(to_csv([("built", "removed"), *rows])), "window-end").window.last == 2016


def test_a_removal_with_no_year_still_shows_how_long_the_register_ran():
    assert records("id,built,removed\nA,1950,1980\nB,1960,\nC,2000,unknown\n").window == (1980, 2000)


@pytest.mark.parametrize(("copies", "is_doubted"), [(1, True), (30, False)])
def test_a_register_in_which_little_happens_may_be_newer_than_its_last_event(copies, is_doubted):
    rows = [(1850 + n, 1895 + 3 * n if n % 3 == 0 else "") for n in range(36)] * copies
    found = records(to_csv([("built", "removed"), *rows]), this_year=2024)
    options = [doubt.choices[0].option for doubt in found.doubts if doubt.topic == "quiet-end"]
    assert options == ["--observed 1895-2024"] * is_doubted
