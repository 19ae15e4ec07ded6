from support.data import table, to_csv
from support.registers import ASSETS, GONE, RIGHT, STANDING, book, median, settled

from spanlife.core.reading.ledgers.kinds import read_records, records_from
from spanlife.core.reading.ledgers.records import RecordSettings


def test_the_standing_and_the_removed_are_joined_by_role_from_sheets_or_files():
    standing = [("Asset", "Installed"), *(each[:2] for each in STANDING)]
    gone = [("Abandoned", "No", "Date laid"), *((r, i, f"{b}-05-01") for i, b, r in GONE)]
    plans = [("Asset", "Installed"), ("P1", 2090)]
    found = read_records(table(book(["Old"], Old=standing * 3, Proposed=plans, Now=standing, Before=gone)))
    assert (median(found), found.doubts, found.readings[0].sheets) == (RIGHT, (), ("Now", "Before"))
    assert median(records_from([table(to_csv(standing)), table(to_csv(gone))], RecordSettings())) == RIGHT
    assert read_records(table(book(Now=standing, Before=gone), sheet="Now")).lifetimes.removed == 0


def test_a_row_among_the_removed_with_no_year_is_not_standing():
    source = book(
        Now=[("id", "built"), *(each[:2] for each in STANDING)], Gone=[("id", "built", "removed"), *GONE, ("X", 1950)]
    )
    (entry,) = read_records(table(source)).skipped
    assert (entry.place, entry.row, entry.cause) == ("Gone", len(GONE) + 2, "removed in an unknown year")


def test_a_list_of_all_assets_beside_a_list_of_the_removed_counts_none_twice():
    source = book(All=[("id", "built"), *(each[:2] for each in ASSETS)], Gone=[("id", "built", "removed"), *GONE])
    assert median(settled(table(source), "duplicates")) == RIGHT


def test_a_sheet_for_each_district_is_a_doubt():
    old, young = (
        [("id", "built", "removed"), *(each for each in ASSETS if (each[1] < 1960) == side)] for side in (True, False)
    )
    young += [(f"Y{n}", 1962, 2011 + n % 12) for n in range(80)]
    assert settled(table(book(North=old, South=young)), "sheets").lifetimes.assets == len(ASSETS) + 80


def test_a_sheet_with_the_same_unknown_headers_is_not_of_another_kind():
    header, columns = ("Nr", "Od", "Do"), {"built": "Od", "removed": "Do"}
    longer = [(name, built - 15, removed) for name, built, removed in ASSETS[:300]]
    found = read_records(table(book(A=[header, *ASSETS], B=[header, *longer]), columns=columns))
    assert "sheets" in [doubt.topic for doubt in found.doubts]
