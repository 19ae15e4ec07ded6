import numpy as np
import pytest
import rainflow as peer
from support.data import table

from spanlife.core.fatigue.counting import level_crossings, peaks, rainflow, simple_ranges
from spanlife.core.fatigue.loading.history import in_megapascals, read_history

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]


def counted(spectrum):
    merged = spectrum.merged()
    return dict(zip(merged.ranges.tolist(), merged.counts.tolist(), strict=True))


def test_the_examples_of_astm_e1049():
    assert counted(rainflow(ASTM)) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
    assert counted(simple_ranges(ASTM)) == {3: 0.5, 4: 1, 6: 1, 7: 0.5, 8: 1}
    assert counted(peaks(ASTM)) == {1: 1, 3: 1, 4: 1, 5: 1}


@pytest.mark.parametrize("seed", range(60))
def test_rainflow_agrees_with_the_rainflow_package(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(5, 400)
    signal = [
        rng.integers(-4, 5, size),
        rng.integers(-9, 10, size).cumsum(),
        np.repeat(rng.integers(0, 99, size) / 8, 3),
    ][seed % 3]
    assert counted(rainflow(signal)) == {size: count for size, count in peer.count_cycles(signal.tolist()) if size}


@pytest.mark.parametrize(
    ("signal", "cycles"), [([], {}), ([3, 3, 3], {}), ([1, 2, 5], {4: 0.5}), ([0, 0.1 + 0.2, 0, 0.3, 0], {0.3: 2})]
)
def test_flat_and_one_way_signals_and_rounding(signal, cycles):
    assert counted(rainflow(signal)) == cycles


def test_level_crossings_build_the_largest_cycles():
    assert counted(level_crossings([0, 6, 4, 10, 0, 2, 0])) == {10: 1, 4: 1}


def test_a_history_is_joined_across_gaps_and_knows_its_unit_and_times():
    history = read_history(table("Time [ms];Strain (µε)\n0;0\n500;9,5\n1000;NaN\n1500;1\n"))
    assert (history.values.tolist(), history.seconds.tolist()) == ([0, 9.5, 1], [0, 0.5, 1.5])
    assert (history.unit, [entry.row for entry in history.skipped]) == ("microstrain", [4])


@pytest.mark.parametrize(
    "text", ["stress\n1,5\n-2,25\n3\n", "1.5\n-2.25\n3\n", "0,1.5\n1,-2.25\n2,3\n", "gauge 4\n1.5\n-2.25\n3\n"]
)
def test_bare_histories(text):
    assert read_history(table(text)).values.tolist() == [1.5, -2.25, 3]


@pytest.mark.parametrize(
    "text",
    [
        "time (s) stress (MPa)\n  0.0   1.5\n  0.1  -2.25\n  0.2   3\n",
        "s,MPa\n0,1.5\n1,-2.25\n2,3\n",
        "No,Time,CH1\n1,0,1.5\n2,1,-2.25\n3,2,3\n",
        "time,stress\n0,1.5\n1,-9999\n2,-2.25\n3,3\n",
    ],
)
def test_histories_as_loggers_write_them(text):
    assert read_history(table(text)).values.tolist() == [1.5, -2.25, 3]


@pytest.mark.parametrize(("header", "peak"), [("SG1 (µε)", 500), ("Dehnung [mm/m]", 0.5), ("Strain (%)", 0.05)])
def test_units_of_strain(header, peak):
    history = read_history(table(f"{header}\n0\n{peak}\n"))
    assert in_megapascals(history, history.unit, 200_000) == pytest.approx([0, 100])
