import numpy as np
import pandas as pd
import pytest
from support.data import EXAMPLES, table
from support.plant import HEADER, ledger

from spanlife.core.common import InputError
from spanlife.core.life.choice import CurveChoice
from spanlife.core.life.iowa import iowa_curves
from spanlife.core.plant.account_fit import Bands, band_analysis, fit_account
from spanlife.core.reading.plant.accounts import accounts_from, read_accounts
from spanlife.core.remarks import doubts_in


def test_codes_are_asked_for_and_then_used():
    rows = "2000,2000,A7,100", "2000,2002,R1,-10", "2000,2003,X,-5"
    with pytest.raises(InputError, match="--means A7=addition"):
        ledger(*rows)
    assert [doubt.topic for doubt in doubts_in(ledger(*rows, A7="addition", R1="retirement").warnings)] == ["code-X"]
    assert ledger(*rows, A7="addition", R1="retirement", X="sale").pick(None).balances(2003).sum() == 85


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("5-SQUARE", "SQ-5"),
        ("45-R2.5", "R2.5-45"),
        ("30 S2.5", "S2.5-30"),
        ("L2.5 – 12", "L2.5-12"),
        ("40-S-0.5", "S-0.5-40"),
    ],
)
def test_curves_as_filings_write_them(text, name):
    assert CurveChoice.from_text(text).build().name == name


def yearly(headers):
    return f"{headers}\n" + "".join(f"{2000 + n},{100 + n % 3},{100 * n + 95}\n" for n in range(12))


@pytest.mark.parametrize(
    "headers", ["Year,Gross additions,Plant balance", "年度,取得額,期末残高", "Year,Additions,Balance at end of year"]
)
def test_yearly_totals_are_never_summed_as_vintages(headers):
    found = read_accounts(table(yearly(headers)))
    assert (found.kind, found.pick(None).totals.balances[-1]) == ("yearly totals", 1195)


def test_balances_under_an_unknown_header_are_a_doubt_that_one_press_settles():
    books = table("vintage,carried\n2000,500\n2001,700\n")
    (doubt,) = doubts_in(read_accounts(books).warnings)
    assert read_accounts(books.changed(doubt.choices[0].changes)).pick(None).balances(2001).sum() == 1200


def test_a_running_balance_beside_an_unknown_column_is_a_doubt_that_one_press_settles():
    books = table(yearly("Year,New,Plant balance"))
    (doubt,) = doubts_in(read_accounts(books).warnings)
    assert read_accounts(books.changed(doubt.choices[0].changes)).kind == "yearly totals"


def test_plain_retirements_and_dollars_raise_no_doubt_and_later_entries_are_plans():
    books = table(
        HEADER + '2000,2000,Addition,"$5,000"\n2000,2004,Retirement - Normal,($200)\n2000,2020,Retirement,($300)\n'
    )
    assert doubts_in(read_accounts(books).warnings) == []
    assert accounts_from([books], as_of=2010).pick(None).balances(2024).sum() == 4800


def test_the_simulated_plant_record_gives_back_the_curve_that_made_the_books():
    years, curve = np.arange(1960, 2025), iowa_curves()["S1"].at_life(27)
    added = np.random.default_rng(0).integers(500, 5000, len(years))
    closing = np.convolve(added, curve.survival(years - 1959.5))[: len(years)]
    text = pd.DataFrame({"Year": years, "Additions": added, "Ending balance": closing.round()}).to_csv(index=False)
    best = fit_account(read_accounts(table(text)).pick(None), Bands(), iowa_curves()).simulated[0]
    assert (best.curve.label, best.curve.average_life) == ("S1", pytest.approx(27, rel=1e-3))
    assert best.retirement_experience == pytest.approx(100)


def test_each_band_is_the_fit_on_its_own_years_and_least_squares_is_least():
    account = read_accounts(table((EXAMPLES / "simulated-plant.csv").read_bytes())).pick("Meters")
    band = band_analysis(account, Bands(rank="squares"), iowa_curves(), 8).iloc[2]
    fit = fit_account(
        account, Bands(first_year=band.first_year, last_year=band.last_year, rank="squares"), iowa_curves()
    )
    assert (band.last_year - band.first_year, band.curve) == (7, fit.iowa[0].label)
    misses = [
        curve.at_life(life).survival(fit.points.age) - fit.points.surviving
        for curve in iowa_curves().values()
        for life in np.arange(15, 25, 0.02)
    ]
    assert band.residual_measure == pytest.approx(100 * np.sqrt(np.square(misses).mean(axis=1).min()), rel=1e-3)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_reversal_in_a_ready_table_lifts_the_curve(sign):
    text = f"age,exposures,retirements\n0,200,{80 * sign}\n0.5,120,{-60 * sign}\n1.5,180,{90 * sign}\n"
    assert read_accounts(table(text)).pick(None).life_table().surviving == pytest.approx([1, 0.6, 0.9, 0.45])


def balances_with(*rows):
    usual = [f"Poles,{1960 + n},{100 + n}" for n in range(50)]
    return read_accounts(table("\n".join(["account,vintage,amount", *usual, *rows])))


@pytest.mark.parametrize(
    ("row", "topics"),
    [
        ("Poles,#REF!,900", ["set-aside"]),
        ("Poles,2015,about 900", ["set-aside"]),
        ("Poles,unknown,6225", ["set-aside"]),
        ("Poles,Less depreciation,3000", []),
        ("Poles,#REF!,2", []),
        ("Poles,2015,", []),
    ],
)
def test_one_lost_row_is_a_doubt_by_its_money(row, topics):
    assert [doubt.topic for doubt in doubts_in(balances_with(row).warnings)] == topics


def test_subtotals_are_known_by_their_sums():
    found = balances_with("Poles together,,6225", "Wire,2000,70", "Wire,2001,30", "Wire together,,100", "Both,,6325")
    assert {name: account.given_balances.sum() for name, account in found.by_name.items()} == {
        "Poles": 6225,
        "Wire": 100,
    }
    assert (len(found.skipped), doubts_in(found.warnings)) == (3, [])


def test_a_stated_role_that_plant_books_do_not_have_is_said_to_be_idle():
    text = "vintage,amount,area\n1990,100,3\n1991,200,4\n"
    idle = [each for each in read_accounts(table(text, columns={"reason": "area"})).warnings if "no effect" in each]
    assert idle == ["'area' has no effect here, since the role 'reason' is not read."]
    assert not [each for each in read_accounts(table(text, columns={"amount": "area"})).warnings if "no effect" in each]
