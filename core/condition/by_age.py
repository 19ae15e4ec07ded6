"""What one inspection of each asset can tell: the share in each grade by age."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from spanlife.core.common import Floats, Ints, round_step
from spanlife.core.life.distributions import Weibull
from spanlife.core.life.fitting import Fit, fit_weibull
from spanlife.core.life.lifetimes import Lifetimes


@dataclass(frozen=True, eq=False)
class ByAge:
    size: int
    age: Floats
    state: Ints

    def fit_from(self, state: int) -> Fit[Weibull] | None:
        """The share in this grade or worse is 1 - exp(-(age / scale) ^ shape). Each asset is past it, or not yet."""
        (ages, worse), counts = np.unique([self.age, self.state >= state], axis=1, return_counts=True)
        lifetimes = Lifetimes(
            np.zeros(len(ages)), np.where(worse, 0, ages), np.where(worse, ages, np.inf), counts.astype(float)
        )
        fit = fit_weibull(lifetimes) if len(ages) else None
        return fit if fit and fit.curve.shape > 0.1 else None

    @cached_property
    def poor(self) -> Fit[Weibull] | None:
        return self.fit_from(self.size - 1)

    def number_poor(self, curve: Weibull, horizon: int) -> Floats:
        """As this stock ages under the same upkeep."""
        ages, counts = np.unique(self.age, return_counts=True)
        return np.asarray((1 - curve.survival(ages + np.arange(horizon + 1)[:, None])) @ counts)

    def bands(self) -> pd.DataFrame:
        """The number in each grade, by the first age of each band."""
        width = max(round_step(float(np.quantile(self.age, 0.99)), 14), 1)
        return pd.crosstab(np.minimum(self.age, 14 * width) // width * width, self.state).reindex(
            columns=range(self.size), fill_value=0
        )

    def rarity(self) -> Floats:
        """For each asset, the share of those of its age that are as bad or worse."""
        shares = np.ones(len(self.age))
        for state in np.unique(self.state[self.state > 0]):
            own, fit = self.state == state, self.fit_from(state)
            shares[own] = 1 - fit.curve.survival(self.age[own]) if fit else np.mean(self.state >= state)
        return shares
