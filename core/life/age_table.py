"""Turns Iizuka's age table into lifetimes."""

import numpy as np

from spanlife.core.common import Floats, InputError, Ints
from spanlife.core.life.lifetimes import Lifetimes


def age_table_lifetimes(age: Floats, remaining: Floats, demolished: Floats, years: int) -> tuple[Lifetimes, Ints]:
    """With the table's row behind each. `years` is how many years of demolitions it counts.

    The year of a demolition is not given, so an equal part of it goes to each of those years.
    """
    origin = np.tile(np.arange(len(age)), years + 1)
    is_standing = np.arange(len(origin)) < len(age)
    ages = age[origin]
    watched = np.repeat([years, *range(1, years + 1)], len(age))
    lifetimes = Lifetimes(
        entry=np.maximum(ages + 0.5 - watched, 0),
        lower=np.where(is_standing, ages + 0.5, np.maximum(ages - 0.5, 0)),
        upper=np.where(is_standing, np.inf, ages + 0.5),
        count=np.where(is_standing, remaining[origin], demolished[origin] / years),
        whole_years=True,
    )
    if not (filled := lifetimes.count > 0).any():
        raise InputError("The age table counts no assets.")
    return lifetimes.select(filled), origin[filled]
