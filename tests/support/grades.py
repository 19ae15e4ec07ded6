"""Simulated inspections, by a chain whose jumps are drawn one at a time."""

import numpy as np
import pandas as pd

from spanlife.core.condition.fitting import chain_of
from spanlife.core.condition.inspections import Inspections
from spanlife.core.reading.inspections.read import read_inspections
from spanlife.core.reading.inspections.scales import ScaleSettings
from support.data import table

RATES = np.array([[0, 1 / 12, 0], [0.01, 0, 1 / 25], [0.06, 0.02, 0]])


def inspected(rng, assets, visits=4, exact=False):
    """Assets x visits: the years, and the grades from 0 to 2."""
    gaps = rng.uniform(2, 7, (assets, visits)) if exact else rng.integers(2, 7, (assets, visits))
    years, grades, state = 2000 + gaps.cumsum(axis=1), [], rng.choice(3, assets, p=[0.5, 0.4, 0.1])
    for gap in gaps.T:
        left = gap - rng.exponential(1 / RATES.sum(axis=1)[state])
        while (jumping := left > 0).any():
            shares = RATES[state].cumsum(axis=1) / RATES[state].sum(axis=1, keepdims=True)
            state = np.where(jumping, (rng.random((assets, 1)) > shares).sum(axis=1), state)
            left = left - rng.exponential(1 / RATES.sum(axis=1)[state])
        grades.append(state)
    return years, np.array(grades).T


def long_form(years, grades, names=("good", "fair", "poor")):
    ids = np.repeat([f"B{number}" for number in range(len(years))], years.shape[1])
    return pd.DataFrame({"id": ids, "inspected": years.ravel(), "grade": np.array(list(names))[grades.ravel()]})


YEARS, GRADES = inspected(np.random.default_rng(0), 400)
LONG = long_form(YEARS, GRADES)


def read(frame, **scale):
    return read_inspections(
        {0: [table(frame if isinstance(frame, str) else frame.to_csv(index=False))]}, ScaleSettings(**scale)
    )


def as_inspections(years, grades, **assets):
    ids, seen = np.repeat(np.arange(len(years)), years.shape[1]), grades.ravel() >= 0
    listed = pd.DataFrame(
        {"table": 0, "gone": np.nan, "age": np.nan, "built": np.nan} | assets, index=range(len(years))
    )
    return Inspections(("good", "fair", "poor"), ids[seen], years.ravel()[seen] * 1.0, grades.ravel()[seen], listed)


def fitted(years, grades):
    return chain_of(as_inspections(years, grades))


def stock_with(rng, assets, misgrading=0.0, age_power=0.0, leaving=0.0, visits=5):
    """By small steps of time, with each part of the model. `leaving` is the rate at which the poor leave."""
    built, state = rng.integers(1940, 1996, assets), rng.choice(3, assets, p=[0.5, 0.4, 0.1])
    years, seen, step = 2000 + 3 * np.arange(visits), [], 1 / 24
    rates = np.zeros((4, 4))
    rates[:3, :3], rates[2, 3] = RATES, leaving
    for year in years:
        slip = rng.choice([-1, 0, 1], assets, p=[misgrading, 1 - 2 * misgrading, misgrading])
        seen.append(np.where(state == 3, -1, np.clip(state + slip, 0, 2)))
        for time in year + np.arange(step / 2, 3, step):
            own = rates[state] * np.where(
                np.eye(4, k=1)[state] * [0, 1, 1, 0], (((time - built) / 30) ** age_power)[:, None], 1
            )
            target = (rng.random((assets, 1)) > own.cumsum(axis=1) * step).sum(axis=1)
            state = np.where(target < 4, target, state)
    grades = np.array(seen).T
    vanished = np.where(grades[:, -1] < 0, years[(grades < 0).argmax(axis=1)], np.nan)
    return as_inspections(
        np.tile(years, (assets, 1)), grades, built=built, vanished=vanished, table=np.isnan(vanished) * 1
    )
