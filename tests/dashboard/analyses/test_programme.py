"""What a works programme does with the user's decisions, and with bad input."""

import numpy as np
import pandas as pd
import pytest
from support.data import EXAMPLES

from spanlife.core.api import analyse
from spanlife.core.common import InputError

_RNG = np.random.default_rng(0)
STOCK = pd.DataFrame(
    {
        "id": [f"B{number}" for number in range(90)],
        "inspected": 2024,
        "grade": ["good", "fair", "poor"] * 30,
        "area": _RNG.integers(50, 400, 90) + 0.5,
    }
)
USUAL = [("seal", "fair", "good", 100), ("replace", "poor", "good", 1000)]


def programme(treatments=USUAL, stock=STOCK, **options):
    table = pd.DataFrame(treatments, columns=["treatment", "from", "to", "unit cost"])
    usual = {"years_in_grade": "15,20", "size": "area", "horizon": 20, "budget": [600_000]}
    return analyse("programme", stock, treatments=table, **usual | options)


def test_decisions_are_obeyed_and_the_first_year_is_within_its_budget():
    (scenario,) = programme(commit={"B0": "2027:replace"}, leave_alone=["B2"])["scenarios"]
    works = pd.DataFrame(scenario["works"]).set_index("id")
    assert works.loc["B0", ["year", "treatment", "why"]].tolist() == [2027, "replace", "Committed"]
    assert "B2" not in works.index
    assert 550_000 < works.query("year == 2025")["cost"].sum() <= 600_000
    assert {"id": "B2", "cost": 1000 * STOCK["area"][2], "why": "To be left alone"} in scenario["unfunded"]


def test_a_budget_may_be_written_in_words_or_by_year():
    level, by_year = programme(budget=["0.6 million", "300k/500k"])["scenarios"]
    assert level["budget"] == 600_000
    assert [year["budget"] for year in by_year["years"][:3]] == [300_000, 500_000, 500_000]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"treatments": [*USUAL, ("paint", "rusty", "good", 5)]}, "'paint' names the grade 'rusty'"),
        ({"treatments": [*USUAL, ("neglect", "good", "fair", 5)]}, "'neglect' goes from good to fair"),
        ({"treatments": [*USUAL, ("wish", "poor", "fair", 0)]}, "'wish' needs a unit cost above zero"),
        ({"treatments": USUAL[:1]}, "No treatment starts from poor"),
        ({"treatments": [(f"t{n}", "poor", "good", n + 1) for n in range(21)]}, "the limit is 20"),
        ({"budget": [], "target_share": 0.0}, "No budget keeps the share poor"),
        ({"budget": [10_000], "commit": {"B2": "2026:replace"}}, "committed for 2026 costs .* B2"),
        ({"commit": {"B999": "2026:replace"}}, "the id 'B999'"),
        ({"budget": ["40,5"]}, "an amount such as 40 million"),
        ({"size": "length"}, "'length'"),
    ],
)
def test_bad_input_is_named(given, message):
    with pytest.raises(InputError, match=message):
        programme(**given)


def test_a_missing_size_and_a_job_dearer_than_the_budget_are_named():
    stock = STOCK.assign(area=STOCK["area"].where(STOCK["id"] != "B7").where(STOCK["id"] != "B5", 9000.5))
    said = " ".join(programme(stock=stock).warnings)
    assert "missing or zero for 1 asset, such as B7" in said
    assert "replace B5" in said


def test_a_budget_that_could_meet_the_target_says_where_its_plan_does_not():
    costs = EXAMPLES.parent / "templates" / "treatments.csv"
    result = analyse(
        "programme",
        EXAMPLES / "simulated-inspections.csv",
        treatments=costs,
        size="deck area (m2)",
        budget=["5m", "50m"],
    )
    tight, ample = (max(year["share_poor"] for year in each["years"][9:]) for each in result["scenarios"])
    assert result["least_budget"] < 5e6
    assert ample < result["target_share"] < 0.8 * tight
    assert sum("could meet the target" in text for text in result.warnings) == 1
