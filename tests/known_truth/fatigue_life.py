"""Known cycles at one or two gauges, given as counts, as counts above each level, or as a record with a drop-out.

The life is summed year by year, and the chance of failure is counted among drawn details.
"""

import numpy as np
import pandas as pd

from known_truth.scoring import Outcome
from spanlife.core.api import analyse

TRIALS, QUICK_TRIALS = 200, 8
_DRAWS, _YEARS = 200_000, 2000
# Rarer failures are too few among the draws to serve as a truth.
_RAREST = 0.005


def _damage(curve, ranges, counts):
    """Of these cycles, for each row of ranges."""
    cycles = 2e6 * (curve["range_at_two_million"] / ranges) ** 3
    if knee := curve.get("knee_cycles"):
        cycles = np.where(cycles > knee, knee * (cycles / knee) ** (5 / 3), cycles)
    return (ranges >= curve.get("cutoff", 0)) / cycles @ counts


def _file(rng, ranges, gauges):
    form, width = rng.choice(["counts", "above", "record"]), ranges[1] - ranges[0]
    if form == "counts":
        return pd.DataFrame({"Range (MPa)": ranges} | {f"{name} count": own for name, own in gauges.items()})
    if form == "above":
        above = {f"{name} cycles exceeding": np.cumsum(own[::-1])[::-1] for name, own in gauges.items()}
        return pd.DataFrame({"Range (MPa)": ranges - width / 2} | above)
    half = max(2 * own.sum() for own in gauges.values()) + 2
    record = {"Time (s)": np.arange(2 * half) * 10.0}
    for name, own in gauges.items():
        values = np.zeros(half)
        values[1 + 2 * rng.permutation(half // 2 - 1)[: own.sum() // 2]] = np.repeat(ranges, own // 2)
        record[f"{name} (MPa)"] = np.append(values, np.full(half, np.nan) if rng.random() < 0.5 else values)
    return pd.DataFrame(record)


def _lognormal(rng, cov):
    spread = np.log1p(cov**2) ** 0.5
    return np.exp(rng.normal(-(spread**2) / 2, spread, _DRAWS))


def trial(rng):
    ranges = rng.uniform(8, 12) * (np.arange(7) + 1.5)
    gauges = {
        name: 2 * np.ceil(rng.uniform(300, 1500) * rng.uniform(0.3, 0.6) ** np.arange(7)).astype(int)
        for name in ["Deck", "Girder"][: rng.integers(1, 3)]
    }
    curve = {"slope": 3, "range_at_two_million": rng.uniform(63, 100), "probability": 0.05}
    curve |= {"knee_cycles": 5e6, "second_slope": 5} if rng.random() < 0.5 else {}
    curve |= {"cutoff": rng.uniform(20, 45)} if rng.random() < 0.5 else {}
    hours, growth, covs = rng.uniform(12, 72), rng.choice([0, 0.01]), rng.choice([0, 0.1, 0.2], 2)
    variables = [{"distribution": "lognormal", "mean": 1, "cov": float(cov)} for cov in covs]
    case = {
        "history": {"file": "given apart", "hours": hours},
        "curve": curve,
        "service": {"growth": float(growth)},
        "uncertainty": {"log10_cycles": 0.2, "stress": variables[0], "miner_sum": variables[1]},
    }
    result = analyse("fatigue", case, _file(rng, ranges, gauges))

    passes = 8760 / hours * np.append(0, np.cumsum((1 + growth) ** (np.arange(_YEARS) + 0.5)))
    worst = max(_damage(curve, ranges, own) for own in gauges.values())
    outcomes = []
    if worst * passes[-1] > 1:
        life = np.interp(1 / worst, passes, np.arange(_YEARS + 1))
        outcomes.append(Outcome("`fatigue`: life", result["life_years"]["rainflow"], life))
    stressed = _lognormal(rng, covs[0])[:, None] * ranges
    capacity = _lognormal(rng, covs[1]) * 10 ** (0.2 * rng.normal(1.6449, 1, _DRAWS))
    chance = max((_damage(curve, stressed, own) * passes[100] > capacity).mean() for own in gauges.values())
    if chance > _RAREST:
        outcomes.append(
            Outcome("`fatigue`: chance of failure by year 100", result["failure"][99]["probability"], chance)
        )
    return outcomes
