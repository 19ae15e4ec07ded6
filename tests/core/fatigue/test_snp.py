import contextlib

import numpy as np
import pytest
from scipy import integrate, optimize, stats
from support.data import EXAMPLES, table, to_csv
from support.fatigue import TESTS

from spanlife.core.common import InputError
from spanlife.core.fatigue.design_codes import code_curve
from spanlife.core.fatigue.sn.analysis import analyse_snp
from spanlife.core.fatigue.sn.curve import SNCurve
from spanlife.core.fatigue.sn.details import several_details
from spanlife.core.fatigue.sn.lines import DesignLine, fit_censored, fit_least_squares
from spanlife.core.fatigue.sn.random_limit import RandomLimit
from spanlife.core.fatigue.sn.specimens import Specimens
from spanlife.core.reading.fatigue.specimens import read_specimens, split_details

WELDS = read_specimens(table((EXAMPLES / "simulated-weld-tests.csv").read_bytes()))


def simulated(rng, each=6, stop=np.inf):
    stress = np.repeat([80.0, 120, 200], each)
    cycles = 10 ** (12 - 3 * np.log10(stress) + 0.2 * rng.normal(size=len(stress)))
    return Specimens(stress, np.minimum(cycles, stop), cycles > stop)


def test_the_papers_method_and_a_lower_p_is_a_shorter_life():
    result = analyse_snp(WELDS)
    line = stats.linregress(*WELDS.failures)
    assert (result.least_squares.slope, result.least_squares.log10_c) == pytest.approx((-line.slope, line.intercept))
    lives = [float(result.konishi.cycles(150, chance)) for chance in (0.1, 0.5, 0.9)]
    # Computed independently of this code, from equations 4-5 to 4-10.
    assert lives == pytest.approx([425_852, 692_100, 1_050_645], rel=0.02)
    assert np.mean(WELDS.cycles < result.konishi.cycles(WELDS.stress_range, 0.25)) == pytest.approx(0.25, abs=0.1)


@pytest.mark.parametrize("slope", [None, 3.0])
def test_the_censored_fit_reaches_the_maximum_of_its_likelihood(slope):
    tests = simulated(np.random.default_rng(0), stop=1.6e6)
    x, y = np.log10(tests.stress_range), np.log10(tests.cycles)

    def loss(p):
        law = stats.norm(p[0] - (slope or p[2]) * x, p[1])
        return -np.where(tests.runout, law.logsf(y), law.logpdf(y)).sum()

    best = optimize.minimize(loss, [12, 0.2, 3], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-10}).x
    fit = fit_censored(tests, fit_least_squares(tests, slope), bool(slope))
    assert (fit.log10_c, fit.scatter, fit.slope) == pytest.approx((best[0], best[1], slope or best[2]), rel=1e-4)


def test_the_random_limit_integral_against_adaptive_quadrature_and_its_fit():
    truth = RandomLimit(24.0, -2.5, 0.25, np.log(100), 0.08)

    def integrand(v):
        return stats.norm.cdf(15.5, 24 - 2.5 * np.log(120 - np.exp(v)), 0.25) * stats.norm.pdf(v, np.log(100), 0.08)

    exact = integrate.quad(integrand, 3.5, np.log(120))[0]
    assert truth.failure_probability(np.array([120.0]), np.array([15.5])) == pytest.approx(exact, rel=1e-4)
    assert np.isinf(truth.cycles(90, 0.5))
    rng, stress = np.random.default_rng(2), np.repeat([105.0, 120, 150, 200, 280], 40)
    excess = np.maximum(stress - 100 * np.exp(0.08 * rng.normal(size=200)), 1e-9)
    cycles = np.exp(24 - 2.5 * np.log(excess) + 0.25 * rng.normal(size=200))
    fit = analyse_snp(Specimens(stress, np.minimum(cycles, 1e9), cycles > 1e9)).random_limit
    assert (np.exp(fit.limit_mean), fit.slope) == pytest.approx((100, -2.5), rel=0.06)


def test_one_level_needs_a_fixed_slope_and_then_goes_on_with_what_it_can():
    tests = read_specimens(table("stress,cycles\n100,1e6\n100,2e6\n100,4e6\n"))
    with pytest.raises(InputError, match="one stress level"):
        analyse_snp(tests)
    result = analyse_snp(tests, slope=3)
    assert (result.konishi, result.least_squares.curve(0.5).stress_at()) == (None, pytest.approx(100))


def test_code_curves():
    eurocode = code_curve("EN1993-71").curve
    assert eurocode.cycles([71, 0.4 ** (1 / 3) * 71, 28.735, 28.7]) == pytest.approx([2e6, 5e6, 1e8, np.inf], rel=1e-3)
    assert code_curve("AASHTO-C'").curve.cycles(10 * 6.894757) == pytest.approx(4.4e6)
    assert code_curve("IIW-90").curve.cycles(90 / 5 ** (1 / 3) / 2) == pytest.approx(32e7)


def test_the_two_corrections():
    curve = SNCurve.through(3, 80)
    assert curve.at_minimum_stress(68.94757).cycles(80) == pytest.approx(2e6 * 10**-0.056)
    assert curve.corten_dolan(0.85, 80).cycles([80, 40]) == pytest.approx([2e6, 2e6 * 2**2.55])


@pytest.mark.parametrize("stop", [np.inf, 1.5e6], ids=["all failed", "with run-outs"])
def test_the_design_curve_holds_its_confidence_far_below_the_tests_and_under_a_spectrum(stop):
    rng, stress, safe = np.random.default_rng(1), np.repeat([125.0, 150, 175, 200], 4), []
    spectrum, counts = np.array([10.0, 20, 40, 80]), np.array([1000, 200, 20, 1])
    asked = np.array([200, 160, 30, *spectrum])
    true = 10 ** (12.5 - 0.2 * 1.6449) / asked**3
    for _ in range(1000):
        lives = 10 ** (12.5 + 0.2 * rng.normal(size=16)) / stress**3
        tests = Specimens(stress, np.minimum(lives, stop), lives > stop)
        with contextlib.suppress(InputError):  # now and then, these few tests show no slope
            fit = fit_censored(tests, fit_least_squares(tests), False)
            cycles = DesignLine.of(tests, fit, False, 0.95).cycles(asked, 0.05)
            safe.append([*(cycles <= true)[:3], counts @ (1 / cycles[3:]) >= counts @ (1 / true[3:])])
    assert len(safe) > 990
    assert np.mean(safe, axis=0).min() > 0.935
    assert np.mean(safe, axis=0)[2] < (0.97 if np.isinf(stop) else 1)


def test_details_that_differ_are_a_doubt_and_batches_that_do_not_are_not():
    def read(factor):
        rows = [(name, stress, cycles * times) for name, times in (("a", 1), ("b", factor)) for stress, cycles in TESTS]
        return read_specimens(table(to_csv([("Detail", "Stress range", "Cycles"), *rows])))

    assert several_details(read(1.05)) == []
    assert "'Detail' differ in strength by 100 %" in several_details(read(8))[0]
    assert fit_least_squares(split_details(read(8), "detail")["b"]).curve(0.5).stress_at() == pytest.approx(160)
