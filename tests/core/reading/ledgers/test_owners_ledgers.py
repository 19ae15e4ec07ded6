"""One ledger in the shapes that owners give it must lead to one answer, or to a question."""

from collections import Counter

import numpy as np
import pytest
from support.data import ledger_csv, records, table, to_csv, windowed_ledger

from spanlife.core.common import InputError
from spanlife.core.life.distributions import Weibull
from spanlife.core.reading.ledgers.editions import derive_ledger
from spanlife.core.renewal.back_test import back_test
from spanlife.core.renewal.plan import plan_renewal
from spanlife.core.survival.analysis import analyse_survival

BUILT, REMOVED = windowed_ledger(np.random.default_rng(3), 300)
ASSETS = [(int(built), None if np.isnan(gone) else int(gone)) for built, gone in zip(BUILT, REMOVED, strict=True)]
PLAIN = ledger_csv(BUILT, REMOVED)
SHAPES = {
    "a flag beside the year": (("Year built", "Removed", "Year removed"), lambda b, r: (b, "Yes" if r else "No", r)),
    "a tick beside the year": (("架設年度", "撤去", "撤去年度"), lambda b, r: (b, "○" if r else "", r)),
    "a planned year": (("Built", "Replacement year", "Year demolished"), lambda b, r: (b, b + 75, r)),
    "age and remaining life": (("Built", "Age", "Remaining", "Removed"), lambda b, r: (b, 2024 - b, b - 1900, r)),
    "a null date": (("Install date", "Retirement date"), lambda b, r: (f"6/1/{b}", f"6/1/{r}" if r else "1/1/1900")),
    "a far date": (("Install date", "Date taken out of service"), lambda b, r: (b, r or "2999-12-31")),
}


def answer(text):
    cohort = analyse_survival(records(text)).overall
    return cohort.lifetimes.assets, cohort.stock.to_dict(), round(cohort.weibull.curve.scale, 4)


@pytest.mark.parametrize("shape", SHAPES)
def test_other_columns_do_not_mislead(shape):
    header, row = SHAPES[shape]
    assert answer(to_csv([header, *(row(*asset) for asset in ASSETS)])) == answer(PLAIN)


def test_a_header_split_over_two_rows_and_a_row_of_averages():
    rows = [("ID", "Year", "Year"), ("", "built", "removed"), *((n, *asset) for n, asset in enumerate(ASSETS))]
    assert answer(to_csv([*rows, ("Average", 1980, 2016)])) == answer(PLAIN)


def test_a_count_weighs_each_row_in_every_estimate():
    counted = to_csv([("built", "removed", "quantity"), *((*asset, n) for asset, n in Counter(ASSETS).items())])
    assert answer(counted) == answer(PLAIN)
    plans, tests = zip(
        *((plan_renewal(found, 2024, 20), back_test(found)) for found in map(records, (counted, PLAIN))), strict=True
    )
    assert plans[0].counts.expected == pytest.approx(plans[1].counts.expected, rel=1e-5)
    assert tests[0].actual.tolist() == tests[1].actual.tolist()


def test_beside_an_id_a_quantity_is_only_asked_about():
    found = records("id,built,quantity\na,1970,35\n")
    assert found.lifetimes.assets == 1
    assert "'quantity' could be a number of assets" in " ".join(found.warnings)


def test_a_tick_with_no_year_is_not_a_standing_asset():
    assert [entry.row for entry in records("built,removed\n1970,○\n1971,\n1960,2001\n").skipped] == [2]


def test_the_stock_is_that_of_the_plans_year_whatever_the_window():
    early, whole = (
        plan_renewal(records(PLAIN, first_year=2010, last_year=last), 2024, 20, Weibull(2.5, 55))
        for last in (2015, 2024)
    )
    assert early.counts.expected == pytest.approx(whole.counts.expected)
    assert len(early.outlook(5)) == np.isnan(REMOVED).sum()


def test_editions_match_on_the_id_and_not_on_the_rows_number():
    def editions(header):
        stocks = {2024: list(enumerate(BUILT)), 2025: list(enumerate(BUILT))[5:]}
        return {
            year: table(to_csv([header, *((row, f"B{n}", built) for row, (n, built) in enumerate(stock, start=1))]))
            for year, stock in stocks.items()
        }

    assert derive_ledger(editions(("No.", "Bridge ID", "built"))).changes["vanished"][0] == 5
    assert derive_ledger(editions(("No.", "Anything", "built"))).changes["vanished"][0] == 5
    with pytest.raises(InputError, match="row's number"):
        derive_ledger(
            {year: each.with_columns({"id": "No."}) for year, each in editions(("No.", "x", "built")).items()}
        )


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("time,event,first seen\n30,1,12\n40,0,20\n", "Not used: 'first seen'"),
        ("built,age,status\n1970,40,removed\n1980,44,in service\n", "no observation window"),
        ("built,Yr Rem\n1970,2001\n1980,\n", "'Yr Rem' could be it"),
    ],
)
def test_a_column_that_may_matter_is_named(text, question):
    assert question in " ".join(records(text).warnings)


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("time,status\n30,1\n40,2\n", "coded 1 and 2"),
        ("time,delta\n30,1\n40,0\n", "Does 1 in 'delta' mean removed"),
        ("age,left,gone\n" + "".join(f"{age},{50 - age},1\n" for age in range(20)), "number remaining"),
    ],
)
def test_what_is_truly_ambiguous_is_asked(text, question):
    with pytest.raises(InputError, match=question):
        records(text)


@pytest.mark.parametrize("codes", ["FS", "FC", "TF"])
def test_a_letter_is_read_by_its_company(codes):
    assert records(f"time,event\n30,{codes[0]}\n40,{codes[1]}\n").lifetimes.is_removed.tolist() == [True, False]
