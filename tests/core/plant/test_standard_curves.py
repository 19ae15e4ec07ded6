from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate
from support.data import table

from spanlife.core.common import InputError
from spanlife.core.life.choice import CurveChoice, standing_cautions
from spanlife.core.life.composite import Mixture, Spliced
from spanlife.core.life.distributions import Weibull
from spanlife.core.life.iowa import frequencies, iowa_curves
from spanlife.core.plant.paper_curves import paper_curves
from spanlife.core.reading.plant.curve_table import with_curve_table

# R3 from FortisBC's 2009 depreciation study; S3 from the US Bureau of Economic Analysis.
CHECK_POINTS = pd.read_csv(Path(__file__).with_name("iowa-check-points.csv"))


@pytest.mark.parametrize("label", iowa_curves())
def test_every_iowa_curve_has_area_and_mean_100(label):
    tolerance = 0.04 if label in ("R1", "R0.5", "R1.5") else 0.012
    assert iowa_curves()[label].mean() == pytest.approx(100, abs=tolerance)
    if label in frequencies():
        assert frequencies()[label].sum() == pytest.approx(100, abs=tolerance)


def test_the_published_check_points():
    for point in CHECK_POINTS.itertuples():
        curve = iowa_curves()[point.curve].at_life(point.average_life)
        if point.quantity == "remaining_life":
            assert curve.remaining_life(point.age) == pytest.approx(point.value, abs=0.0055)
        else:
            assert 100 * curve.survival(point.age) == pytest.approx(point.value, abs=0.15)


def test_there_are_29_and_the_missing_are_refused_by_name():
    assert len(iowa_curves()) == 29
    for label in ("L4", "O2", "R9"):
        with pytest.raises(InputError, match=label):
            CurveChoice.from_text(f"{label}-40").build()
    assert "unverified" in standing_cautions(CurveChoice.from_text("s-.5-40").build())[0]
    assert standing_cautions(CurveChoice.from_text("R3-40").build()) == []


def test_the_papers_33_are_repaired():
    assert len(paper_curves()) == 33
    for curve in paper_curves().values():
        assert (np.diff(curve.surviving) <= 0).all()
        assert (curve.mean(), curve.surviving[0]) == pytest.approx((100, 1))


@pytest.mark.parametrize(
    "text",
    [
        "age,L4,R1\n0,100,100\n100,50,50\n200,0,0\n",
        "curve,age,percent surviving\nl4,100,50\nl4,200,0\nR1,100,50\nR1,200,0\n",
    ],
)
def test_a_curve_table_adds_and_replaces(text):
    curves, _ = with_curve_table(table(text))
    assert [curves[label].survival(50) for label in ("L4", "R1", "R0.5")] == pytest.approx([0.75] * 3)


def test_a_curve_that_rises_is_refused():
    with pytest.raises(InputError, match="'X' rises"):
        with_curve_table(table("age,X\n0,100\n50,40\n100,60\n200,0\n"))


@pytest.mark.parametrize(
    "curve",
    [Mixture(0.3, Weibull(1.2, 15), Weibull(4, 60)), Spliced(30, Weibull(1.5, 70), 4), iowa_curves()["L1"].at_life(40)],
)
def test_composite_curves_agree_with_their_own_integrals(curve):
    ages = np.linspace(0, 400, 80_001)
    for age in (0, 20, 45):
        later = ages[ages >= age]
        assert curve.remaining_life(age) == pytest.approx(
            integrate.trapezoid(curve.survival_from(age, later), later), rel=1e-4
        )
        assert curve.survival(age) == pytest.approx(integrate.trapezoid(curve.density(later), later), rel=1e-3)
    assert curve.survival(curve.quantile([0.1, 0.5, 0.9])) == pytest.approx([0.9, 0.5, 0.1])
