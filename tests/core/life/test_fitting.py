import numpy as np
import pytest
from scipy import integrate, optimize, stats
from support.data import EXAMPLES, records, windowed_ledger

from spanlife.core.life.calendar import Ledger, Window
from spanlife.core.life.distributions import Lognormal, Weibull
from spanlife.core.life.fitting import fit_located_weibull, fit_lognormal, fit_weibull
from spanlife.core.life.lifetimes import Lifetimes


def windowed(rng, size):
    built, removed = windowed_ledger(rng, size)
    none = np.full(len(built), np.nan)
    return Ledger(built.astype(float), removed, removed, none, none, np.ones(len(built))).lifetimes(Window(2010, 2024))


def direct_log_likelihood(data, law):
    exact = data.lower == data.upper
    ends = np.where(exact, law.pdf(data.lower), law.sf(data.lower) - law.sf(data.upper))
    return data.count @ (np.log(ends) - law.logsf(data.entry))


def test_iizukas_steel_bridges():
    fit = fit_weibull(records((EXAMPLES / "niigata-steel.csv").read_bytes()).lifetimes)
    assert (fit.curve.shape, fit.curve.scale) == pytest.approx((2.621, 32.29), rel=2e-4)


def test_censored_fits_agree_with_scipy():
    life = 40 * np.random.default_rng(0).weibull(2.2, 80)
    time, event = np.minimum(life, 45), life < 45
    data, censored = Lifetimes.exact(time, event), stats.CensoredData.right_censored(time, ~event)
    shape, _, scale = stats.weibull_min.fit(censored, floc=0)
    deviation, _, median = stats.lognorm.fit(censored, floc=0)
    weibull, lognormal = fit_weibull(data).curve, fit_lognormal(data).curve
    assert (weibull.shape, weibull.scale) == pytest.approx((shape, scale), rel=1e-4)
    assert (lognormal.log_deviation, lognormal.median()) == pytest.approx((deviation, median), rel=1e-4)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("fitter", "law"), [(fit_weibull, stats.weibull_min), (fit_lognormal, stats.lognorm)])
def test_windowed_fits_reach_the_maximum_of_a_likelihood_written_out_directly(seed, fitter, law):
    data = windowed(np.random.default_rng(seed), 300)
    best = optimize.minimize(
        lambda x: -direct_log_likelihood(data, law(x[0], scale=x[1])), [1.0, 50], method="Nelder-Mead"
    )
    assert fitter(data).log_likelihood == pytest.approx(-best.fun, abs=1e-5)


def test_the_interval_on_the_median_is_its_profile_likelihood_interval():
    data = windowed(np.random.default_rng(5), 120)
    fit = fit_weibull(data)
    for median in fit.interval(Weibull.median)[1:]:

        def loss(shape, median=median):
            return -direct_log_likelihood(data, stats.weibull_min(shape, scale=median / np.log(2) ** (1 / shape)))

        drop = fit.log_likelihood + optimize.minimize_scalar(loss, bounds=(0.5, 6)).fun
        assert drop == pytest.approx(1.9207, abs=0.01)


def test_intervals_cover_about_95_percent_on_windowed_ledgers():
    rng, truth = np.random.default_rng(2024), Weibull(2.5, 55)
    measures = [lambda c: c.shape, lambda c: c.scale, Weibull.mean, Weibull.median, lambda c: c.remaining_life(40)]
    covered = []
    for _ in range(400):
        fit = fit_weibull(windowed(rng, 300))
        intervals = [fit.interval(measure) for measure in measures]
        covered.append(
            [low <= measure(truth) <= high for measure, (_, low, high) in zip(measures, intervals, strict=True)]
        )
    assert np.mean(covered, axis=0) == pytest.approx([0.95] * 5, abs=0.03)


@pytest.mark.parametrize("factor", [1e-6, 365.25, 3.2e7])
def test_the_unit_of_time_never_changes_the_shape(factor):
    time, event, entry = np.array([31, 44, 52, 58, 67, 73.0]), [1, 1, 0, 1, 1, 0], np.array([0, 10, 0, 30, 5, 60.0])
    plain, scaled = (fit_weibull(Lifetimes.exact(time * k, event, entry * k)).curve for k in (1, factor))
    assert (scaled.shape, scaled.scale / factor) == pytest.approx((plain.shape, plain.scale), rel=1e-6)


@pytest.mark.parametrize(("time", "event"), [([20, 30, 64], [0, 0, 1]), ([5, 5, 5], [1, 1, 1]), ([1, 2], [0, 0])])
def test_no_finite_fit_is_reported_as_none(time, event):
    assert fit_weibull(Lifetimes.exact(time, event)) is None


def test_condensing_many_exact_ages_does_not_move_the_fit():
    life = 50 * np.random.default_rng(1).weibull(3, 80_000)
    shape = optimize.brentq(lambda k: 1 / k + np.log(life).mean() - life**k @ np.log(life) / (life**k).sum(), 1, 9)
    fit = fit_weibull(Lifetimes.exact(life, 1))
    assert fit.curve.shape == pytest.approx(shape, rel=1e-6)
    assert fit.log_likelihood == pytest.approx(
        stats.weibull_min(shape, scale=fit.curve.scale).logpdf(life).sum(), abs=0.03
    )


def test_a_location_is_found_only_where_there_is_one():
    life = 20 * np.random.default_rng(4).weibull(1.8, 600)
    shifted, plain = Lifetimes.exact(life + 25, 1), Lifetimes.exact(life, 1)
    shape, location, _ = stats.weibull_min.fit(life + 25, 2, loc=20, scale=20)
    found = fit_located_weibull(shifted, fit_weibull(shifted))[0]
    assert (found.shape, found.location) == pytest.approx((shape, location), rel=1e-3)
    assert fit_located_weibull(plain, fit_weibull(plain)) is None


@pytest.mark.parametrize("curve", [Weibull(0.7, 30), Weibull(2.1, 39.5), Weibull(3, 20, 15), Lognormal(3.5, 0.6)])
@pytest.mark.parametrize("age", [0, 10, 60, 200])
def test_remaining_life_is_the_area_under_the_conditional_curve(curve, age):
    area = integrate.quad(lambda later: curve.survival_from(age, later), age, np.inf)[0]
    assert curve.remaining_life(age) == pytest.approx(area, rel=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_the_lognormal_found_from_the_weibull_is_the_one_that_a_full_search_finds(seed):
    rng = np.random.default_rng(seed)
    life, seen = 40 * rng.weibull(rng.uniform(0.5, 8), 80), rng.uniform(20, 90, 80)
    time = np.minimum(life, seen)
    data = (
        windowed(rng, 300) if seed % 2 else Lifetimes.exact(time, life < seen, time * rng.random(80) * (seed % 4 > 0))
    )
    quick, full = fit_lognormal(data, fit_weibull(data).curve), fit_lognormal(data)
    assert quick.log_likelihood == pytest.approx(full.log_likelihood, abs=1e-6)
    assert quick.curve.median() == pytest.approx(full.curve.median(), rel=1e-4)
