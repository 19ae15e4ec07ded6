"""One set of assets, with its observed curve and its fits."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from spanlife.core.common import Bools, Floats, Progress, no_progress
from spanlife.core.life.cautions import curve_cautions, fit_cautions
from spanlife.core.life.data import LifeData
from spanlife.core.life.distributions import SurvivalCurve, Weibull
from spanlife.core.life.family_fits import Family, Fitted, fit_family
from spanlife.core.life.fitting import Fit, fit_located_weibull, fit_weibull
from spanlife.core.life.goodness import fit_families
from spanlife.core.life.life_table import life_table, table_ages
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.observed import ObservedCurve, observe


@dataclass(frozen=True, eq=False)
class Cohort:
    """The estimates for one set of assets. The slower ones are worked out when first asked for."""

    name: str
    lifetimes: Lifetimes
    stock: pd.Series
    """Standing assets by year built; empty where the data have no calendar years."""
    assumed: SurvivalCurve | None
    family: Family = "weibull"
    start_age: float = 0
    _fits: dict[Family, Fitted] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def weibull(self) -> Fit[Weibull] | None:
        return fit_weibull(self.lifetimes)

    @cached_property
    def fit(self) -> Fitted | None:
        """Of the chosen family."""
        return self.weibull and fit_family(self.lifetimes, self.family, self.weibull)

    def compare_families(self, progress: Progress = no_progress) -> dict[Family, Fitted]:
        if self.fit and not self._fits:
            self._fits.update(fit_families(self.lifetimes, self.weibull, progress) | {self.family: self.fit})
        return self._fits

    @property
    def fits(self) -> dict[Family, Fitted]:
        return self.compare_families()

    @cached_property
    def whole_curve(self) -> ObservedCurve:
        return observe(self.lifetimes)

    @property
    def observed(self) -> ObservedCurve:
        return self.whole_curve.after(self.start_age)

    @property
    def paper_fit(self) -> Weibull | None:
        return self.whole_curve.paper_fit()

    @cached_property
    def lognormal(self) -> Fitted | None:
        return self.fits.get("lognormal")

    @cached_property
    def located(self) -> tuple[Weibull, float] | None:
        return fit_located_weibull(self.lifetimes, self.weibull) if self.weibull else None

    @property
    def curve(self) -> SurvivalCurve | None:
        """The curve behind the life table: the user's if there is one, else the fitted one."""
        return self.assumed or (self.fit.curve if self.fit else None)

    @cached_property
    def life_table(self) -> pd.DataFrame | None:
        return life_table(self.curve, table_ages(self.curve, self.lifetimes.oldest)) if self.curve else None

    @property
    def start(self) -> float:
        """The exact age at which the observed curve stands at 100 %."""
        return max(np.ceil(self.start_age) - 0.5, 0) if self.lifetimes.whole_years else self.start_age

    @property
    def end_of_age(self) -> Floats:
        """The exact ages at which the observed rates hold."""
        return self.observed.age + 0.5 * self.lifetimes.whole_years

    @property
    def warnings(self) -> list[str]:
        return fit_cautions(self.lifetimes, self.fit) + curve_cautions(self.observed)


def cohort_of(
    data: LifeData, name: str, rows: Bools, assumed: SurvivalCurve | None, family: Family, start_age: float
) -> Cohort:
    stock = pd.Series(dtype=float)
    if data.ledger and data.window:
        standing = data.ledger.select(rows & data.ledger.standing_at(data.window.last))
        stock = pd.Series(standing.count).groupby(standing.built.astype(int)).sum()
    return Cohort(name, data.whole_lives(rows).merged(), stock, assumed, family, start_age)
