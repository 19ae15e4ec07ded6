"""Simulated inspections, by a chain whose jumps are drawn one at a time."""

import numpy as np
import pandas as pd

from spanlife.core.condition.chain import fit_chain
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


def fitted(years, grades):
    return fit_chain(3, grades[:, :-1].ravel(), grades[:, 1:].ravel(), np.diff(years).ravel())
