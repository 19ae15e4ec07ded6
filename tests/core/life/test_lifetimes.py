import numpy as np
import pytest

from spanlife.core.life.lifetimes import Lifetimes

SIZE = 70_000


def whole_ages(counted=False):
    rng = np.random.default_rng(5)
    entry = rng.integers(0, 240, SIZE)
    time = entry + rng.integers(0, 16, SIZE)
    event = (rng.random(SIZE) < 0.3) & (time > entry)
    return Lifetimes.exact(time, event, entry, rng.uniform(0.5, 2, SIZE) if counted else 1)


def totals(lifetimes):
    found = {}
    for *row, count in zip(lifetimes.entry, lifetimes.lower, lifetimes.upper, lifetimes.count, strict=True):
        found[tuple(row)] = found.get(tuple(row), 0) + count
    return found


def test_an_asset_that_stands_has_no_upper_age_even_at_age_zero():
    assert Lifetimes.exact([0, 3, 4.5], [0, 0, 1]).upper.tolist() == [np.inf, np.inf, 4.5]


@pytest.mark.parametrize("counted", [False, True])
def test_many_whole_ages_merge_into_their_distinct_rows(counted):
    lifetimes = whole_ages(counted)
    merged, expected = lifetimes.merged(), totals(lifetimes)
    assert len(merged.count) == len(expected)
    assert totals(merged) == pytest.approx(expected)


@pytest.mark.parametrize("row", [(0, 256, 256), (0, 7.5, np.inf), (0.5, 7, 7), (0, 7, 9)])
def test_one_last_row_that_is_no_small_whole_age_is_kept_as_it_is(row):
    lifetimes = whole_ages()
    ages = np.vstack([np.column_stack([lifetimes.entry, lifetimes.lower, lifetimes.upper])[1:], row])
    assert totals(Lifetimes(*ages.T, lifetimes.count).merged())[row] == 1
