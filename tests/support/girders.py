"""Two invented girders in an assessor's terms, and their chances of failure by quadrature.

The quadrature follows the formulas of docs/methods.md, and shares no code with Spanlife.
"""

import numpy as np
from scipy import stats

from support.systems import variable

RATING = {
    "rating_factor": 1.0, "dead": 900, "live": 1100, "dead_factor": 1.25, "live_factor": 1.75, "resistance_factor": 1.0
}  # fmt: skip
STEEL = {
    "system": "first-failure",
    "years": [50, 100],
    "dead_load": variable("normal", 900, 0.07),
    "live_load": {"characteristic": 1300, "return_period": 75, "cov": 0.18},
    "members": [
        {
            "name": "Girder",
            "action_coefficient": 1,
            "resistance": {"material": "steel", "yield": 355} | RATING,
            "plates": {"thickness": 20, "faces": 2, "category": "C4"},
            "initiation": 15,
        }
    ],
}
CONCRETE = {
    "system": "first-failure",
    "years": [50, 80],
    "dead_load": variable("normal", 1000, 0.07),
    "live_load": {"characteristic": 1200, "return_period": 1000, "cov": 0.15},
    "members": [
        {
            "name": "Girder",
            "action_coefficient": 1,
            "resistance": {"material": "concrete", "yield": 420, "nominal": 2600},
            "bars": {"diameter": 25, "current": variable("lognormal", 2, 0.3)},
            "initiation": 20,
        }
    ],
}
_STEPS = 8  # in a year


def with_member(case, **changes):
    """None takes a key away."""
    member = {key: value for key, value in (case["members"][0] | changes).items() if value is not None}
    return case | {"members": [member]}


def yearly_largest(load):
    deviation_to_scale = load["cov"] * 6**0.5 / np.pi
    of_mean_one = stats.gumbel_r(1 - np.euler_gamma * deviation_to_scale, deviation_to_scale)
    mean = load["characteristic"] / of_mean_one.isf(1 / load["return_period"])
    return stats.gumbel_r(*(mean * each for each in of_mean_one.args))


def plates_left(years, first_year=80, thickness=20, faces=2):
    years = np.maximum(years, 0)
    loss = first_year * np.where(years <= 20, years**0.523, 20**0.523 + 0.523 * 20**-0.477 * (years - 20))
    return np.maximum(1 - faces * loss / 1000 / thickness, 0)


def bars_left(years, current, diameter=25):
    return np.maximum(1 - 0.0232 * current * np.maximum(years, 0) / diameter, 0) ** 2


def _scores(axis, count):
    scores = np.linspace(-7, 7, count).reshape([-1 if each == axis else 1 for each in range(3)])
    return scores, stats.norm.pdf(scores) / stats.norm.pdf(scores).sum()


def _lognormal(scores, mean, *covs):
    """A product of lognormal variables is one."""
    variance = np.log1p(np.square(covs)).sum()
    return mean * np.exp(variance**0.5 * scores - variance / 2)


def exact_failure(case):
    """The chance of failure by each of the years of `STEEL` or `CONCRETE`."""
    (strong, first), (heavy, second), (fast, third) = _scores(0, 113), _scores(1, 15), _scores(2, 29)
    dead, load = case["dead_load"]["mean"] * (1 + 0.07 * heavy), yearly_largest(case["live_load"])
    if case is STEEL:
        mean = (1.25 * 900 + 1.75 * 1100) * 1.01 * (355 * np.exp(1.75 * 0.07) - 20) / 355
        strength = _lognormal(strong, mean, np.hypot(0.07, 0.04), 0.05)
    else:
        strength = _lognormal(strong, 1.2 * 2600 * 480 / 420, np.hypot(30 / 480, 0.02), 0.15)
    loads_above, chances = 0.0, []
    for step in range(1, _STEPS * max(case["years"]) + 1):
        time = (step - 0.5) / _STEPS
        left = plates_left(time - 15) if case is STEEL else bars_left(time - 20, _lognormal(fast, 2, 0.3))
        margin = strength * left - dead
        loads_above = loads_above + np.where(margin < 0, np.inf, load.sf(np.maximum(margin, 0)) / _STEPS)
        if step / _STEPS in case["years"]:
            chances.append((first * second * third * -np.expm1(-loads_above)).sum())
    return np.array(chances)
