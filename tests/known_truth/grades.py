"""Inspected stocks with each part of the condition model, alone and mixed, and clean ones."""

import numpy as np
from scipy import special
from support.grades import stock_with

from known_truth.scoring import Outcome
from spanlife.core.condition.fitting import fit_condition
from spanlife.core.condition.forecast import Forecast, Stock

TRIALS, QUICK_TRIALS = 300, 10
_MIXES = {
    "a clean stock": {},
    "misgrading": {"misgrading": 0.04},
    "age": {"age_power": 1.0},
    "leaving": {"leaving": 0.1},
    "all three": {"misgrading": 0.04, "age_power": 1.0, "leaving": 0.1},
}


def _years_to_poor(age_power):
    """The mean of a power of the sum of two exponential stays, of 12 and 25 years."""
    power = 1 / (age_power + 1)
    moment = special.gamma(power + 1) * (25 ** (power + 1) - 12 ** (power + 1)) / 13
    return 30 * (30 * power) ** -power * moment


def trial(rng):
    name = rng.choice(list(_MIXES))
    truth = _MIXES[name]
    found = stock_with(rng, 1500, **truth, visits=8)
    chain = fit_condition(found, last=2012).chain
    years, true_years = chain.years_in(slice(None)), _years_to_poor(truth.get("age_power", 0))
    outcomes = [Outcome(f"`condition`: years to poor, with {name}", years.value, true_years, years.low, years.high)]
    if not {"misgrading", "leaving"} & set(truth):  # otherwise the later grades are not the whole truth
        forecast, poor = Forecast(Stock.at(found, 2012), chain), np.sum(found.state[found.time == 2021] == 2)
        low, high = (ends[-1] for ends in forecast.poor_band(9))
        outcomes.append(Outcome("`condition`: poor in nine years", forecast.by_grade(9, True)[-1, -1], poor, low, high))
    return outcomes
