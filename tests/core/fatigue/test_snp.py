import contextlib

import numpy as np
import pytest
from scipy import integrate, optimize, stats
from support.data import EXAMPLES, table, to_csv

from spanlife.core.common import InputError
from spanlife.core.fatigue.design_codes import code_curve
from spanlife.core.fatigue.sn.analysis import analyse_snp
from spanlife.core.fatigue.sn.curve import SNCurve
from spanlife.core.fatigue.sn.details import several_details, specimens_from, split_details
from spanlife.core.fatigue.sn.lines import DesignLine, fit_censored, fit_least_squares
from spanlife.core.fatigue.sn.random_limit import RandomLimit
from spanlife.core.fatigue.sn.specimens import Specimens, SpecimenUnits, read_specimens
from spanlife.core.remarks import doubts_in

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


def test_units_amplitudes_thousands_and_run_outs_are_understood():
    tests = read_specimens(
        table("Stress amplitude (ksi),Thousands of cycles,Result\n10,250,Failed\n5,>9000,Run-out\n5,0,Failed\n")
    )
    assert tests.stress_range == pytest.approx([137.895, 68.948], rel=1e-4)
    assert (tests.cycles.tolist(), tests.runout.tolist(), tests.skipped[0].row) == ([250e3, 9e6], [False, True], 4)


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


@pytest.mark.parametrize(
    "text",
    [
        "σa (N/mm²),N,runout\n100,250000,0\n50,5000000,1\n",
        "Mittelspannung;Δσ [kN/cm²];Lastspielzahl N\n150;20;250.000\n100;10;> 5.000.000\n",
        "Max stress,Stress range Δσ,Life (Mcycles),Remarks\n250,200,0.25,weld toe\n150,100,5,stopped: run-out\n",
        "応力範囲,破断回数(×10⁴),破断\n200,25,○\n100,500,×\n",
        "Stress,Cycles,Status\n200,2.5×10⁵,F\n100,5 x 10^6,R\n",
        "Stress,Cycles ('000)\n200,250\n100,5000+\n",
        "Stress,log N,runout\n200,5.39794,no\n100,6.69897,yes\n",
    ],
)
def test_two_tests_as_laboratories_write_them(text):
    tests = read_specimens(table(text))
    assert (*tests.stress_range, *tests.cycles) == pytest.approx((200, 100, 250e3, 5e6), rel=1e-5)
    assert tests.runout.tolist() == [False, True]


def test_doubtful_units_are_named():
    warnings = " ".join(read_specimens(table("Stress (ton/in2),Cycles\n10,250\n5,900\n")).warnings)
    assert "'ton/in2' is not known" in warnings
    assert "thousands or millions" in warnings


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


TESTS = [(stress, 2e6 * (80 / stress) ** 3 * scatter) for stress in (200, 160, 125, 100) for scatter in (0.8, 1.25)]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Max stress (MPa),R,Cycles", lambda stress: f"{2 * stress},0.5"),
        ("Smax (MPa),Smin (MPa),Cycles", lambda stress: f"{stress - 50},-50"),
        ("Upper stress (MPa),Lower stress (MPa),Cycles", lambda stress: f"{stress + 20},20"),
        ("σmax (MPa at R = -1),Cycles", lambda stress: stress / 2),
        ("Δσ applied (MPa),Cycles", lambda stress: stress),
        ("Stress range (10 kPa),Cycles", lambda stress: stress * 100),
    ],
)
def test_every_way_of_giving_the_stress_leads_to_its_range(header, row):
    text = "\n".join([header, *(f"{row(stress)},{cycles}" for stress, cycles in TESTS)])
    tests = specimens_from([table(text)], SpecimenUnits())
    assert (fit_least_squares(tests).curve(0.5).stress_at(), doubts_in(tests.warnings)) == (pytest.approx(80), [])


def test_a_bare_maximum_and_unmarked_runouts_are_doubts():
    source = [table(to_csv([("Max stress (MPa)", "Cycles"), *TESTS, (60, 1e7), (55, 1e7)]))]
    assert {doubt.topic for doubt in doubts_in(specimens_from(source, SpecimenUnits()).warnings)} == {
        "ratio",
        "runouts",
    }
    settled = specimens_from(source, SpecimenUnits(ratio=0.5, runout_at=1e7))
    assert (settled.runout.sum(), settled.stress_range[0], doubts_in(settled.warnings)) == (2, 100, [])


def test_details_that_differ_are_a_doubt_and_batches_that_do_not_are_not():
    def read(factor):
        rows = [(name, stress, cycles * times) for name, times in (("a", 1), ("b", factor)) for stress, cycles in TESTS]
        return read_specimens(table(to_csv([("Detail", "Stress range", "Cycles"), *rows])))

    assert several_details(read(1.05)) == []
    assert "'Detail' differ in strength by 100 %" in several_details(read(8))[0]
    assert fit_least_squares(split_details(read(8), "detail")["b"]).curve(0.5).stress_at() == pytest.approx(160)


def test_a_column_that_only_mentions_stress_yields_to_the_maximum():
    tests = read_specimens(table("stress_group,stress_max,R,cycles\n1,200,0.5,90000\n2,100,0.5,800000\n"))
    assert tests.stress_range.tolist() == [100, 50]


@pytest.mark.parametrize(
    ("text", "topics"),
    [
        ("Smax (MPa),Smin/Smax,Cycles\n200,0.1,50000\n100,0.1,900000\n", []),
        ("Nominal max stress (MPa),R,Cycles\n200,0.1,50000\n100,0.1,900000\n", []),
        ("Smax (MPa),R,Cycles\n-20,10,50000\n-10,10,900000\n", []),
        ("Smax (MPa),R,Cycles\n200,10,50000\n100,10,900000\n", ["compression"]),
        ("Sa (MPa),Sm (MPa),Cycles\n90,100,50000\n45,120,900000\n", []),
        ("Range (MPa),Cycles\n180,50000\n600,1\n90,900000\n", []),
    ],
)
def test_two_tests_as_laboratories_list_them(text, topics):
    found = read_specimens(table(text))
    assert (found.stress_range.tolist(), [each.topic for each in doubts_in(found.warnings)]) == ([180, 90], topics)
