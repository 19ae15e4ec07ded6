import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from support.data import EXAMPLES, table

from spanlife.core.life.composite import Mixture, Spliced
from spanlife.core.life.distributions import Weibull
from spanlife.core.life.fitting import fit_weibull
from spanlife.core.life.iowa import iowa_curves
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.mixture import fit_mixture
from spanlife.core.plant import across_accounts
from spanlife.core.plant.account_fit import Bands, fit_account, fit_accounts
from spanlife.core.plant.depreciation import DepreciationTerms, depreciate, equal_life_rate
from spanlife.core.plant.least_squares import fit_hartley, fit_spliced, fit_weighted_sum, graphical_mixture
from spanlife.core.plant.observed_table import Points
from spanlife.core.plant.own_set import own_set
from spanlife.core.plant.ranking import rank
from spanlife.core.reading.plant.accounts import read_accounts

AGES = np.arange(0.5, 100)
HEADER = "vintage,year,transaction,amount\n"
BY_HAND = HEADER + (
    "2000,2000,addition,100\n2000,2001,retirement,10\n2000,2001,sale,40\n2000,2002,retirement,25\n1999,2000,balance,50\n1999,2001,transfer,30\n"
)


def points(curve):
    return Points(AGES, curve.survival(AGES), np.ones(len(AGES)))


def only_account(text):
    return read_accounts(table(text)).pick(None)


@pytest.mark.parametrize("text", [BY_HAND, BY_HAND.replace("ment,", "ment,-").replace("sale,", "Sales,-")])
def test_the_retirement_rate_method_against_a_table_worked_out_directly(text):
    account = only_account(text)
    assert account.life_table().exposures.tolist() == [100, 100, 100, 80]
    assert account.life_table().surviving == pytest.approx([1, 1, 0.9, 0.675, 0.675])
    assert account.life_table(placement=(2000, 2000), experience=(2002, None)).surviving[-1] == 0.5
    assert account.balances(2002).to_dict() == {1999: 80, 2000: 25}


def test_closing_balances_are_rolled_back():
    account = only_account(HEADER + "1990,2001,retirement,20\n1990,2002,retirement,40\n1990,2002,balance,40\n")
    assert account.life_table().surviving[-2:] == pytest.approx([0.8, 0.4])


def test_a_retirement_larger_than_its_balance_is_named():
    warning = only_account(HEADER + "2000,2000,addition,100\n2000,2003,retirement,150\n").history.warnings[0]
    assert "2003 retirement of 150.00 from vintage 2000" in warning


def test_ready_tables_of_both_kinds_agree_and_can_be_cut_off():
    rates = only_account("age,exposures,retirements\n0,100,0\n0.5,100,20\n1.5,4,2\n").life_table()
    percents = only_account("age,percent surviving\n0,100\n0.5,100\n1.5,80%\n2.5,40\n").life_table()
    assert np.array(rates.points()) == pytest.approx(np.array(percents.points()))
    assert rates.cut_age(None, 0.05) == 1.5


def test_the_example_gives_back_the_curves_that_made_it():
    accounts = read_accounts(table((EXAMPLES / "simulated-plant.csv").read_bytes()))
    fits = {fit.account.name: fit for fit in fit_accounts(list(accounts.by_name.values()), Bands(), iowa_curves())}
    for name, label, life in (("Mains", "R3", 48), ("Meters", "L1", 19), ("Vehicles", "L2", 11)):
        assert (fits[name].iowa[0].label, fits[name].iowa[0].average_life) == (label, pytest.approx(life, rel=0.03))
    assert "poorly fixed" in " ".join(fit_account(accounts.pick("Tanks"), Bands(), iowa_curves()).warnings)
    clusters = own_set(list(fits.values()), 3)
    assert ("Meters", "Vehicles") in [cluster.accounts for cluster in clusters]
    assert [cluster.curve.mean() for cluster in clusters] == pytest.approx([100] * 3)


@pytest.mark.parametrize("label", [label for label in iowa_curves() if label != "SQ"])
def test_each_iowa_curve_ranks_itself_first(label):
    best = rank("Iowa", iowa_curves(), points(iowa_curves()[label].at_life(43.7)))[0]
    assert (best.label, best.average_life) == (label, pytest.approx(43.7, abs=0.02))


@pytest.mark.parametrize("label", ["L0", "S6", "R1", "O1"])
def test_hartley_reaches_scipys_least_squares_and_only_goes_down(label):
    observed = points(iowa_curves()[label].at_life(40))
    peer = optimize.curve_fit(lambda x, k, s: np.exp(-((x / s) ** k)), observed.age, observed.surviving, (2, 40))[0]
    fit = fit_hartley(observed)
    assert (fit.curve.shape, fit.curve.scale) == pytest.approx(peer, rel=1e-4)
    assert fit.trace[-1].alpha == pytest.approx(fit.curve.scale**-fit.curve.shape)
    assert (np.diff([step.squared_error for step in fit.trace]) < 0).all()


def test_two_part_forms_recover_their_own_parameters():
    mixture, splice = Mixture(0.3, Weibull(3, 10), Weibull(7, 70)), Spliced(30, Weibull(1.5, 70), 4)
    found = fit_weighted_sum(points(mixture), fit_hartley(points(mixture)).curve)
    assert (found.weight, found.early.scale, found.late.shape) == pytest.approx((0.3, 10, 7), rel=1e-3)
    found = graphical_mixture(points(mixture), 0.3).curve
    assert (found.early.shape, found.late.scale) == pytest.approx((3, 70), rel=1e-2)
    found = fit_spliced(points(splice), fit_hartley(points(splice)).curve)
    assert (found.joint, found.late_shape) == pytest.approx((30, 4), rel=1e-3)


def test_the_likelihood_mixture_with_censoring_and_delayed_entry():
    rng = np.random.default_rng(0)
    life = np.where(rng.random(5000) < 0.3, 15 * rng.weibull(1.5, 5000), 70 * rng.weibull(5, 5000))
    entry = rng.uniform(-20, 40, 5000).clip(0)
    seen = life > entry
    data = Lifetimes.exact(np.minimum(life, 80)[seen], life[seen] < 80, entry[seen])
    fit = fit_mixture(data, fit_weibull(data))
    curve = fit.curve
    assert (curve.weight, curve.early.scale, curve.late.shape) == pytest.approx((0.3, 15, 5), rel=0.08)
    ends = np.where(data.is_removed, curve.density(data.lower), curve.survival(data.lower))
    assert fit.log_likelihood == pytest.approx(np.log(ends / curve.survival(data.entry)).sum())


def test_ties_give_no_spike():
    data = Lifetimes.exact([5, 30, 35, 50, 50], [1, 1, 1, 1, 0], count=[1, 7, 6, 12, 90])
    fit = fit_mixture(data, fit_weibull(data))
    assert fit.curve is None
    assert "bound" in fit.warnings[0]


def test_the_papers_table_2():
    areas = across_accounts.paper_area_table()
    sign, wilcoxon, t = across_accounts.paired_tests((areas["weibull_area"] - areas["iowa_area"]).to_numpy())
    assert (sign.statistic, wilcoxon.statistic, t.statistic) == pytest.approx((1.0, 1.68, 1.98), abs=0.005)
    assert (wilcoxon.p_iowa_closer, t.p_iowa_closer) == pytest.approx((0.048, 0.030), abs=0.0005)
    assert sign.p_iowa_closer == pytest.approx(stats.binom.sf(14, 25, 0.5))
    assert areas["winner"][10] == "Weibull"
    assert across_accounts.tally(areas)["Iowa"].sum() == 15


def test_equal_life_group_rates_in_closed_form():
    ages = np.array([0.5, 10.5, 39.5])
    assert equal_life_rate(iowa_curves()["O1"].at_life(40), ages) == pytest.approx(
        np.log(80 / ages) / (80 - ages), rel=1e-5
    )
    assert equal_life_rate(iowa_curves()["SQ"].at_life(40), ages) == pytest.approx(1 / 40, rel=1e-5)


@pytest.mark.parametrize("procedure", ["average-life", "equal-life-group"])
def test_depreciation_on_a_square_curve_is_straight_line(procedure):
    balances, curve = pd.Series({2000: 50.0, 2018: 100.0, 2020: 200.0}), iowa_curves()["SQ"].at_life(10)
    result = depreciate(balances, curve, 2020, DepreciationTerms(procedure=procedure, net_salvage=-0.2))
    oldest = 60 * (0.9 if procedure == "average-life" else 20.5 / 21.5)  # past the curve's end, it has one year left
    assert result.schedule["theoretical_reserve"].tolist() == pytest.approx([oldest, 30, 12], rel=1e-4)
    assert result.schedule["accrual"].tolist() == pytest.approx([60 - oldest, 12, 24], rel=1e-4)
    full = depreciate(balances, curve, 2020, DepreciationTerms(procedure=procedure, net_salvage=-0.2, book_reserve=144))
    assert full.schedule["accrual"].tolist() == pytest.approx([0, 60 / 7.5, 216 / 9.5], rel=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "1990,2000,balance,100\n1990,2001,retirement,20\n1990,2002,retirement,40\n",
        HEADER + "1990,2000,opening balance,100\n1990,2001,retirement,20\n1990,2002,retirement,40\n",
        HEADER + "1990,2001,Beginning balance,100\n1990,2001,Disposal,20\n1990,2002,retirement,40\n",
        "vintage,year,Opening balance,Retirements ($),Closing balance\n1990,2001,100,-20,80\n1990,2002,80,-40,40\n",
        "Asset class,Vintage,Year,Note,Amount\nA,1990,2000,balance,100\n,1990,2001,retired,20\n,1990,2002,retired,40\n",
        "Vintage,Retirement year,Original cost\n1990,2001,20\n1990,2002,40\n1990,,40\n",
    ],
    ids=["closing", "opening, dated before", "opening", "wide", "merged cells", "asset register"],
)
def test_one_history_in_the_shapes_that_books_give_it(text):
    account = only_account(text)
    assert account.life_table().surviving[-3:] == pytest.approx([1, 0.8, 0.4])
    assert account.balances(2002).to_dict() == {1990: 40}


def test_an_account_whose_records_stop_early_and_pooled_accounts_are_named():
    rows = [f"a,{v},{year},{what},9" for v in (1990, 1991, 1992) for year, what in ((2000, "balance"), (2001, "ret"))]
    rows = "".join(f"{row.replace('balance,9', 'balance,90')}\n" for row in rows) * 5 + "b,2010,2010,addition,5\n"
    assert "stop in 2001" in only_account(f"account,{HEADER}{rows}").history.warnings[-1]
    assert "'Bereich' is the account: 2 accounts" in read_accounts(table(f"Bereich,{HEADER}{rows}")).warnings[0]


def test_balances_with_no_cost_are_marked_as_units():
    assert read_accounts(table("built,length\n1990,12\n")).counts_units
    assert not read_accounts(table("Year,Surviving Plant\n1990,12\n")).counts_units
