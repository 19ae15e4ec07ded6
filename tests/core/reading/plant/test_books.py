"""Ledgers as utilities keep them, and the depreciation that follows. Every figure is invented."""

import numpy as np
import pandas as pd
import pytest
from support.data import EXAMPLES, table

from spanlife.core.common import InputError
from spanlife.core.life.choice import CurveChoice
from spanlife.core.life.iowa import iowa_curves
from spanlife.core.plant.account_fit import Bands, band_analysis, fit_account
from spanlife.core.plant.depreciation import DepreciationTerms, depreciate
from spanlife.core.plant.schedule import world_doubts
from spanlife.core.reading.plant.accounts import accounts_from, read_accounts
from spanlife.core.reading.plant.terms import matching_names, read_terms
from spanlife.core.reading.tables.reader import read_table
from spanlife.core.reading.tables.table import ReadOptions
from spanlife.core.remarks import doubts_in

HEADER = "vintage,year,transaction,amount\n"


def ledger(*rows, **means):
    return read_accounts(read_table((HEADER + "\n".join(rows)).encode(), ReadOptions(means=means)))


@pytest.mark.parametrize(
    ("rows", "surviving", "cost"),
    [
        (
            [
                "2000,2000,addition,500",
                "2000,2002,retirement,200",
                "2000,2003,retirement,-200",
                "2000,2005,retirement,50",
            ],
            0.9,
            450,
        ),
        (["2000,2000,addition,10", "2000,2004,transfer in,990", "2000,2004,retirement,20"], 0.98, 980),
        (
            ["2001,2001,addition,90", "1990,2002,retirement,25", "1990,2003,balance,75", "2001,2003,balance,90"],
            0.75,
            165,
        ),
        (["1991,2002,retirement,10", "1990,2001,retirement,10", "1990,2003,balance,70"], 1 - 20 / 90, 70),
        (["2000,2000,addition,100", "2001,2001,addition,-30", "2000,2003,retirement,10"], 0.9, 60),
        (["2000,2000,addition,100", "2000,2002,Storm retirement,50", "2000,2003,retirement,5"], 0.9, 45),
    ],
    ids=["reversal", "transfer", "rolled back", "wholly retired", "credit", "outlier"],
)
def test_the_life_and_the_cost_follow_the_books(rows, surviving, cost):
    account = ledger(*rows).pick(None)
    assert account.life_table().surviving[-1] == pytest.approx(surviving)
    assert account.balances(2030).sum() == account.history.reconciliation.worked_out == cost
    assert not doubts_in(account.history.warnings)


def test_books_that_do_not_reconcile_are_a_doubt():
    history = ledger("2000,2000,addition,100", "2000,2002,retirement,10", "2000,2004,balance,60").pick(None).history
    assert history.reconciliation == (0, 100, 0, 10, 0, 90, 60, 30)
    assert "by 30.00 in all, most in vintage 2000" in doubts_in(history.warnings)[0]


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


@pytest.mark.parametrize("seed", range(40))
def test_no_book_reserve_gives_an_accrual_below_zero_or_above_what_is_left(seed):
    rng = np.random.default_rng(seed)
    balances = pd.Series(rng.lognormal(8, 2, 25), 2024 - rng.choice(90, 25, replace=False))
    curve, salvage = iowa_curves()[rng.choice(list(iowa_curves()))].at_life(rng.uniform(4, 70)), rng.uniform(-1, 0.3)
    more = {
        "procedure": ("average-life", "equal-life-group")[seed % 2],
        "final_year": (None, None, 2025, 2040)[seed // 2 % 4],
    }
    for share in (0, 1, *rng.random(6)):
        book = share * balances.sum() * (1 - salvage)
        rows = depreciate(
            balances, curve, 2024, DepreciationTerms(net_salvage=salvage, book_reserve=book, **more)
        ).schedule
        assert rows["book_reserve"].sum() == pytest.approx(book)
        assert (rows["accrual"] >= -1e-6).all()
        assert (rows["accrual"] <= rows["unrecovered"] + 1e-6).all()
        assert (rows["unrecovered"] <= rows["cost"] * (1 - salvage) + 1e-6).all()


@pytest.mark.parametrize("procedure", ["average-life", "equal-life-group"])
def test_a_final_year_against_simulated_lives(procedure):
    curve = iowa_curves()["R2"].at_life(50)
    lives = np.minimum(curve.quantile((np.arange(200_000) + 0.5) / 200_000), 2040 - 1995)
    left = lives[lives > 29.5]
    ratio = 1 - (left.mean() - 29.5) / lives.mean() if procedure == "average-life" else (29.5 / left).mean()
    result = depreciate(pd.Series({1995: 1.0}), curve, 2024, DepreciationTerms(procedure=procedure, final_year=2040))
    assert result.total("theoretical_reserve") == pytest.approx(ratio, rel=1e-4)


def test_terms_in_the_wrong_unit_are_doubts():
    def topics(**terms):
        result = depreciate(pd.Series({2000: 1e6}), iowa_curves()["R3"].at_life(40), 2024, DepreciationTerms(**terms))
        return [doubt.topic for doubt in world_doubts(result, "a", "a")]

    assert topics(net_salvage=-0.6, book_reserve=8e5) == []
    assert (topics(net_salvage=-10), topics(book_reserve=550)) == (["salvage-a"], ["reserve-a"])


def test_terms_are_read_as_a_filing_prints_them():
    terms = read_terms(
        table("Account,Curve,Average life,Net salvage,Book reserve\nPoles,R2,45,(35),120\nVans,8-L3,,10%,\n")
    )[0]
    assert [tuple(dict(each).values()) for each in terms.values()] == [
        ("R2-45", -0.35, 120, None),
        ("8-L3", 0.1, None, None),
    ]
    with pytest.raises(InputError, match="row 2 of the terms"):
        read_terms(table("account,curve,book reserve\nPoles,R2-45,see note\n"))


@pytest.mark.parametrize(
    "text",
    [
        "Account,Survivor Curve,NS %,Accum. Depr.\nPoles,45-R2,-35,120\n",
        "Account,Proposed,Gross salvage %,Cost of removal %,Book reserve,Annual accrual\nPoles,45-R2,5,40,120,7\n",
        "Account,Curve,Salvage %,Cost of removal %,Book reserve\nPoles,45-R2,5,(40),120\n",
    ],
)
def test_terms_under_other_headers(text):
    terms, remarks = read_terms(table(text))
    assert (tuple(dict(terms["Poles"]).values()), doubts_in(remarks)) == (
        ("45-R2", pytest.approx(-0.35), 120, None),
        [],
    )


@pytest.mark.parametrize(
    ("text", "topic"),
    [
        ("account,curve,recovered\nPoles,45-R2,120\n", "spare-recovered"),
        ("account,curve,average life\nPoles,45-R2,55\n", "life-Poles"),
        ("account,curve,net salvage\nPoles,45-R2,-1\n", "salvage-unit"),
    ],
)
def test_no_term_gives_way_to_a_default_in_silence(text, topic):
    assert [doubt.topic for doubt in doubts_in(read_terms(table(text))[1])] == [topic]


def yearly(headers):
    return f"{headers}\n" + "".join(f"{2000 + n},{100 + n % 3},{100 * n + 95}\n" for n in range(12))


@pytest.mark.parametrize(
    "headers", ["Year,Gross additions,Plant balance", "年度,取得額,期末残高", "Year,Additions,Balance at end of year"]
)
def test_yearly_totals_are_never_summed_as_vintages(headers):
    found = read_accounts(table(yearly(headers)))
    assert (found.kind, found.pick(None).totals.balances[-1]) == ("yearly totals", 1195)


def test_each_years_opening_balance_closes_the_year_before():
    found = read_accounts(table("Year,Beginning balance,Additions\n2000,0,100\n2001,95,100\n2002,180,50\n"))
    assert found.pick(None).totals.balances[:2].tolist() == [95, 180]


def test_balances_coded_as_additions_are_a_doubt():
    def topics(meaning):
        rows = "2015,2015,9,1000", "2015,2020,0,200", "2015,2024,8,800"
        account = ledger(*rows, **{"9": "addition", "0": "retirement", "8": meaning}).pick(None)
        return [doubt.topic for doubt in doubts_in(account.history.warnings)]

    assert (topics("addition"), topics("balance")) == (["doubled-all"], [])


@pytest.mark.parametrize(
    ("written", "size"),
    [
        ("($000)", 1e3),
        ("(k€)", 1e3),
        ("(千円)", 1e3),
        ("in thousands", 1e3),
        ("($M)", 1e6),
        ("($10,000)", 1e4),
        ("(천만원)", 1e7),
        ("($)", 1),
        ("(2000 $)", 1),
    ],
)
def test_a_reserve_is_brought_to_the_ledgers_unit_of_money(written, size):
    assert read_accounts(table(f'vintage,"cost {written}"\n2000,5\n')).money[1] == size
    terms = read_terms(table(f'account,curve,"book reserve {written}"\nPoles,45-R2,700\n'), 1e3)[0]
    assert terms["Poles"].book_reserve == pytest.approx(0.7 * size)


def test_a_reserve_with_no_unit_beside_a_ledger_in_thousands_is_a_doubt():
    terms, remarks = read_terms(table("account,curve,book reserve\nPoles,45-R2,700\n"), 1e3)
    assert (terms["Poles"].book_reserve, [doubt.topic for doubt in doubts_in(remarks)]) == (700, ["reserve-unit"])


def test_balances_under_an_unknown_header_are_a_doubt_that_one_press_settles():
    books = table("vintage,carried\n2000,500\n2001,700\n")
    (doubt,) = doubts_in(read_accounts(books).warnings)
    assert read_accounts(books.changed(doubt.choices[0].changes)).pick(None).balances(2001).sum() == 1200


def test_accounts_match_by_their_number_unless_two_share_it():
    listed = ["364", "370.1 Meters", "390", "Mains", "12 inch pipe"]
    found = matching_names(listed, ["364.00", "370.10", "390.0", "390.00", "MAINS", "12 kV cable"])
    assert found == {"364.00": "364", "370.10": "370.1 Meters", "MAINS": "Mains"}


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


def test_a_blank_net_salvage_is_named():
    remarks = read_terms(table("account,curve,net salvage (%)\nPoles,45-R2,n/a\nWire,50-R3,-20\n"))[1]
    assert "The terms give no net salvage for 'Poles', so it is 0." in remarks
