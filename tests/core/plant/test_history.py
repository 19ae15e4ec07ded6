import pytest
from support.data import table
from support.plant import ledger

from spanlife.core.reading.plant.accounts import read_accounts
from spanlife.core.remarks import doubts_in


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


def test_each_years_opening_balance_closes_the_year_before():
    found = read_accounts(table("Year,Beginning balance,Additions\n2000,0,100\n2001,95,100\n2002,180,50\n"))
    assert found.pick(None).totals.balances[:2].tolist() == [95, 180]


def test_balances_coded_as_additions_are_a_doubt():
    def topics(meaning):
        rows = "2015,2015,9,1000", "2015,2020,0,200", "2015,2024,8,800"
        account = ledger(*rows, **{"9": "addition", "0": "retirement", "8": meaning}).pick(None)
        return [doubt.topic for doubt in doubts_in(account.history.warnings)]

    assert (topics("addition"), topics("balance")) == (["doubled-all"], [])
