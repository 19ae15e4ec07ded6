"""Histograms of stress ranges, on invented values."""

import numpy as np
import pytest
from support.data import to_csv
from support.fatigue import life_of, measured, topics

from spanlife.core.common import InputError
from spanlife.core.reading.fatigue import units


def histogram(header, rows=((5, 900), (15, 300), (25, 60))):
    return to_csv([header.split(","), *rows]) if isinstance(header, str) else to_csv([header, *rows])


THREE_CLASSES = life_of([5, 15, 25], [900, 300, 60])


@pytest.mark.parametrize(
    "text",
    [
        "Stress range (MPa),Count\n20,4000\n40,1500\n60,50\n",
        "応力範囲(MPa),頻度\n60,50\n40,1500\n20,4000\n",
        "From (MPa),To (MPa),Cycles\n10,30,4000\n30,50,1500\n50,70,50\n",
        "Class (MPa),n\n10-30,4000\n30-50,1500\n50-70,50\n",
        "Range up to (MPa),Count\n30,4000\n50,1500\n70,50\n",
        "Amplitude (MPa),Mean (MPa),Count\n10,5,3000\n10,9,1000\n20,5,1500\n30,5,50\n",
        "Stress range (MPa),Cumulative cycles\n20,4000\n40,5500\n60,5550\n",
        "Mid range (MPa),Cumulative cycles\n20,5550\n40,1550\n60,50\n",
        "Stress range (MPa),Cycles exceeding\n10,5550\n30,1550\n50,50\n",
        "Stress range (MPa),Cycles exceeding\n30,1550\n10,5550\n50,50\n",
        "Level (MPa),Exceedances\n50,50\n30,1550\n10,5550\n",
        "Range (MPa),Number of cycles above\n10,5550\n30,1550\n50,50\n",
        "Range (MPa),Count ≥ range\n10,5550\n30,1550\n50,50\n",
        "Range exceeded (MPa),Cycles\n10,5550\n30,1550\n50,50\n",
        "Range (MPa),Cycles\n>10,5550\n>30,1550\n>50,50\n",
        "Range (MPa),Deck cycles\n20,4000\n40,1500\n60,50\n",
        "Range (MPa),Beam_cycles\n20,4000\n40,1500\n60,50\n",
        "Range (MPa),Count (k cycles)\n20,4\n40,1.5\n60,0.05\n",
        "Range (MPa),Cycles over 24 h\n20,4000\n40,1500\n60,50\n",
        "Stress range (MPa),Cycles (x1000)\n20,4\n40,1.5\n60,0.05\n",
        "Stress range (MPa),Count SG103\n20,4000\n40,1500\n60,50\n",
        "Range up to (MPa),Count\n90,0\n70,50\n50,1500\n30,4000\n",
        "Strain range (µε),North,South\n100,4000,1\n200,1500,0\n300,50,0\n",
    ],
)
def test_a_histogram_in_any_form(text):
    found = measured(text, hours=24, **({"elastic_modulus": 200_000} if "µε" in text else {}))
    assert (found.result.rainflow.years, topics(found)) == (pytest.approx(life_of([20, 40, 60], [4000, 1500, 50])), [])


def test_a_histograms_header_can_give_its_hours():
    text = "Stress range (MPa),Cycles per week\n20,7000\n40,70\n"
    assert measured(text).result.rainflow.years == pytest.approx(life_of([20, 40], [1000, 10]))
    assert topics(measured(text, hours=24)) == ["hours-clash"]


def test_a_histogram_with_no_names_is_asked_about_and_one_needs_its_hours():
    assert "histogram" in topics(measured("20,4000\n40,1500\n60,50\n", hours=24))
    with pytest.raises(InputError, match="A histogram has no times"):
        measured("Stress range,Count\n20,4000\n40,1500\n")


@pytest.mark.parametrize(
    "text",
    [
        *(
            histogram([f"{name} (MPa)", "Count"])
            for name in ("Rainflow range", "Nominal range", "Total stress range", "Range, upper chord", "Sample range")
        ),
        histogram("Upper limit (MPa),Count", [(10, 900), (20, 300), (30, 60)]),
        histogram("rangeFrom (MPa),Count", [(0, 900), (10, 300), (20, 60)]),
        histogram("Class,Range (MPa),Count", [(1, 5, 900), (2, 15, 300), (3, 25, 60)]),
        histogram("Fra (MPa),Til (MPa),Count", [(0, 10, 900), (10, 20, 300), (20, 30, 60)]),
        histogram("binmin_MPa,Count", [(0, 900), (10, 300), (20, 60)]),
        histogram("stressampl_MPa,Count", [(2.5, 900), (7.5, 300), (12.5, 60)]),
        histogram("Range (MPa),Count,Min (MPa),Max (MPa)", [(5, 900, 1, 6), (15, 300, 2, 17), (25, 60, 3, 28)]),
        histogram("Range (MPa),Cycles,Allowable cycles", [(5, 900, 9e9), (15, 300, 3e8), (25, 60, 6e7)]),
        histogram("Range (MPa),Cycles,Cycles per year", [(5, 900, 328_500), (15, 300, 109_500), (25, 60, 21_900)]),
        histogram("Range (MPa),Cycles,Bin width", [(5, 900, 10), (15, 300, 10), (25, 60, 10)]),
        histogram("Range (MPa),Web,North flange", [(5, 9, 900), (15, 3, 300), (25, 1, 60)]),
        histogram("Range (MPa),Half cycles", [(5, 1800), (15, 600), (25, 120)]),
        histogram("Range (MPa),Mean -10,Mean 10", [(5, 400, 500), (15, 100, 200), (25, 60, 0)]),
        histogram("Gauge,Range (MPa),Count", [("A", 5, 9), ("A", 15, 3), ("B", 5, 900), ("B", 15, 300), ("B", 25, 60)]),
    ],
    ids=lambda text: text.splitlines()[0],
)
def test_one_histogram_in_many_layouts(text):
    found = measured(text, hours=24)
    assert (found.result.rainflow.years, topics(found)) == (pytest.approx(THREE_CLASSES), [])


@pytest.mark.parametrize(
    ("text", "topic", "settled"),
    [
        (histogram("Range (MPa),Mon,Tue", [(5, 450, 450), (15, 150, 150), (25, 30, 30)]), "summed", {"summed": True}),
        (histogram("Range (MPa),Cycles A,B", [(5, 9, 900), (15, 3, 300), (25, 1, 60)]), "counts-B", {"column": "B"}),
        (histogram("Range (MPa),Count", [(0, 900), (10, 300), (20, 60)]), "classes", {"classes": "lower"}),
    ],
)
def test_a_histogram_with_two_readings_is_a_doubt_until_settled(text, topic, settled):
    found = measured(text, hours=24, **settled)
    assert topics(measured(text, hours=24)) == [topic]
    assert (found.result.rainflow.years, topics(found)) == (pytest.approx(THREE_CLASSES), [])


def test_ranges_that_step_by_one_are_no_row_numbers():
    text = histogram("Stress range,Cycles,Cumulative fraction", [(1, 900, 0.7), (2, 300, 0.95), (3, 60, 1)])
    found = measured(text, hours=24, unit="ksi")
    assert found.result.rainflow.years == pytest.approx(life_of(units.KSI * np.arange(1, 4), [900, 300, 60]))


def test_falling_cumulative_counts_start_at_their_levels_unless_told_otherwise():
    text = "Stress range (MPa),Cumulative cycles\n20,5550\n40,1550\n60,50\n"
    for history, middles, asked in (({}, [30, 50, 70], ["classes"]), ({"classes": "middle"}, [20, 40, 60], [])):
        found = measured(text, hours=24, **history)
        assert (found.result.rainflow.years, topics(found)) == (
            pytest.approx(life_of(middles, [4000, 1500, 50])),
            asked,
        )


def test_counts_in_percent_cells_are_a_doubt():
    assert "shares" in topics(measured("Range (MPa),Count\n20,70%\n40,25%\n60,5%\n", hours=24))
