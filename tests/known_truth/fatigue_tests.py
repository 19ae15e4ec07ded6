"""Fatigue tests on a known lognormal S-N line, few or many, with or without run-outs and a fixed slope."""

import numpy as np
import pandas as pd
from scipy import special

from known_truth.scoring import Outcome
from spanlife.core.api import analyse

TRIALS, QUICK_TRIALS = 300, 8


def _cycles(model, probability):
    return next(row["cycles"] for row in model["lives"] if row["probability"] == probability)


def trial(rng):
    slope, strength, scatter = rng.uniform(3, 5), rng.uniform(50, 125), rng.uniform(0.1, 0.25)
    stress = np.repeat(strength * np.geomspace(0.9, 2.2, 4), rng.choice([3, 5, 10]))
    cycles = 2e6 * (strength / stress) ** slope * 10 ** rng.normal(0, scatter, len(stress))
    stop = rng.choice([np.inf, 3e6])
    tests = {"stress range (MPa)": stress, "cycles": np.minimum(cycles, stop).round(), "runout": 1 * (cycles > stop)}
    at = strength * rng.uniform(1, 2)
    options = {"slope": slope} if rng.random() < 0.5 else {}
    result = analyse("snp", pd.DataFrame(tests), stress=at, confidence=0.95, **options)
    median = 2e6 * (strength / at) ** slope
    low = median * 10 ** (scatter * special.ndtri(0.05))
    warned = any("rest on only" in text for text in result.warnings)
    too_long = warned or any("understates the scatter" in text for text in result.warnings)
    fit, limit = result["censored"], _cycles(result["design"], 0.05)
    return [
        Outcome("`snp`: median life, censored fit", _cycles(fit, 0.5), median, warned=warned),
        # The design curve is a lower limit on this life, at the confidence asked for.
        Outcome("`snp`: life at P = 5 %, censored fit", _cycles(fit, 0.05), low, limit, np.inf, warned=too_long),
    ]
