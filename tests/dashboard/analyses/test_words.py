"""A headline and its assumptions say what was used, and nothing else."""

import copy

import numpy as np
import pytest
from support.grades import inspected, long_form

from spanlife.dashboard.analyses.fatigue import analysis as fatigue
from spanlife.dashboard.analyses.system import analysis as system
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.workbench import Workbench

# One fixed strength of 10 under a Gumbel load. Its yearly index is 4.8 at first, and falls as it decays.
MEMBER = {
    "system": "first-failure",
    "years": [100],
    "live_load": {"distribution": "gumbel", "mean": 5, "cov": 0.09},
    "members": [{"resistance": 10, "action_coefficient": 1, "k1": 0.003}],
}


def bench(settings, **files):
    return Workbench(Study({slot: Upload("file.csv", text.encode()) for slot, text in files.items()}, settings))


@pytest.mark.parametrize(
    ("code", "case", "said"),
    [
        ("EN 1990, RC2, in 50 years", {}, "It does not meet the cumulative target of 3.80"),
        ("EN 1990, RC2, yearly", {"opened": 2900}, "It meets the yearly target of 4.70"),
        ("EN 1990, RC2, yearly", {"opened": 1900}, "It has not met the yearly target of 4.70"),
    ],
)
def test_a_target_that_is_already_reached_is_not_called_met(code, case, said):
    work = bench({system.SECTION: MEMBER | case, "system": {"target_code": code}})
    assert f"{said} ({code})" in ANALYSES["system"].findings(work).headline
    index = system.code_targets()[code][1]
    assert f"index of {index:.2f} ({code})" in ANALYSES["system"].assumptions(work)[-1]
    assert ANALYSES["system"].settings(work)["target_index"] == pytest.approx(index)


def test_a_design_life_does_not_make_the_examples_years_served_the_users():
    case = copy.deepcopy(fatigue.example()) | {"curve": {"category": "EN1993-71"}}
    case["service"]["design_life"] = 100
    work = bench({fatigue.SECTION: case})
    assert "years already served; traffic growth" in ANALYSES["fatigue"].findings(work).doubts[0]
    assert "cutoff" not in ANALYSES["fatigue"].settings(work)["curve"]


@pytest.mark.parametrize(("reserve", "said"), [(None, "no book reserve is given"), (0, "the books are 500 short")])
def test_books_that_nobody_gave_are_not_said_to_match(reserve, said):
    terms = {"year": 2009, "accounts": {"": {"curve": "SQ-19", "book_reserve": reserve}}}
    work = bench({"depreciation": terms}, plant="vintage,original cost\n2000,1000\n")
    assert ANALYSES["depreciation"].findings(work).figures[0].detail == said


@pytest.mark.parametrize("name", ["survival", "renewal"])
def test_a_curve_that_nobody_typed_is_a_doubt(name):
    def topics(**curve):
        work = bench({name: {"curve": {"kind": "weibull"} | curve}}, ledger="id,built\nA,1970\nB,1985\n")
        return [doubt.topic for doubt in ANALYSES[name].findings(work).doubts]

    assert (topics(), topics(scale=60)) == (["placeholder"], [])


@pytest.mark.parametrize(("opened", "topics"), [(1900, ["past-repair"]), (2900, [])])
def test_a_repair_that_is_planned_for_the_past_is_a_doubt(opened, topics):
    work = bench({system.SECTION: MEMBER | {"opened": opened, "repair": {"year": 40, "members": [1]}}})
    assert [doubt.topic for doubt in ANALYSES["system"].findings(work).doubts] == topics


@pytest.mark.parametrize("name", ["survival", "renewal"])
def test_the_time_to_poor_takes_its_doubts_and_its_limit_to_other_pages(name):
    years, grades = inspected(np.random.default_rng(0), 600, 6)
    grades[years > 2024] = np.minimum(grades[years > 2024], 1)  # a drive on repairs
    log = long_form(years - 20, grades).assign(built=1960).to_csv(index=False)
    found = ANALYSES[name].findings(bench({name: {"curve": {"kind": "condition"}}}, ledger=log))
    assert "back-test" in [doubt.topic for doubt in found.doubts]
    assert any("by age alone" in warning for warning in found.warnings)
