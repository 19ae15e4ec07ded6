import numpy as np
import pytest
from scipy import optimize, stats
from support.data import records, to_csv

from spanlife.core.life.fitting import fit_weibull


@pytest.mark.parametrize("codes", ["FS", "FC", "TF"])
def test_a_letter_is_read_by_its_company(codes):
    assert records(f"time,event\n30,{codes[0]}\n40,{codes[1]}\n").lifetimes.is_removed.tolist() == [True, False]


@pytest.mark.parametrize(
    "text",
    [
        "time,quantity,category\n6,1,F\n11,1,F\n17,2,F\n30,9,C\n",
        "hours,State,number\n6,F,1\n11,F,1\n17,F,2\n30,S,9\n",
        "time,status,start,stop,n\n900,1,0,6,1\n800,1,0,11,1\n700,1,0,17,2\n600,0,0,30,9\n",
        "lower,upper,count\n6,6,1\n11,11,1\n17,17,2\n30,,9\n",
    ],
)
def test_lifetimes_in_any_coding_match_scipy(text):
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData([6, 11, 17, 17], right=[30] * 9), floc=0)
    curve = fit_weibull(records(text).lifetimes).curve
    assert (curve.shape, curve.scale) == pytest.approx((shape, scale), rel=1e-4)


def test_ages_known_to_an_interval_match_a_direct_maximum():
    lower = 5 * (40 * np.random.default_rng(0).weibull(2.5, 200) // 5)
    lower, upper = np.minimum(lower, 50), np.where(lower < 50, lower + 5, np.inf)

    def loss(p):
        return -np.log(np.exp(-((lower / p[1]) ** p[0])) - np.exp(-((upper / p[1]) ** p[0]))).sum()

    text = to_csv([("lower", "upper"), *((a, b if b < np.inf else "") for a, b in zip(lower, upper, strict=True))])
    curve = fit_weibull(records(text).lifetimes).curve
    assert (curve.shape, curve.scale) == pytest.approx(
        optimize.minimize(loss, [2, 40], method="Nelder-Mead").x, rel=1e-3
    )


def test_a_duration_that_most_rows_lack_is_no_life():
    rows = "".join(f"{n},{'' if n else 4},{1950 + n},{2000 + n if n % 3 else ''}\n" for n in range(15))
    found = records("id,Duration,DateIn,DateOut\n" + rows)
    assert (found.kind, found.lifetimes.removed) == ("ledger", 10)
