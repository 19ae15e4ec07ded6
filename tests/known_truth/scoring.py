"""Runs a module's trials, and scores each headline over them."""

import importlib
import pkgutil
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

MOST_BIAS, LEAST_COVERAGE = 0.05, 0.9


class Outcome(NamedTuple):
    """One headline in one trial. A module's `trial(rng)` draws a truth and a mix of features, and returns these."""

    headline: str
    estimate: float
    truth: float
    low: float | None = None
    high: float | None = None
    happened: float | None = None
    """What the interval must hold, where it predicts an outcome and `truth` is that outcome's mean."""
    warned: bool = False
    """Spanlife warned of this very case, so the trial is counted but not scored."""


class Score(NamedTuple):
    headline: str
    trials: int
    warned: int
    bias: float
    bias_error: float
    coverage: float | None


def subjects():
    names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    return [name for name in names if name not in ("__main__", "scoring") and not name.startswith("test_")]


def run_trial(subject, seed):
    return importlib.import_module(f"known_truth.{subject}").trial(np.random.default_rng(seed))


def scores(trials):
    by_headline = defaultdict(list)
    for outcome in (outcome for trial in trials for outcome in trial):
        by_headline[outcome.headline].append(outcome)
    return [_score(headline, outcomes) for headline, outcomes in by_headline.items()]


def _score(headline, outcomes):
    scored = [each for each in outcomes if not each.warned]
    errors = np.array([each.estimate / each.truth - 1 for each in scored])
    covered = [
        each.low <= (each.truth if each.happened is None else each.happened) <= each.high
        for each in scored
        if each.low is not None
    ]
    bias, error = (errors.mean(), errors.std() / np.sqrt(len(errors))) if scored else (np.nan, np.nan)
    return Score(
        headline, len(outcomes), len(outcomes) - len(scored), bias, error, np.mean(covered) if covered else None
    )
