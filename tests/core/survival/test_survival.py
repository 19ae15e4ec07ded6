import numpy as np
import pytest
from scipy import stats
from support.data import EXAMPLES, ledger_csv, records, survival_of, windowed_ledger

from spanlife.core.life.distributions import Weibull
from spanlife.core.life.life_table import life_table
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.observed import log_rank, observe

NIIGATA = (EXAMPLES / "niigata-steel.csv").read_bytes()


def test_iizukas_table_2_and_his_regression():
    result = survival_of(records(NIIGATA))
    # The paper prints 94.60, 83.53, 51.18 and 31.04, from ratios that it rounded first.
    assert 100 * result.overall.observed.remaining_rate[[7, 11, 25, 51]] == pytest.approx(
        [94.60, 83.53, 51.18, 31.04], abs=0.05
    )
    assert (result.overall.paper_fit.shape, result.overall.paper_fit.scale) == pytest.approx((1.532, 39.61), rel=3e-4)
    assert "skips 4 of 20" in " ".join(result.overall.warnings)


def test_iizukas_table_4():
    curve = Weibull(2.1, 39.5)
    table = life_table(curve, np.arange(131.0))
    assert table["life_expectancy"][[0, 20, 50, 80]].tolist() == pytest.approx([34.98, 20.87, 11.80, 7.86], abs=0.025)
    assert table["remaining_rate"][[20, 50, 80]].tolist() == pytest.approx([0.78702, 0.19388, 0.01225], abs=1e-5)
    assert table["L"].sum() == pytest.approx(table["T"][0], rel=1e-5)
    assert (curve.deviation(), curve.median(), curve.mode()) == pytest.approx((17.50, 33.17, 29.03), abs=0.005)


@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
def test_kaplan_meier_and_its_band_agree_with_scipy():
    rng = np.random.default_rng(0)
    time, event = rng.integers(1, 30, 90), rng.random(90) < 0.6
    observed = observe(Lifetimes.exact(time, event))
    peer = stats.ecdf(stats.CensoredData.right_censored(time, ~event)).sf
    assert observed.kaplan_meier == pytest.approx(peer.evaluate(observed.age))
    standing = observed.kaplan_meier > 0
    low = peer.confidence_interval(method="log-log").low.evaluate(observed.age)
    assert observed.kaplan_meier_band()[0][standing] == pytest.approx(low[standing])


def test_an_asset_is_not_at_risk_at_its_own_entry_age():
    observed = observe(Lifetimes.exact([30, 45, 40, 50, 50], [1, 0, 1, 0, 1], [20, 20, 30, 30, 30]))
    assert observed.kaplan_meier == pytest.approx([0.5, 0.375, 0.1875])


def test_a_ledgers_risk_table_equals_counting_year_by_year():
    built, removed = windowed_ledger(np.random.default_rng(1), first=2000)
    observed = observe(records(ledger_csv(built, removed), first_year=2008, last_year=2020).lifetimes)
    at_risk, demolished = np.zeros((2, len(observed.age)))
    for start, end in zip(built, removed, strict=True):
        for year in range(max(2008, start), int(np.fmin(end, 2020)) + 1):
            at_risk[year - start] += 1
            demolished[year - start] += year == end
    assert (observed.at_risk.tolist(), observed.demolished.tolist()) == (at_risk.tolist(), demolished.tolist())


def test_log_rank_agrees_with_scipy():
    rng = np.random.default_rng(2)
    samples = [(rng.integers(1, top, 50), rng.random(50) < 0.7) for top in (25, 35)]
    ages = np.unique(np.concatenate([time[event] for time, event in samples])).astype(float)
    ours = log_rank([observe(Lifetimes.exact(*sample), ages) for sample in samples])
    peer = stats.logrank(*(stats.CensoredData.right_censored(time, ~event) for time, event in samples))
    assert (ours.statistic, ours.p_value) == pytest.approx((peer.statistic**2, peer.pvalue))


def test_log_rank_is_not_fooled_by_a_group_that_enters_late():
    rng, rejected = np.random.default_rng(3), 0
    for _ in range(200):
        lives = [50 * rng.weibull(2, 150) for _ in range(2)]
        groups = [Lifetimes.exact(life[life > entry], 1, entry) for life, entry in zip(lives, (0, 35), strict=True)]
        ages = np.unique(np.concatenate(lives))
        rejected += log_rank([observe(group, ages) for group in groups]).p_value < 0.05
    assert 2 <= rejected <= 20


def test_an_age_table_over_several_years_has_a_lower_hazard():
    one, five = (observe(records(NIIGATA, years_covered=years).lifetimes) for years in (1, 5))
    assert five.demolished == pytest.approx(one.demolished)
    assert five.at_risk[10] == pytest.approx(23 + 38 + 30 + 32 + 72 + 3 * 4 / 5 + 1 / 5)


def test_a_later_start_rescues_a_curve_that_one_early_removal_empties():
    data = records("time,event,entry\n4,1,1\n48,1,30\n55,1,35\n65,0,35\n65,0,35\n")
    assert "risk set is only 1 asset" in " ".join(survival_of(data).overall.warnings)
    assert survival_of(data, start_age=30).overall.observed.kaplan_meier == pytest.approx([0.75, 0.5])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("built\n1970\n1980\n", "No removals"),
        ("built,removed\n1970,2001\n1950,2005\n1980,2003\n", "no survivors"),
        ("time,event,count\n11,1,1\n26,1,1\n40,0,900\n", "extrapolation"),
        ("time,event\n0.01,1\n0.2,1\n1,1\n3,1\n9,1\n40,0\n40,0\n40,0\n", "mean life rests on the curve far beyond"),
        ("time,event\n22,0\n64,1\n", "No finite Weibull"),
    ],
)
def test_weak_estimates_say_so(text, warning):
    assert warning in " ".join([*survival_of(records(text)).overall.warnings, *records(text).warnings])
