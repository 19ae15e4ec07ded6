"""An observed life table from its ages, with exposures and retirements or with the percent surviving."""

import numpy as np
import pandas as pd

from spanlife.core.common import InputError
from spanlife.core.plant.observed_table import ObservedTable


def ready_table(name: str, rows: pd.DataFrame) -> ObservedTable:
    ages = rows["age"].to_numpy()
    if len(ages) < 2 or (np.diff(ages) == 0).any():
        raise InputError(f"The life table of {name!r} needs two or more ages, each given once.")
    if "surviving" not in rows:
        edges = np.append(ages, ages[-1] + (1 if ages[-1] == 0.5 else ages[-1] - ages[-2]))
        return ObservedTable.from_rates(edges, rows["exposures"].to_numpy(), rows["retirements"].to_numpy())
    surviving = rows["surviving"].to_numpy() / (100 if rows["surviving"].max() > 1 else 1)
    # A reversal can lift the curve, but not above all that it has been.
    if (rises := np.flatnonzero(surviving[1:] > np.maximum.accumulate(surviving)[:-1] + 0.02)).size:
        raise InputError(f"In the life table of {name!r}, percent surviving rises at age {ages[rises[0] + 1]:g}.")
    if ages[0] > 0:
        ages, surviving = np.append(0, ages), np.append(1, surviving)
    # Nothing is exposed once nothing survives.
    exposures = np.where(surviving[:-1] > 0, np.nan, 0)
    return ObservedTable(ages, surviving, exposures, exposures)
