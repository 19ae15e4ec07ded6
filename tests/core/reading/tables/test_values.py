import numpy as np
import pytest
from support.data import table, to_csv

from spanlife.core.reading.tables.numbers import read_numbers
from spanlife.core.reading.tables.roles import size_columns
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.years import read_year, read_years

YEARS = {
    1975: [
        "1975", "1975.0", "1,975", "1.975", "1975年", "1975년", "１９７５", "1975-04-01", "1975/4/1",
        "01.04.1975", "4/13/1975",
        "19750401", "1975年4月1日", "1975년 4월 1일", "1 April 1975", "Apr 1, 1975",
        "1975-04-01 00:00:00", "1975. 4. 1.",
    ],
    1970: ["昭和45年", "S45", "S45.10", "s45/10/1", "昭45", "昭和四十五年", "昭和45年3月"],
    1993: ["平成５年度", "H5"],
    2019: ["令和元年", "R1", "H31.4"],
    1907: ["明治40年"],
    1912: ["大正元年"],
    None: ["75", "S99", "1970-1975", "197", "soon", "Route 1975", "01/02/75"],
}  # fmt: skip


@pytest.mark.parametrize(("cell", "year"), [(cell, year) for year, cells in YEARS.items() for cell in cells])
def test_years(cell, year):
    assert read_year(cell) == year


def test_excel_dates():
    assert read_years(table("built\n27485\n43831.5\n5000\n"), "built").values.tolist() == [1975, 2020, 1913]


def numbers(cells, delimiter=",", **options):
    log = RowLog(table(to_csv([("id", "x"), *(("a", cell) for cell in cells)], delimiter), **options))
    return read_numbers(log, "x").tolist(), log.warnings


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "1,234", "12"], [1234.5, 1234, 12]),
        (["1.234,5", "1.234", "0,5"], [1234.5, 1234, 0.5]),
        (["1 234,5", "1\u202f234", "-2,5e3"], [1234.5, 1234, -2500]),
        (["1'234.5", "$1,200,000", "(300)", "▲5", "１２"], [1234.5, 1.2e6, -300, -5, 12]),
        (["12 MPa", "13.5MPa"], [12, 13.5]),
        (["inf", "NaN", "about 5", "5k", "1-2", "1e999", "3万"], [np.nan] * 7),
        (["12 MPa", "3 ksi"], [np.nan] * 2),
    ],
)
def test_numbers(cells, values):
    assert numbers(cells) == (pytest.approx(values, nan_ok=True), [])


def test_bare_hundreds_beside_many_marked_numbers_show_the_mark_to_group_thousands():
    counts = list(range(700, 9000, 137))
    assert numbers([f"{count:,}" for count in counts]) == (counts, [])
    assert numbers([f"{count:,}" for count in counts[3:]])[1]
    assert numbers(["150", "200", "450", *(f"{100 + count % 800},{count % 900 + 100}" for count in counts)])[1]


def test_only_measures_are_offered_as_sizes():
    found = table("id,built,Latitude,Length (m),road,repainted\n1,1970,43.2,12,A1,1999\n2,1980,43.4,30,B2,2004\n")
    assert size_columns(found, ["built"]) == ["Length (m)"]


def test_an_ambiguous_mark_is_never_settled_in_silence():
    values, warnings = numbers(["1.234", "2.500"], ";")
    assert values == [1234, 2500]
    assert warnings[0].choices[0].option == "--decimal ."
    assert numbers(["1.234", "2.500"], ";", decimal=".") == ([1.234, 2.5], [])


@pytest.mark.parametrize(
    ("costs", "is_doubted"),
    [
        (["9.000", "850", "12.345"], True),
        (["9.000", "12.500", "140.000"], True),
        (["9.125", "850", "12.345"], False),
        (["9.120", "85.000", "12.345"], False),
    ],
)
def test_thousands_typed_beside_coordinates_are_not_taken_for_decimals_in_silence(costs, is_doubted):
    log = RowLog(table(to_csv([("latitude", "cost"), *zip(["52.1234", "52.51", "51.98765"], costs, strict=True)])))
    read_numbers(log, "cost")
    assert [doubt.topic for doubt in log.warnings] == ["decimal-mark"] * is_doubted


def test_a_run_of_nines_with_any_last_digit_is_no_spreadsheet_date():
    found = read_years(table("removed\n" + "".join(f"{code}\n" for code in range(9990, 10_000))), "removed")
    assert np.isnan(found.values).all()
