import numpy as np
import pytest
import rainflow as peer

from spanlife.core.fatigue import counting
from spanlife.core.fatigue.counting import RunningCount, level_crossings, peaks, rainflow, simple_ranges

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


@pytest.mark.parametrize("size", [1, 2, 4096, 4097, 4098, 20_000])
def test_counting_by_blocks_equals_counting_in_pieces(size):
    history = np.random.default_rng(size).integers(0, 9, size).astype(float)
    running = RunningCount(1000)
    running.add(history)
    whole = counting.rainflow(history).merged()
    assert (whole.ranges.tolist(), whole.counts.tolist()) == (
        running.once().ranges.tolist(),
        running.once().counts.tolist(),
    )
