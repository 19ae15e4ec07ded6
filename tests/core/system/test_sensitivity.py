"""What moves the answer, against runs of their own, and the most likely failure point against a closed form."""

import numpy as np
import pytest
from scipy import optimize, stats
from support.girders import CONCRETE, with_member
from support.systems import case, member, solve, variable

from spanlife.core.system.case import SystemCase
from spanlife.core.system.design_point import design_point
from spanlife.core.system.estimate import Accuracy
from spanlife.core.system.sensitivity import swings
from spanlife.core.system.targets import target_year


def year_of(given):
    return target_year(solve(SystemCase.parse(given), cov=0.02), "cumulative", 0.00135, Accuracy(cov=0.02)).value


def test_each_swing_is_the_answer_of_the_changed_case():
    result = solve(SystemCase.parse(CONCRETE))
    found = {each.label: each for each in swings(result, "cumulative", 0.00135, year_of(CONCRETE))}
    weaker = with_member(CONCRETE, resistance={"material": "concrete", "yield": 420, "nominal": 0.95 * 2600})
    heavier = CONCRETE | {"live_load": CONCRETE["live_load"] | {"characteristic": 1.1 * 1200}}
    faster = with_member(CONCRETE, bars={"diameter": 25, "current": variable("lognormal", 2.6, 0.3)})
    assert [found["Strength"].lowered, found["Live load"].raised, found["Rate of decay"].raised] == pytest.approx(
        [year_of(each) for each in (weaker, heavier, faster)], abs=1
    )


def test_the_failure_point_of_two_normal_variables_is_hasofer_and_linds():
    girder = member(resistance=variable("normal", 300, 0.1))
    result = solve(case([girder], 50, "first-failure", dead_load=variable("normal", 100, 0.4)))
    # The margin has a mean of 150 and a deviation of 50, to which the strength gives 30 and the dead load 40.
    assert design_point(result).scores.ravel() == pytest.approx([-3 * 0.6, 3 * 0.8], abs=0.01)


def test_the_failure_point_under_a_random_load_is_that_of_a_search_along_the_strength():
    girder = member(resistance=variable("normal", 300, 0.1))
    point = design_point(solve(case([girder], variable("normal", 120, 0.2), "first-failure")))

    def distance(score):
        return score**2 + stats.norm.ppf(-np.expm1(-50 * stats.norm.sf(300 + 30 * score, 120, 24))) ** 2

    best = optimize.minimize_scalar(distance, bounds=(-6, 0)).x
    assert (point.scores.item(), point.live_load) == pytest.approx((best, 300 + 30 * best), rel=2e-3)
