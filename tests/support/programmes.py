"""Invented stocks for a works programme."""

import numpy as np
from scipy import linalg

from spanlife.core.programme.problem import Problem, Treatment

TREATMENTS = (Treatment("preserve", 1, 0, 400), Treatment("rehabilitate", 2, 1, 1500), Treatment("replace", 2, 0, 3500))
_CLASSES = 8


def random_problem(rng, assets, horizon, by_traffic=False, carries_over=False):
    good, fair = 1 / rng.uniform(8, 30, 2)
    decay = linalg.expm([[-good, good, 0], [0, -fair, fair], [0, 0, 0]])
    grade, size = rng.choice(3, assets, p=[0.4, 0.45, 0.15]), rng.lognormal(6, 0.8, assets)
    kind = np.arange(assets) % (_CLASSES if by_traffic else 1)
    weight, none = size * (1 + kind), np.full(assets, -1)
    by_year = np.tile(decay, (kind.max() + 1, horizon, 1, 1))
    return Problem(
        TREATMENTS, grade, size, weight / weight.sum(), kind, by_year, decay[grade], none, none, carries_over
    )
