"""What one inspection of each asset can tell: the share in each grade by age."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from spanlife.core.common import Floats, Ints, plural, round_step
from spanlife.core.condition.inspections import Inspections
from spanlife.core.life.distributions import Weibull
from spanlife.core.life.fitting import Fit, fit_weibull
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.remarks import Answer

# The horizon at which two readings of a file are compared.
_YEARS_AHEAD = 20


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


def poor_answer(found: Inspections) -> Answer:
    """The number poor; with the years watched, or with one inspection each the number poor as the stock ages."""
    latest = found.latest()
    size = len(found.states)
    poor = int((found.state[latest] == size - 1).sum())
    words = f"{poor:,} poor, from {plural(len(found.state), 'inspection')}"
    if len(found.pairs):
        return Answer(poor, words, also=(float(np.diff(found.time)[found.pairs].sum()),))
    built = found.assets["built"].to_numpy()[found.asset]
    known = np.isfinite(built)
    by_age = ByAge(size, np.nanmax(np.concatenate([built, found.time, [0]])) + 0.5 - built[known], found.state[known])
    if not by_age.poor:
        return Answer(poor, words, also=(poor,))
    later = by_age.number_poor(by_age.poor.curve, _YEARS_AHEAD)[-1]
    return Answer(poor, f"{words}, and {later:,.0f} in {_YEARS_AHEAD} years", also=(later,))
