"""A case in an assessor's terms, against the formulas written out and against quadrature."""

import numpy as np
import pytest
from support.girders import CONCRETE, RATING, STEEL, bars_left, exact_failure, plates_left, with_member, yearly_largest
from support.systems import solve, variable

from spanlife.core.common import InputError
from spanlife.core.remarks import doubts_in
from spanlife.core.system import cautions
from spanlife.core.system.case import SystemCase
from spanlife.core.system.reltsys import ReltsysSettings, reltsys_estimate
from spanlife.core.system.structure import Structure

BOTH = pytest.mark.parametrize("given", [STEEL, CONCRETE], ids=["steel", "concrete"])
TWO_MATERIALS = STEEL | {"members": STEEL["members"] + CONCRETE["members"]}


@pytest.mark.parametrize(
    ("given", "mean", "cov", "model"),
    [(STEEL, 3308.4, 0.080623, (1, 0.05)), (CONCRETE, 2971.43, 0.065622, (1.2, 0.15))],
)
def test_the_derived_variables(given, mean, cov, model):
    case = SystemCase.parse(given)
    assert (case.members[0].strength.mean, case.members[0].strength.cov) == pytest.approx((mean, cov), rel=2e-5)
    assert (case.strength_model.mean, case.strength_model.cov) == model
    assert case.live_load.mean == pytest.approx(yearly_largest(given["live_load"]).mean())


@pytest.mark.parametrize("seed", range(5))
def test_plates_and_bars_side_by_side_follow_their_own_laws(seed):
    rng, times = np.random.default_rng(seed), np.linspace(0, 400, 161)
    first_year, thickness, current, diameter = rng.uniform([20, 8, 1, 10], [700, 40, 10, 40])
    members = [
        {"plates": {"thickness": thickness, "faces": 1, "first_year": first_year}},
        {"bars": {"diameter": diameter, "current": current}},
        {"k1": 0.002},
    ]
    shared = {"resistance": 1, "action_coefficient": 1, "initiation": 10}
    structure = Structure(SystemCase.parse(STEEL | {"members": [shared | each for each in members]}))
    expected = [
        plates_left(times - 10, first_year, thickness, 1),
        bars_left(times - 10, current, diameter),
        1 - 0.002 * np.maximum(times - 10, 0),
    ]
    assert pytest.approx(np.array(expected), abs=1e-12) == structure.strengths(structure.values(None), times)[0].T


@BOTH
def test_both_samplers_agree_with_quadrature_within_their_errors(given):
    case, exact = SystemCase.parse(given), exact_failure(given)
    results = [solve(case, cov=0.03, seed=seed) for seed in range(40)]
    chances, covs = np.array([[result.at(year) for year in case.years] for result in results]).T
    assert np.sqrt(((chances.T / exact - 1) ** 2).mean()) < 1.2 * np.sqrt((covs**2).mean())
    paper = reltsys_estimate(results[0], case.years[-1], ReltsysSettings(n_monte=4000))
    assert paper.probability[-1] == pytest.approx(exact[-1], abs=3 * paper.error[-1])
    assert paper.error[-1] < 0.1 * exact[-1]


@pytest.mark.parametrize(
    "decay",
    [
        {"bars": {"diameter": 25, "current": variable("lognormal", 2, 0.3)}},
        {"bars": None, "plates": {"thickness": 20, "faces": 2, "first_year": variable("lognormal", 80, 0.3)}},
    ],
)
def test_decay_correlation_joins_the_rates(decay):
    structure = Structure(SystemCase.parse(with_member(CONCRETE, count=2, **decay) | {"decay_correlation": 0.6}))
    rates = structure.values(np.random.default_rng(0).standard_normal((40_000, *structure.harm.shape))).k1[:, 0]
    assert np.corrcoef(rates.T)[0, 1] == pytest.approx(0.6, abs=0.02)


@BOTH
@pytest.mark.parametrize("more", [{}, {"strength_model": 1}])
@pytest.mark.parametrize("exclude_defaults", [True, False])
def test_a_saved_case_keeps_its_terms_and_its_meaning(given, more, exclude_defaults):
    case = SystemCase.parse(given | more)
    saved = case.model_dump(mode="json", exclude_defaults=exclude_defaults)
    assert SystemCase.parse(saved).strength_model == case.strength_model
    assert ("strength_model" in saved) == bool(more)
    assert saved["members"][0]["resistance"]["yield"] == given["members"][0]["resistance"]["yield"]
    assert "mean" not in saved["live_load"]


def steel(**resistance):
    return with_member(STEEL, resistance={"material": "steel", "yield": 355} | resistance)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (steel(), "needs nominal, or a load rating"),
        (steel(nominal=3000, **RATING), "not both"),
        (steel(nominal=3000, mean=3000), "not both"),
        (steel(rating_factor=1, dead=900, live=1100), "also needs dead_factor, live_factor, resistance_factor"),
        (steel(nominal=3000, **{"yield": 50}), r"members\[1\].resistance.yield: should be in MPa"),
        (steel(nominal=3000, material="timber"), "'steel' or 'concrete'"),
        (with_member(STEEL, k1=0.01), "stand in for k1"),
        (with_member(STEEL, bars={"diameter": 25, "current": 1}), "both plates and bars"),
        (with_member(STEEL, plates={"thickness": 20, "faces": 2}), "either a corrosivity category"),
        (STEEL | {"live_load": {"characteristic": 1300, "return_period": 75}}, "live_load.cov is missing"),
        (STEEL | {"live_load": {"characteristic": 1300, "cov": 0.1}}, "live_load.return_period is missing"),
        (STEEL | {"live_load": STEEL["live_load"] | {"mean": 800}}, "not both"),
        (STEEL | {"live_load": STEEL["live_load"] | {"rate": 5}}, "its rate is 1"),
        (TWO_MATERIALS, "(?i)strength_model is missing"),
    ],
)
def test_a_faulty_case_names_the_cause(given, message):
    with pytest.raises(InputError, match=message):
        SystemCase.parse(given)


@pytest.mark.parametrize(
    ("given", "topics"),
    [
        (STEEL, []),
        (CONCRETE, []),
        (TWO_MATERIALS | {"strength_model": 1}, []),
        (STEEL | {"dead_load": 0}, ["rated-dead-load"]),
        (with_member(STEEL, plates={"thickness": 0.75, "faces": 2, "first_year": 0.08}), ["thickness", "first-year"]),
        (with_member(STEEL, plates=None, bars={"diameter": 1, "current": 1}), ["diameter", "material"]),
        (
            CONCRETE | {"members": [*CONCRETE["members"], {"resistance": 3000, "action_coefficient": 1}]},
            ["strength-model"],
        ),
    ],
)
def test_likely_slips_are_doubts(given, topics):
    assert [doubt.topic for doubt in doubts_in(cautions.girder_remarks(SystemCase.parse(given)))] == topics
