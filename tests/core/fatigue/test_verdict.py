import numpy as np
import pytest
from scipy import integrate, special, stats
from support.data import to_csv
from support.fatigue import CURVE, assessed, life_of, topics

from spanlife.core.fatigue.case import Service
from spanlife.core.fatigue.exposure import exposure_by, year_of
from spanlife.core.fatigue.loading.influence import beam_moments

KSI = 6.894757
SPAN = {"spans": [20.0], "section": 10.0, "section_modulus": 0.02}  # 0.25 MPa for each kN
ALONE = {"vehicles_per_day": 1000, "one_at_a_time": True}


def case(traffic=None, line=SPAN, **rest):
    return {
        "influence_line": line,
        "traffic": ALONE | (traffic or {"weight": 200}),
        "simulation": {"vehicles": 4000},
    } | rest


@pytest.mark.parametrize("factors", [{}, {"load_factor": 0.8, "dynamic_factor": 1.15}, {"load_factor": 1.75}])
def test_aashtos_checks_take_its_own_factors_whatever_the_cases(factors):
    # The middle axle at midspan, with the others 4.2672 m and 9.144 m from it.
    whole = (142.343 * 5 + 35.586 * (10 - 4.2672) / 2 + 142.343 * (10 - 9.144) / 2) / 20
    found = assessed(case({"model": "AASHTO"} | factors, curve={"category": "AASHTO-C"}, service={"design_life": 175}))
    finite = 44e8 / (0.8 * 1.15 * whole / KSI) ** 3 / 365_000
    assert (found.aashto.infinite_range, found.aashto.finite.years) == pytest.approx(
        (1.75 * 1.15 * whole, finite), rel=1e-5
    )
    assert (found.aashto.passes_infinite, found.verdict.passes) == (False, False)
    assert found.verdict.utilisation == pytest.approx(175 / finite, rel=1e-5)


@pytest.mark.parametrize(("section", "lanes", "cycles"), [(27.5, 0, 1500), (26, 0, 1000), (26, 2, 850), (33, 3, 1200)])
def test_aashtos_cycles_near_a_support_and_its_share_in_one_lane(section, lanes, cycles):
    line = {"spans": [30, 30], "section": section, "section_modulus": 0.02}
    found = assessed(case({"model": "AASHTO", "lanes": [{"share": 1}] * lanes}, line, curve={"category": "AASHTO-C"}))
    assert found.aashto.finite.spectrum.total == pytest.approx(cycles)


@pytest.mark.parametrize(("share", "passes"), [(0.99, True), (1.01, False)])
def test_the_verdict_turns_at_the_life(share, passes):
    verdict = assessed(case(service={"design_life": share * life_of([50], [1000])})).verdict
    assert (verdict.utilisation, verdict.passes) == (pytest.approx(share, rel=1e-3), passes)


@pytest.mark.parametrize("deviation", [0.2, 0.0])
def test_on_one_slope_with_lognormal_variables_the_life_is_lognormal(deviation):
    variables = {
        name: {"distribution": "lognormal", "mean": 1, "cov": cov}
        for name, cov in (("miner_sum", 0.3), ("stress", 0.1))
    }
    found = assessed(case(curve=CURVE | {"probability": 0.05}, uncertainty={"log10_cycles": deviation} | variables))
    miner, stress, curve = np.log1p(0.3**2), np.log1p(0.1**2), (deviation * np.log(10)) ** 2
    mean, spread = (
        np.log(life_of([50], [1000])) + 1.644854 * curve**0.5 - miner / 2 + 1.5 * stress,
        np.sqrt(miner + 9 * stress + curve),
    )
    years = np.array([5, 20, 80])
    assert found.failure.probability(years) == pytest.approx(special.ndtr((np.log(years) - mean) / spread), rel=0.01)
    assert found.failure.year_reaching(3.8) == pytest.approx(np.exp(mean - 3.8 * spread), rel=2e-3)


def test_the_chance_on_a_curve_with_a_knee_and_a_cutoff_against_sampling():
    scatter = {"log10_cycles": 0.1, "stress": {"distribution": "normal", "mean": 1, "cov": 0.15}}
    found = assessed(case({"weight": 140}, curve={"category": "EN1993-71", "probability": 0.5}, uncertainty=scatter))
    rng = np.random.default_rng(0)
    lives = (
        found.result.rainflow.curve.cycles(35 * rng.normal(1, 0.15, 400_000))
        * 10 ** rng.normal(0, 0.1, 400_000)
        / 365_000
    )
    assert found.failure.probability([40, 100]) == pytest.approx([(lives < 40).mean(), (lives < 100).mean()], rel=0.03)


@pytest.mark.parametrize("seed", range(20))
def test_past_and_future_growth_with_a_ceiling_against_adding_up_the_days(seed):
    rng = np.random.default_rng(seed)
    service = Service(
        years_served=rng.uniform(0, 60),
        growth=rng.uniform(-0.01, 0.05),
        past_growth=rng.uniform(-0.02, 0.06),
        ceiling=rng.uniform(1, 3),
    )
    ahead = np.arange(0.5, 365 * 150) / 365 - service.years_served
    traffic = np.where(
        ahead < 0, (1 + service.past_growth) ** ahead, np.minimum((1 + service.growth) ** ahead, service.ceiling)
    )
    for year in (3, 40, 149):
        assert exposure_by(service, year) == pytest.approx(traffic[: 365 * year].sum() / 365, rel=1e-5)
        assert year_of(service, float(exposure_by(service, year))) == pytest.approx(year)


def test_a_correction_never_lengthens_the_life():
    found = assessed(case(curve=CURVE | {"corten_dolan": 0.8, "corten_dolan_pivot": 20}))
    assert found.result.rainflow.years == pytest.approx(life_of([50], [1000]), rel=1e-3)


@pytest.mark.parametrize(
    ("changed", "topic"),
    [
        (case(curve={"category": "IIW-71", "second_slope": 22}), "idle-curve.second_slope"),
        (case({"weight": 200, "speed": 80}), "idle-traffic.speed"),
        (case(line=SPAN | {"section_modulus": 20_000}), "too-quiet"),
        (case(line=SPAN | {"section_modulus": 2e-5}), "too-loud"),
        (case(uncertainty={"log10_cycles": 0.2}), "curve-probability"),
    ],
)
def test_what_is_unlike_any_case_is_a_doubt(changed, topic):
    assert topics(assessed(changed)) == [topic]


def test_a_life_that_is_unlimited_for_good_reason_says_so_and_is_no_doubt():
    found = assessed(case({"weight": 150}, curve={"category": "EN1993-160"}))
    assert (found.result.rainflow.years, topics(found)) == (np.inf, [])
    assert "unlimited on this curve" in found.warnings[0]


@pytest.mark.parametrize(
    ("header", "peak", "modulus"),
    [
        ("Stress (ksi/kip)", 0.25 * 4.44822 / KSI, None),
        ("Moment (kip-ft/kip)", 5 / 0.3048, 0.02),
        ("Stress (MPa/kN)", 0.25, 0.02),
    ],
)
def test_the_unit_of_an_influence_lines_ordinates(header, peak, modulus):
    found = assessed(
        case(line={"file": "x", "section_modulus": modulus}), influence_line=f"x (m),{header}\n0,0\n10,{peak}\n20,0\n"
    )
    assert found.result.rainflow.years == pytest.approx(life_of([50], [1000]), rel=1e-3)
    assert topics(found) == (["modulus"] if "MPa" in header else [])


def test_a_number_of_trucks_under_any_name_is_used_or_asked_about():
    found = {
        name: assessed(case({"records": "x"}), trucks=f"GVW (kN),{name}\n100,90\n400,10\n")
        for name in ("Count", "Share (%)", "Lkw", "Speed")
    }
    assert found["Share (%)"].result.rainflow.years == found["Count"].result.rainflow.years
    assert [topics(each) for each in found.values()] == [[], [], ["count-column"], []]


def test_trucks_with_counts_cars_and_lanes_of_their_own():
    text = "Gross weight (kN),Count,Lane\n15,7000,1\n200,600,1\n400,400,2\n"
    assert topics(assessed(case({"records": "x"}), trucks=text)) == ["cars"]
    lanes = [{"recorded_as": 1}, {"recorded_as": 2, "effect": 0.25}]
    found = assessed(case({"records": "x", "least_weight": 35, "lanes": lanes}), trucks=text)
    assert (found.result.rainflow.years, topics(found)) == (pytest.approx(life_of([50, 25], [600, 400]), rel=2e-3), [])


@pytest.mark.parametrize("flow", [{}, {"one_at_a_time": False, "speed": 5}], ids=["alone", "overlapping"])
def test_a_truck_from_the_right_meets_the_mirrored_line(flow):
    def life(section, *rows, **more):
        text = "\n".join(["W1 (kN),W2 (kN),S1 (m),Direction", *rows])
        return assessed(
            case({"records": "x"} | flow | more, SPAN | {"section": section}), trucks=text
        ).result.rainflow.years

    back = life(3, "300,50,6,A", lanes=[{"reverse": True}])
    assert back == pytest.approx(life(17, "300,50,6,A"), rel=1e-6)
    assert back != pytest.approx(life(3, "300,50,6,A"), rel=0.05)
    if not flow:
        both = life(3, "300,50,6,A", "300,50,6,B", recorded_directions=True)
        assert 2 / both == pytest.approx(1 / back + 1 / life(3, "300,50,6,A"), rel=1e-3)


@pytest.mark.parametrize(("section", "cycles"), [(30, 1.5), (28, 1.5), (24, 1), (12, 1)])
def test_an_uploaded_line_of_two_spans_is_placed_by_its_shape_and_doubted(section, cycles):
    places = np.linspace(0, 60, 121)
    rows = zip(places, beam_moments(np.array([30.0, 30.0]), section, places), strict=True)
    text = to_csv([("Position (m)", "Moment (kNm/kN)"), *rows])

    def check(**line):
        line |= {"file": "line", "section_modulus": 0.02}
        found = assessed(case({"model": "AASHTO"}, line, curve={"category": "AASHTO-C"}), influence_line=text)
        return found.aashto.cycles_a_truck, topics(found)

    assert (check(), check(near_support=False)) == ((cycles, ["support"]), (1, []))


def test_the_chance_of_failure_leaves_out_the_partial_factor():
    def chance(factor):
        curve = CURVE | {"partial_factor": factor, "probability": 0.05}
        return assessed(case(curve=curve, uncertainty={"log10_cycles": 0.2})).failure.probability(
            life_of([50], [1000])
        )[0]

    assert (chance(1), chance(1.35)) == pytest.approx((0.05, 0.05), rel=0.01)


@pytest.mark.parametrize(
    ("text", "topic"),
    [
        ("W1 (kN),W2 (kN),W3 (kN),S1,S2\n60,120,120,14,4.3\n50,90,90,12,30\n", "feet"),
        ("Gross weight (kN),Vehicles in class\n100,20\n400,800\n", "count-column"),
    ],
)
def test_truck_records_with_another_reading(text, topic):
    assert topics(assessed(case({"records": "trucks"}), trucks=text)) == [topic]


def under_uncertain_stress(text, cov):
    uncertainty = {"log10_cycles": 0.2, "stress": {"distribution": "lognormal", "mean": 1, "cov": cov}}
    own = {"history": {"file": "h", "hours": 24}, "curve": CURVE | {"cutoff": 40}, "uncertainty": uncertainty}
    return assessed(own, history=text)


def by_integration(size, count, cov, years):
    spread = np.log1p(cov**2) ** 0.5

    def chance(score):
        life = life_of([size * np.exp(spread * score - spread**2 / 2)], [count])
        return stats.norm.pdf(score) * special.ndtr(np.log10(years / life) / 0.2)

    return integrate.quad(chance, (np.log(40 / size) + spread**2 / 2) / spread, 12, epsabs=0)[0]


@pytest.mark.parametrize("size", [26, 28.3, 31, 36, 39.9])
def test_the_chance_of_failure_with_one_range_under_the_cut_off(size):
    found = under_uncertain_stress(f"Range (MPa),Count\n1,10\n{size},20000\n", 0.1)
    assert found.failure.probability(100)[0] == pytest.approx(by_integration(size, 20000, 0.1, 100), rel=0.005)


def test_the_chance_of_failure_is_that_of_the_gauge_then_likeliest_to_fail():
    found = under_uncertain_stress("Range (MPa),Girder count,Deck count\n35,0,90000\n60,200,0\n", 0.15)
    assert next(iter(found.gauges)) == "Girder count"
    expected = [by_integration(35, 90000, 0.15, 10), by_integration(60, 200, 0.15, 100)]
    assert found.failure.probability([10, 100]) == pytest.approx(expected, rel=0.005)
    assert [found.failure.likeliest_gauge(year) for year in (10, 100)] == ["Deck count", "Girder count"]
    assert by_integration(35, 90000, 0.15, found.failure.year_reaching(2)) == pytest.approx(special.ndtr(-2), rel=0.005)


@pytest.mark.parametrize(("given", "is_said"), [({}, True), ({"second_slope": 5}, False)])
def test_a_knee_alone_says_which_slope_follows_it(given, is_said):
    found = assessed(case(curve=CURVE | {"knee_cycles": 5e6} | given))
    assert any("no slope past its knee" in remark for remark in found.warnings) == is_said
