"""The observed life table of the retirement-rate method."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from spanlife.core.common import Floats, round_step
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.observed import observe


class Points(NamedTuple):
    """What curves are fitted to: the share surviving at the end of each interval, and the interval's width."""

    age: Floats
    surviving: Floats
    width: Floats


@dataclass(frozen=True, eq=False)
class ObservedTable:
    """Age intervals. `edges` and `surviving` have one more entry than there are intervals."""

    edges: Floats
    surviving: Floats
    exposures: Floats
    """NaN where the table gives only percent surviving."""
    retirements: Floats

    @classmethod
    def from_rates(cls, edges: Floats, exposures: Floats, retirements: Floats) -> Self:
        """It ends with the last interval that has exposure. A reversal is a negative retirement."""
        size = int(np.flatnonzero(exposures > 0).max(initial=-1)) + 1
        exposures, retirements = exposures[:size], retirements[:size]
        ratio = np.clip(retirements / np.where(exposures > 0, exposures, np.inf), None, 1)
        return cls(edges[: size + 1], np.append(1, np.cumprod(1 - ratio)), exposures, retirements)

    @classmethod
    def by_whole_age(cls, exposures: Floats, retirements: Floats) -> Self:
        """Intervals 0-0.5, 0.5-1.5 and so on."""
        return cls.from_rates(np.maximum(np.arange(len(exposures) + 1) - 0.5, 0), exposures, retirements)

    @classmethod
    def from_lifetimes(cls, lifetimes: Lifetimes) -> Self:
        """In units. Exact ages are put in classes, with Kaplan-Meier's rate at the end of each."""
        observed = observe(lifetimes)
        if lifetimes.whole_years:
            return cls.by_whole_age(observed.at_risk, observed.demolished)
        step = round_step(max(lifetimes.oldest, 1e-9), 120)
        edges = np.arange(np.ceil(lifetimes.oldest / step) + 1) * step
        passed = np.searchsorted(observed.age, edges, "right")
        watched = [lifetimes.count[(lifetimes.entry < end) & (lifetimes.lower > end - step)].sum() for end in edges[1:]]
        retired = np.diff(np.append(0, observed.demolished.cumsum())[passed])
        return cls(edges, np.append(1, observed.kaplan_meier)[passed], np.array(watched), retired)

    def cut_age(self, age: float | None, exposure_share: float) -> float:
        """The end of the part to fit: at `age`, or where exposure first falls below this share of its peak."""
        end = np.inf if age is None else age
        if exposure_share and len(self.exposures) and not np.isnan(self.exposures).any():
            peak = int(self.exposures.argmax())
            thin = np.flatnonzero(self.exposures[peak:] < exposure_share * self.exposures[peak])
            end = min(end, self.edges[peak + thin[0]]) if len(thin) else end
        return float(end)

    def points(self, after: float = 0, up_to: float = np.inf) -> Points:
        ends = self.edges[1:]
        used = (self.exposures != 0) & (ends > after) & (ends <= up_to)
        return Points(ends[used], self.surviving[1:][used], np.diff(self.edges)[used])
