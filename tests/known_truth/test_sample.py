import importlib

import pytest
from scipy import stats

from known_truth.scoring import LEAST_COVERAGE, MOST_BIAS, run_trial, scores, subjects


@pytest.mark.parametrize("subject", subjects())
def test_a_quick_sample_shows_no_bias_and_no_poor_coverage_beyond_chance(subject):
    count = importlib.import_module(f"known_truth.{subject}").QUICK_TRIALS
    found = [
        each for each in scores(run_trial(subject, seed) for seed in range(count)) if each.trials > each.warned + 2
    ]
    assert found
    for score in found:
        scored = score.trials - score.warned
        assert abs(score.bias) <= MOST_BIAS + 3 * score.bias_error, score
        if score.coverage is not None:
            assert round(score.coverage * scored) >= stats.binom.ppf(0.01, scored, LEAST_COVERAGE), score
