import numpy as np
import pytest
from support.data import table

from spanlife.core.common import InputError
from spanlife.core.fatigue.case import FatigueCase, LineSpec
from spanlife.core.fatigue.kernels import superpose
from spanlife.core.fatigue.loading.influence import beam_line, beam_moments
from spanlife.core.reading.fatigue.case import assess_files
from spanlife.core.reading.fatigue.truck_records import read_trucks

SPAN = {"spans": [30], "section": 15, "section_modulus": 0.05}
CURVE = {"slope": 3, "range_at_two_million": 80}
ALONE = {"vehicles_per_day": 1000, "one_at_a_time": True}
LOGNORMAL = {"distribution": "lognormal", "mean": 200, "cov": 0.4}


def run(traffic, line=SPAN, curve=CURVE, vehicles=20_000, seed=1, tables=(), **service):
    parts = {"influence_line": line, "traffic": traffic, "curve": curve, "service": service}
    case = FatigueCase.parse(parts | {"simulation": {"vehicles": vehicles, "seed": seed}})
    files = {slot: [each] for slot, each in zip(("influence-line", "trucks"), tables, strict=False) if each}
    return assess_files(case, files).result


def life_for(mean_cubed_weight):
    """On SPAN, each kN gives 0.15 MPa."""
    return 2e6 * 80**3 / (365 * 1000 * 0.15**3 * mean_cubed_weight)


def test_influence_lines_of_two_spans():
    support, middle = (beam_line(LineSpec(spans=(30, 30), section=at, section_modulus=1e-3)).stress for at in (30, 15))
    assert (support.min(), middle.max(), middle.min()) == pytest.approx((-2.8867, 6.0938, -1.4434), abs=3e-4)


def test_three_spans_under_a_uniform_load_give_the_textbook_moments():
    x = np.linspace(0, 30, 3001)
    moments = [np.trapezoid(beam_moments(np.full(3, 10.0), section, x), x) for section in (10, 15, 4)]
    assert moments == pytest.approx([-10, 2.5, 8], rel=1e-4)


def test_superposition_against_interpolation():
    rng, line = np.random.default_rng(0), beam_line(LineSpec(spans=(20, 35), section=12.3, section_modulus=0.05))
    starts, loads = np.sort(rng.uniform(0, 900, 60)), rng.uniform(50, 150, 60)
    travelled, stress = superpose(starts, loads, line.position, line.stress, line.slopes)
    assert stress == pytest.approx(np.interp(travelled[:, None] - starts, line.position, line.stress) @ loads, abs=1e-9)


@pytest.mark.parametrize(
    ("vehicles", "mean_cube"),
    [
        ({"weight": 200}, 200**3),
        ({"weight": LOGNORMAL}, 200**3 * 1.16**3),
        ({"histogram": [{"low": 100, "high": 300, "count": 5}]}, (300**4 - 100**4) / 800),
        ({"classes": [{"share": 3, "weight": 100}, {"share": 1, "weight": 300}]}, 0.75e6 + 0.25 * 27e6),
        (
            {"weight": 200, "dynamic_factor": 1.2, "lanes": [{"share": 3}, {"share": 1, "effect": 0.5}]},
            240**3 * (0.75 + 0.25 / 8),
        ),
    ],
)
def test_one_at_a_time_has_a_closed_form(vehicles, mean_cube):
    result = run(ALONE | vehicles, vehicles=100_000)
    assert result.rainflow.years == pytest.approx(life_for(mean_cube), rel=5e-3)
    assert result.peaks_analytic.years == pytest.approx(life_for(mean_cube), rel=1e-3)


@pytest.mark.parametrize(
    "line", [SPAN, SPAN | {"section": 8}, {"spans": [25, 30], "section": 25, "section_modulus": 0.05}]
)
@pytest.mark.parametrize("daily", [3000, 60_000])
def test_the_analytic_route_agrees_with_the_simulation(line, daily):
    result = run({"vehicles_per_day": daily, "speed": 30, "weight": LOGNORMAL}, line, vehicles=150_000)
    assert result.peaks_analytic.spectrum.total == pytest.approx(result.peaks_simulated.spectrum.total, rel=0.006)
    assert result.peaks_analytic.years == pytest.approx(result.peaks_simulated.years, rel=0.025)
    assert result.peaks_simulated.years <= result.rainflow.years


def test_the_standard_error_matches_the_scatter_over_seeds():
    traffic = {"vehicles_per_day": 20_000, "speed": 30, "model": "FLM4-long"}
    lives = [run(traffic, vehicles=5000, seed=seed).rainflow for seed in range(40)]
    scatter = np.std([life.years for life in lives], ddof=1) / np.mean([life.years for life in lives])
    assert np.mean([life.error for life in lives]) == pytest.approx(scatter, rel=0.3)


def test_on_a_line_of_both_signs_cycles_close_across_vehicles_and_peaks_are_refused():
    result = run(ALONE | {"weight": 200}, SPAN | {"spans": [30, 30]})
    assert result.rainflow.years == pytest.approx(life_for((200 * (6.0938 + 1.4434) / 7.5) ** 3), rel=1e-3)
    assert (result.peaks_simulated, result.peaks_analytic) == (None, None)


def test_vehicles_alone_give_the_life_of_traffic_too_thin_to_meet():
    line = {"spans": [12, 20], "section": 5, "section_modulus": 0.01}
    traffic = {"model": "FLM4-medium", "lanes": [{"share": 2}, {"share": 1, "effect": 0.8, "reverse": True}]}
    alone, thin = (
        run(traffic | {"vehicles_per_day": 1} | spacing, line, vehicles=40_000).rainflow.years
        for spacing in ({"one_at_a_time": True}, {"speed": 80})
    )
    assert alone == pytest.approx(thin, rel=3e-3)


def test_an_uploaded_shear_line_with_its_jump():
    line = table("position,ordinate\n0,0\n10,-0.1\n10,0.2\n30,0\n")
    result = run(ALONE | {"weight": 100}, {"file": "line.csv"}, tables=[line])
    assert result.rainflow.years == pytest.approx(life_for(200**3), rel=1e-3)


def test_truck_records_in_both_layouts():
    listed = read_trucks(table("axle_kg,spacing_mm\n7000 13000,4500\n5000 9000 9000,3000 1300\n5000 x,3000\n"))
    wide = read_trucks(table("W1 (t),W2 (t),W3 (t),S1 (m),S2 (m)\n7,13,,4.5,\n5,9,9,3,1.3\n5,9,9,3,\n"))
    for fleet in (listed, wide):
        assert fleet.loads == pytest.approx(9.80665 * np.array([7, 13, 5, 9, 9]))
        assert (fleet.offsets.tolist(), fleet.skipped[0].row) == ([0, 4.5, 0, 3, 4.3], 4)
    worded = read_trucks(table("GVW (t),Axle 1 weight (t),Axle 2 weight (t),Spacing 1-2 (in)\n20,7,13,100\n"))
    assert (*worded.loads / 9.80665, *worded.offsets) == pytest.approx((7, 13, 0, 2.54))
    for unlabelled in ("7000 13000", "7 13"):
        with pytest.raises(InputError, match="State its unit"):
            read_trucks(table(f"axles,spacings\n{unlabelled},4.5\n"))


def test_growth_and_years_served_against_adding_up_the_days():
    life = run(ALONE | {"weight": 200}, years_served=20, growth=0.03).rainflow
    days = np.arange(0.5, 365 * 300) / 365
    damage = np.cumsum(1.03 ** (days - 20) / life_for(200**3) / 365)
    assert (life.years, life.damage_after(20)) == pytest.approx(
        (days[np.argmax(damage > 1)], damage[365 * 20]), rel=1e-3
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"line": SPAN | {"section": 31}}, "must lie on the beam"),
        ({"traffic": ALONE | {"wieght": 1}}, "traffic.wieght is not a known key"),
        ({"traffic": {"vehicles_per_day": 5, "weight": 1}}, "speed is missing"),
        ({"traffic": ALONE | {"weight": LOGNORMAL | {"cov": -1}}}, "traffic.weight.cov"),
        ({"curve": {"category": "EN1993-72"}}, "not a known category"),
    ],
)
def test_bad_cases_name_the_cause(change, message):
    with pytest.raises(InputError, match=message):
        run(**{"traffic": ALONE | {"weight": 200}} | change)
