import numpy as np
import pytest
from support.data import records, table, to_csv
from support.registers import (
    ASSETS,
    GONE,
    RIGHT,
    SMALL_ASSETS,
    SMALL_LEDGER,
    fitted_life,
    median,
    settled,
)

from spanlife.core.common import InputError
from spanlife.core.reading.ledgers.kinds import read_records

WITH_OTHER_COLUMNS = {
    "a flag beside the year": (("Year built", "Removed", "Year removed"), lambda b, r: (b, "Yes" if r else "No", r)),
    "a tick beside the year": (("架設年度", "撤去", "撤去年度"), lambda b, r: (b, "○" if r else "", r)),
    "a planned year": (("Built", "Replacement year", "Year demolished"), lambda b, r: (b, b + 75, r)),
    "age and remaining life": (("Built", "Age", "Remaining", "Removed"), lambda b, r: (b, 2024 - b, b - 1900, r)),
    "a null date": (("Install date", "Retirement date"), lambda b, r: (f"6/1/{b}", f"6/1/{r}" if r else "1/1/1900")),
    "a far date": (("Install date", "Date taken out of service"), lambda b, r: (b, r or "2999-12-31")),
}


@pytest.mark.parametrize("shape", WITH_OTHER_COLUMNS)
def test_other_columns_do_not_mislead(shape):
    header, row = WITH_OTHER_COLUMNS[shape]
    assert fitted_life(to_csv([header, *(row(*asset) for asset in SMALL_ASSETS)])) == fitted_life(SMALL_LEDGER)


def test_a_header_split_over_two_rows_and_a_row_of_averages():
    rows = [("ID", "Year", "Year"), ("", "built", "removed"), *((n, *asset) for n, asset in enumerate(SMALL_ASSETS))]
    assert fitted_life(to_csv([*rows, ("Average", 1980, 2016)])) == fitted_life(SMALL_LEDGER)


def test_beside_an_id_a_quantity_is_only_asked_about():
    found = records("id,built,quantity\na,1970,35\n")
    assert found.lifetimes.assets == 1
    assert "'quantity' could be the number of assets" in " ".join(found.warnings)


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("time,event,first seen\n30,1,12\n90,0,60.5\n", "'first seen' could be the age when first watched"),
        ("built,age,status\n1970,40,removed\n1980,44,in service\n", "no observation window"),
        ("built,Yr Rem\n1970,2001\n1980,\n", "'Yr Rem' could be the year removed"),
    ],
)
def test_a_column_that_may_matter_is_named(text, question):
    assert question in " ".join(records(text).warnings)


SHAPES = {
    "construction starts earlier": (
        ("Unit", "Construction start", "Start year", "Retired"),
        lambda i, b, r: (i, b - 8, b, r),
    ),
    "a maker is no year": (("Manufacture", "Installed", "Decommissioned"), lambda i, b, r: ("Acme", b, r)),
    "a month is no year": (("Built", "Retirement month", "Retirement year"), lambda i, b, r: (b, r and 7, r)),
    "plans on standing rows": (
        ("Built", "Retired", "Status"),
        lambda i, b, r: (b, r or 2025, "retired" if r else "open"),
    ),
    "codes for statuses": (("Built", "Retired", "Status"), lambda i, b, r: (b, r or b % 2 * 2026, "RE" if r else "OP")),
    "the status confirms a column": (("Built", "Fin", "Status"), lambda i, b, r: (b, r, "removed" if r else "in use")),
    "milliseconds": (
        ("INSTALLDATE", "ABANDONDATE"),
        lambda i, b, r: [y and int((np.datetime64(f"{y}-03-01", "ms")).astype(int)) for y in (b, r)],
    ),
    "footnotes": (("Built", "Removed"), lambda i, b, r: (f"c. {b}[4]", f"{r} (storm)" if r else "Active")),
    "a failed look-up for standing": (("Built", "Removed"), lambda i, b, r: (b, r or "#N/A")),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_content_settles_it_with_no_doubt(shape):
    header, row = SHAPES[shape]
    found = records(to_csv([header, *(row(*asset) for asset in ASSETS)]))
    assert (median(found), found.doubts) == (RIGHT, ())


DOUBTS = {
    "built-column": (("Built", "Erected", "Removed"), lambda i, b, r: (b - 20, b, r)),
    "removed-column": (("Built", "Slut"), lambda i, b, r: (b, r)),
    "last-year": (("Start year", "End year"), lambda i, b, r: (b, r or 2025)),
    "centuries": (("Built", "Removed"), lambda i, b, r: (b, r if not r or r % 2 else f"1-May-{r % 100}")),
}


@pytest.mark.parametrize("topic", DOUBTS)
def test_a_doubt_names_both_answers_and_its_button_gives_the_right_one(topic):
    header, row = DOUBTS[topic]
    source = table(to_csv([header, *(row(*asset) for asset in ASSETS)]))
    (doubt,) = (doubt for doubt in read_records(source).doubts if doubt.topic == topic)
    assert "As read: " in doubt
    assert f"{RIGHT:.1f} years" in doubt
    assert median(settled(source, topic)) == RIGHT


def test_a_rival_that_changes_little_is_only_a_note():
    found = records(
        to_csv([("Built", "Erected", "Removed"), *((b - n % 2, b, r) for n, (_, b, r) in enumerate(ASSETS))])
    )
    assert found.doubts == ()
    assert "much the same answer" in " ".join(found.warnings)


def test_a_list_of_the_removed_whose_end_has_an_odd_name_does_not_pass_for_a_standing_stock():
    found = settled(table(to_csv([("id", "built", "Arrival"), *GONE])), "removed-column")
    assert (found.lifetimes.removed, found.doubts[0].topic) == (len(GONE), "no-survivors")


def test_with_no_header_the_earlier_year_is_the_year_built():
    found = records(to_csv([(1900 + n, 1905 + n if n < 70 else "") for n in range(120)]))
    assert (found.ledger.built[0], found.lifetimes.removed) == (1900, 70)


def test_a_refusal_offers_the_likely_columns_first_with_their_values():
    rows = [[*(f"text {n}" for _ in range(30)), 1950 + n] for n in range(20)]
    with pytest.raises(InputError, match=r"from: 'Inspected' \(1950, 1960, 1969\); .* and 23 more"):
        records(
            to_csv([[*(f"field {letter}{letter}" for letter in "abcdefghijklmnopqrstuvwxyzäöüß"), "Inspected"], *rows])
        )


def test_a_large_table_is_judged_on_rows_from_all_down_it():
    rows = [(n, 1950 + n % 60, "" if n < 30_000 else 2020) for n in range(40_000)]
    thin = table(to_csv([("id", "built", "removed"), *rows])).thinned()
    assert [int(cell) + 2 for cell in thin.sample("id", 10_000)] == thin.rows.tolist()
    assert thin.sample("removed", 10_000).count("2020") / len(thin) == pytest.approx(0.25, abs=0.03)


def test_a_year_removed_with_no_header_is_asked_about():
    rows = "".join(f"B{n},{1950 + n},{2000 + n if n % 3 else ''}\n" for n in range(15))
    assert "removed-by-content" in [doubt.topic for doubt in records(rows).doubts]


def test_a_reading_in_which_assets_go_as_they_are_built_is_no_rival():
    rows = "".join(f"{n},{1950 + n},{1950 + n + (0 if n % 4 else 30)}\n" for n in range(40))
    assert not records("id,built,latest unit\n" + rows).doubts


def test_a_column_that_is_later_in_a_few_rows_is_no_later_milestone():
    rows = [(built, built + 9 * (n % 20 == 0), removed) for n, (_, built, removed) in enumerate(ASSETS)]
    assert median(records(to_csv([("First year", "Daily first year", "removed"), *rows]))) == RIGHT
