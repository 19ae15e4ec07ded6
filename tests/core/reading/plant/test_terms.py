import pandas as pd
import pytest
from support.data import table

from spanlife.core.common import InputError
from spanlife.core.life.iowa import iowa_curves
from spanlife.core.plant.depreciation import DepreciationTerms, depreciate
from spanlife.core.plant.schedule import plausibility_doubts
from spanlife.core.reading.plant.accounts import read_accounts
from spanlife.core.reading.plant.terms import matching_names, read_terms
from spanlife.core.remarks import doubts_in


def test_terms_in_the_wrong_unit_are_doubts():
    def topics(**terms):
        result = depreciate(pd.Series({2000: 1e6}), iowa_curves()["R3"].at_life(40), 2024, DepreciationTerms(**terms))
        return [doubt.topic for doubt in plausibility_doubts(result, "a", "a")]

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


def test_accounts_match_by_their_number_unless_two_share_it():
    listed = ["364", "370.1 Meters", "390", "Mains", "12 inch pipe"]
    found = matching_names(listed, ["364.00", "370.10", "390.0", "390.00", "MAINS", "12 kV cable"])
    assert found == {"364.00": "364", "370.10": "370.1 Meters", "MAINS": "Mains"}


def test_a_blank_net_salvage_is_named():
    remarks = read_terms(table("account,curve,net salvage (%)\nPoles,45-R2,n/a\nWire,50-R3,-20\n"))[1]
    assert "The terms give no net salvage for 'Poles', so it is 0." in remarks


@pytest.mark.parametrize(
    ("header", "cells", "expected", "is_doubted"),
    [
        ("Net salvage", ("-60%", "1.2340%"), (-0.6, 0.01234), False),
        ("Net salvage (%)", ("(1)%", "0"), (-0.01, 0), False),
        ("Net salvage", ("-60%", "-25"), (-0.6, -0.25), False),
        ("Net salvage", ("-60%", "-0.25"), (-0.6, -0.25), True),
        ("Net salvage (%)", ("-60%", "-0.25"), (-0.6, -0.0025), True),
    ],
)
def test_net_salvage_in_percent_cells(header, cells, expected, is_doubted):
    terms, remarks = read_terms(table(f"Account,Curve,{header}\nA,R2-40,{cells[0]}\nB,R2-40,{cells[1]}\n"))
    assert [each.net_salvage for each in terms.values()] == pytest.approx(expected)
    assert bool(doubts_in(remarks)) == is_doubted


def test_a_bare_share_among_percent_cells_is_set_aside():
    found = read_accounts(table("Age,Percent surviving\n0,100%\n10,80%\n20,0.5\n30,20%\n40,0\n"))
    assert found.pick(None).life_table().surviving == pytest.approx([1, 0.8, 0.2, 0])
    assert [entry.value for entry in found.skipped] == ["0.5"]


def test_a_stray_percent_cell_is_no_amount():
    found = read_accounts(table("vintage,original cost\n1990,400\n2000,5%\n2010,600\n"))
    assert (found.pick(None).given_balances.to_dict(), len(found.skipped)) == ({1990: 400, 2010: 600}, 1)
