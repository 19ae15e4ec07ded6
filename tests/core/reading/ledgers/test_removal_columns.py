"""Where a register keeps its removals, and what only looks like them."""

import numpy as np
import pytest
from support.data import records, table, to_csv
from support.registers import ASSETS, GONE, RIGHT, STANDING, book, median, settled

from spanlife.core.reading.ledgers.kinds import read_records, records_from
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.core.reading.tables.content import holds_dates


@pytest.mark.parametrize("none", ["", "-", 0])
def test_a_column_for_each_way_to_go_is_a_doubt(none):
    rows = [(name, built, gone if built % 2 else none, "" if built % 2 else gone) for name, built, gone in ASSETS]
    assert median(settled(table(to_csv([("id", "built", "Demolished", "Replaced"), *rows])), "other-ends")) == RIGHT


@pytest.mark.parametrize("header", ["In service since", "Handover"])
def test_a_later_start_beside_the_year_of_construction_is_a_doubt(header):
    rows = [(name, built - 6, built, gone) for name, built, gone in ASSETS]
    source = table(to_csv([("id", "Construction year", header, "removed"), *rows]))
    assert median(settled(source, "built-column")) == RIGHT


def test_a_register_takes_its_removals_from_a_list_of_ids():
    register = to_csv([("id", "built"), *(each[:2] for each in ASSETS)])

    def with_list(*more):
        listed = to_csv([("Year removed", "ID"), *((gone, name) for name, _, gone in GONE), *more])
        return records_from([table(listed), table(register)], RecordSettings())

    assert (median(with_list()), with_list().doubts) == (RIGHT, ())
    assert [doubt.topic for doubt in with_list((2015, "X1")).doubts] == ["unmatched-removals"]


def test_a_sheet_that_repeats_some_assets_is_no_rival():
    header = ("id", "built", "removed")
    found = read_records(table(book(All=[header, *ASSETS], Retired=[header, *GONE])))
    assert (median(found), found.doubts) == (RIGHT, ())


def test_dates_in_seconds_since_1970():
    def seconds(year):
        return np.datetime64(f"{year}-06-01", "s").astype(int) if year else ""

    rows = [(name, seconds(built), seconds(gone)) for name, built, gone in ASSETS]
    assert median(records(to_csv([("id", "built", "removed"), *rows]))) == RIGHT


def test_two_survivors_do_not_make_a_list_of_failures_a_ledger():
    rows = [(*each, "Collapsed") for each in 3 * GONE] + [(*each, "Open") for each in STANDING[:2]]
    found = records(to_csv([("name", "built", "removed", "status"), *rows]))
    assert "no-survivors" in [doubt.topic for doubt in found.doubts]


def test_a_column_of_short_lives_is_still_offered():
    rows = [(2000 + n % 15, 2000 + n % 15 + (n % 2, 1, 4, 7)[n % 4] if n % 5 else "") for n in range(200)]
    assert [doubt.topic for doubt in records(to_csv([("built", "decay"), *rows])).doubts] == ["removed-column"]


def test_open_records_that_end_on_many_days_of_the_last_year():
    rows = [(name, built, gone or f"2025-03-{1 + built % 20:02}") for name, built, gone in ASSETS]
    assert median(settled(table(to_csv([("id", "built", "removed"), *rows])), "last-year")) == RIGHT


def test_a_second_closure_of_some_assets_is_a_doubt():
    rows = [
        (name, built, built + 1, gone) if gone and built % 2 else (name, built, gone, "")
        for name, built, gone in ASSETS
    ]
    assert (
        median(settled(table(to_csv([("id", "built", "Year closed", "Closed again"), *rows])), "removed-column"))
        == RIGHT
    )


def test_work_on_some_standing_assets_is_no_removal():
    rows = [(name, built, gone, 2024 if not gone and built % 2 else "") for name, built, gone in ASSETS]
    assert not records(to_csv([("id", "built", "removed", "Year widened"), *rows])).doubts


def test_lists_of_removals_match_by_name_before_row_number_and_under_a_filter():
    register = [("No", "Name", "built", "Zone"), *((n, name, built, "A") for n, (name, built, _) in enumerate(ASSETS))]
    first, second = (
        [("No", "Name", "Retired"), *((n, name, gone) for n, (name, _, gone) in enumerate(part))]
        for part in (GONE[::2], GONE[1::2])
    )
    found = read_records(table(book(Register=register, Early=first, Late=second), where={"Zone": ("A",)}))
    assert (median(found), found.doubts) == (RIGHT, ())


def test_the_removal_of_something_else_is_not_joined():
    sheets = {
        "Register": [("id", "built"), *(each[:2] for each in ASSETS)],
        "Works": [("id", "Asbestos removal date"), ("B1", 2024)],
    }
    assert read_records(table(book(**sheets))).lifetimes.removed == 0


def test_an_owner_named_total_and_ids_like_era_years():
    rows = [("Total Energy", f"M{n + 1}", built, gone, *[""] * 6) for n, (_, built, gone) in enumerate(ASSETS[:40])]
    found = records(to_csv([("owner", "site", "built", "removed", *"abcdef"), *rows]))
    assert (found.lifetimes.assets, holds_dates(found.table, "site")) == (40, False)


def test_two_ends_that_agree_where_both_are_given_are_a_doubt():
    rows = [(name, built, gone if built % 3 else "", gone if built % 3 != 1 else "") for name, built, gone in ASSETS]
    assert median(settled(table(to_csv([("id", "built", "Demolished", "Retired"), *rows])), "other-ends")) == RIGHT


def test_a_fate_written_with_its_year_dates_the_removal():
    rows = [(name, built, f"Demolished in {gone}" if gone else "In service") for name, built, gone in ASSETS]
    assert median(records(to_csv([("id", "built", "Status"), *rows]))) == RIGHT
    told = [
        (name, built, f"Demolished in {gone} for the {built % 90}th line" if gone else "")
        for name, built, gone in ASSETS
    ]
    assert median(settled(table(to_csv([("id", "built", "Story"), *told])), "removed-column")) == RIGHT


@pytest.mark.parametrize("remark", ["Saved from demolition in 2016", "Demolition proposed 2016"])
def test_a_remark_that_only_speaks_of_removal_dates_none(remark):
    fates = [f"Demolished {gone}" if gone else remark if built % 4 == 0 else "In use" for _, built, gone in ASSETS]
    found = records(to_csv([("built", "Status"), *zip([built for _, built, _ in ASSETS], fates, strict=True)]))
    assert found.lifetimes.removed == len(GONE)
    assert "lost-removals" in [doubt.topic for doubt in found.doubts]


@pytest.mark.parametrize("header", ["Weekend", "Bus stop", "Dead end"])
def test_a_flag_that_only_hints_at_an_end_is_no_status(header):
    found = records(to_csv([("id", "built", "removed", header), *((*each, each[1] % 2) for each in ASSETS)]))
    assert (median(found), list(found.doubts)) == (RIGHT, [])


def test_a_placeholder_that_the_header_calls_unknown_is_a_doubt():
    source = table("id,built,Year removed (9999 if unknown)\nA,1960,\nB,1970,2001\nC,1965,9999\nD,1980,\n")
    assert [entry.row for entry in settled(source, "placeholder-year").skipped] == [4]


def test_later_years_in_another_column_offer_a_later_end_of_the_window():
    end = int(max(gone for *_, gone in GONE)) - 8
    rows = [
        (name, built, gone if gone and gone <= end else "", end + 8) for name, built, gone in ASSETS if built <= end
    ]
    assert (
        settled(table(to_csv([("id", "built", "removed", "inspected"), *rows])), "later-years").window.last == end + 8
    )


def test_a_sheet_of_removals_is_joined_or_doubted_whatever_its_year_built_is_called():
    standing = [("id", "built"), *(each[:2] for each in STANDING)]
    found = read_records(table(book(Stock=standing, Gone=[("id", "Anno", "removed"), *GONE])))
    assert median(found) == RIGHT
    found = read_records(table(book(Stock=standing, Gone=[("id", "removed"), *(each[::2] for each in GONE)])))
    assert "unread-removals" in [doubt.topic for doubt in found.doubts]
