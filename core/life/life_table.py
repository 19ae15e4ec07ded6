"""The life table of any survival curve, and Iizuka's comparison of running sums."""

import numpy as np
import pandas as pd

from spanlife.core.common import Floats, round_step
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life.observed import ObservedCurve

RADIX = 100_000


def table_ages(curve: SurvivalCurve, oldest: float) -> Floats:
    """Until one in a million remains, but not absurdly far past the data; by whole ages where that is sensible."""
    end = min(float(curve.quantile(1 - 1e-6)), max(10 * oldest, min(5 * curve.median(), 1000)))
    step = 1.0 if 3 <= end <= 1000 else round_step(max(end, 1e-12), 200)
    return np.arange(np.ceil(end / step) + 1) * step


def life_table(curve: SurvivalCurve, ages: Floats) -> pd.DataFrame:
    """Of 100,000 new assets: l standing at each age, d removed before the next, q = d / l, p = 1 - q,
    L asset-years lived until the next age, T asset-years still to be lived, and e = T / l.
    """
    edges = np.append(ages, 2 * ages[-1] - ages[-2])
    standing, expectancy = RADIX * curve.survival(edges), curve.remaining_life(edges)
    to_live, survive = standing * expectancy, curve.survival_from(edges[:-1], edges[1:])
    return pd.DataFrame(
        {
            "age": ages,
            "remaining_rate": standing[:-1] / RADIX,
            "l": standing[:-1],
            "d": -np.diff(standing),
            "q": 1 - survive,
            "p": survive,
            "L": -np.diff(to_live),
            "T": to_live[:-1],
            "life_expectancy": expectancy[:-1],
        }
    )


def running_sums(observed: ObservedCurve, fitted: Floats) -> pd.DataFrame:
    """Iizuka's Table 3: observed against fitted R with their sums, over the ages at which some asset remains."""
    seen = observed.remaining > 0
    frame = pd.DataFrame({"age": observed.age[seen], "observed": observed.remaining_rate[seen], "fitted": fitted[seen]})
    frame.insert(2, "observed_sum", frame["observed"].cumsum())
    frame["fitted_sum"] = frame["fitted"].cumsum()
    frame["difference"] = frame["observed_sum"] - frame["fitted_sum"]
    return frame
