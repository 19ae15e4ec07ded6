import numpy as np
import pytest
from scipy import integrate, optimize, stats
from support.data import ledger_csv, records, windowed_ledger

from spanlife.core.api import plan_renewal
from spanlife.core.life.families import Gompertz, LogLogistic, WeibullPlusConstant
from spanlife.core.life.family_fits import fit_family
from spanlife.core.life.fitting import fit_weibull
from spanlife.core.life.goodness import by_age_band, fit_doubts, fit_families
from spanlife.core.life.lifetimes import Lifetimes

CURVES = {
    "gompertz": Gompertz(0.02, 15),
    "log-logistic": LogLogistic(3.5, 50),
    "weibull-plus-constant": WeibullPlusConstant(5, 70, 0.006),
}


def watched(curve, rng, size):
    life, entry = curve.quantile(rng.random(size)), rng.uniform(-20, 60, size)
    life, entry = life[life > entry], entry[life > entry]
    return Lifetimes.exact(np.minimum(life, entry + 25), life < entry + 25, entry.clip(0))


@pytest.mark.parametrize(
    ("family", "law"), [("gompertz", stats.gompertz(0.02, scale=15)), ("log-logistic", stats.fisk(3.5, scale=50))]
)
def test_against_scipy(family, law):
    ages = np.array([3.0, 40, 90])
    assert CURVES[family].density(ages) == pytest.approx(law.pdf(ages))
    assert CURVES[family].quantile([0.1, 0.9]) == pytest.approx(law.ppf([0.1, 0.9]))


@pytest.mark.parametrize("curve", CURVES.values(), ids=list(CURVES))
def test_quantiles_and_remaining_lives_follow_from_the_survival(curve):
    assert curve.survival(curve.quantile([0.01, 0.5, 0.999])) == pytest.approx([0.99, 0.5, 0.001])
    for age in (0, 60):
        left = integrate.quad(curve.survival, age, np.inf)[0] / curve.survival(age)
        assert curve.remaining_life(age) == pytest.approx(left, rel=1e-5)


@pytest.mark.parametrize("family", CURVES)
def test_each_fit_is_the_peak_and_its_interval_covers(family):
    true, rng = CURVES[family], np.random.default_rng(1)
    data = watched(true, rng, 1500)

    def loss(free):
        curve = type(true)(*np.exp(free))
        return -np.log(
            np.where(data.is_removed, curve.density(data.lower), curve.survival(data.lower))
            / curve.survival(data.entry)
        ).sum()

    peak = optimize.minimize(loss, np.log(list(vars(true).values())), method="Nelder-Mead")
    assert fit_family(data, family).log_likelihood == pytest.approx(-peak.fun, abs=0.005)
    medians = [fit_family(watched(true, rng, 600), family).interval(lambda curve: curve.median()) for _ in range(100)]
    assert 89 <= sum(low <= true.median() <= high for _, low, high in medians) <= 99


def test_a_true_weibull_is_seldom_doubted():
    rng, doubted = np.random.default_rng(2), 0
    for _ in range(100):
        data = records(
            ledger_csv(*windowed_ledger(rng, int(rng.uniform(300, 3000)), rng.uniform(1.2, 5)))
        ).lifetimes.merged()
        fit = fit_weibull(data)
        doubted += len(fit_doubts(fit_families(data, fit), "ledger"))
        assert by_age_band(data, fit.curve)["expected"].sum() == pytest.approx(data.removed, rel=1e-4)
    assert doubted <= 2


def test_floods_beside_wear_are_a_doubt_and_the_chosen_family_drives_the_plan():
    rng, true = np.random.default_rng(3), CURVES["weibull-plus-constant"]
    built = rng.integers(1930, 2025, 12_000)
    removed = np.floor(built + 0.5 + true.quantile(rng.random(len(built))))
    text = ledger_csv(built[removed >= 2005], np.where(removed <= 2024, removed, np.nan)[removed >= 2005])
    data = records(text).lifetimes
    (doubt,) = fit_doubts(fit_families(data, fit_weibull(data)), "ledger")
    assert doubt.choices[0].option == "--family weibull-plus-constant"
    total = plan_renewal(records(text, family="weibull-plus-constant"), 2024, 10).counts.total
    assert total.low < plan_renewal(records(text), 2024, 10, true).counts.total.value < total.high


def young_stock(seed, true, oldest, size=600):
    """Few have reached the age of wear, which is where the likelihood is hardest."""
    rng = np.random.default_rng(seed)
    life, seen = true.quantile(rng.random(size)), rng.uniform(0, oldest, size)
    return Lifetimes.exact(np.minimum(life, seen), life < seen, np.zeros(size))


def written_out(data, shape, scale, rate):
    wear = (data.lower / scale) ** shape
    return np.log(shape * wear / data.lower + rate)[data.is_removed].sum() - (wear + rate * data.lower).sum()


@pytest.mark.parametrize("seed", range(6))
def test_sharp_wear_late_in_life_is_found(seed):
    true = WeibullPlusConstant(12, 70, 0.01)
    data = young_stock(seed, true, 72)
    near_truth = optimize.minimize(
        lambda free: -written_out(data, *np.exp(free)), np.log([12, 70, 0.01]), method="Nelder-Mead"
    )
    assert fit_family(data, "weibull-plus-constant").log_likelihood > -near_truth.fun - 0.005


def test_the_limits_of_a_median_are_where_its_profile_has_dropped():
    data = young_stock(0, WeibullPlusConstant(4, 100, 0.003), 60)
    fit = fit_family(data, "weibull-plus-constant")

    def profile(median):
        return max(
            written_out(data, shape, median / (share * np.log(2)) ** (1 / shape), (1 - share) * np.log(2) / median)
            for shape in np.geomspace(0.1, 50, 90)
            for share in np.linspace(1e-4, 1 - 1e-4, 90)
        )

    for limit in fit.interval(lambda curve: curve.median())[1:]:
        assert fit.log_likelihood - profile(limit) == pytest.approx(1.92, abs=0.08)


def test_a_spike_on_the_oldest_tied_ages_is_no_fit():
    ages = np.repeat([11.0, 19, 26, 40], [1, 2, 2, 9])
    data = Lifetimes.exact(ages, np.ones(len(ages), bool), np.zeros(len(ages)))
    assert fit_family(data, "weibull-plus-constant") is None
    assert not fit_doubts(fit_families(data, fit_weibull(data)), "ledger")
