"""Miner's damage, and the life in years that follows from it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from spanlife.core.common import Floats
from spanlife.core.fatigue.case import CurveSpec, Service
from spanlife.core.fatigue.counting import Spectrum
from spanlife.core.fatigue.design_codes import code_curve
from spanlife.core.fatigue.exposure import exposure_by, year_of
from spanlife.core.fatigue.loading.daily import Loading
from spanlife.core.fatigue.loading.simulation import Counted
from spanlife.core.fatigue.sn.curve import SNCurve

DAYS_A_YEAR = 365
_PIVOT_SHARE = 1e-4


@dataclass(frozen=True, eq=False)
class Life:
    """Miner's sum reaches 1 after `years`, counted from opening; infinite if it never does."""

    spectrum: Spectrum
    curve: SNCurve
    """With its corrections."""
    pivot: float | None
    service: Service
    error: float | None = None
    """The simulation's standard error, as a share of the yearly damage."""

    @property
    def damage_by_range(self) -> Floats:
        """In a year of today's traffic."""
        return np.asarray(DAYS_A_YEAR * self.spectrum.counts / self.curve.cycles(self.spectrum.ranges))

    @cached_property
    def yearly_damage(self) -> float:
        return float(self.damage_by_range.sum())

    def damage_after(self, years: Floats | float) -> Floats:
        return self.yearly_damage * exposure_by(self.service, years)

    @property
    def years(self) -> float:
        return year_of(self.service, 1 / self.yearly_damage) if self.yearly_damage > 1e-100 else np.inf

    @property
    def years_left(self) -> float:
        return self.years - self.service.years_served


def base_curve(spec: CurveSpec) -> SNCurve:
    if spec.category:
        return code_curve(spec.category).curve
    assert spec.slope is not None
    assert spec.range_at_two_million is not None
    curve = replace(
        SNCurve.through(spec.slope, spec.range_at_two_million), cutoff=spec.cutoff, allowance=spec.allowance
    )
    return curve.with_knee(spec.knee_cycles, spec.second_slope) if spec.knee_cycles else curve


@dataclass(frozen=True, eq=False)
class FatigueResult:
    loading: Loading
    spec: CurveSpec
    service: Service

    def life(self, spectrum: Spectrum, counted: Counted | None = None, spec: CurveSpec | None = None) -> Life:
        spec = spec or self.spec
        curve = base_curve(spec).weakened(spec.partial_factor)
        curve = curve.at_minimum_stress(spec.minimum_stress_difference, spec.minimum_stress_coefficient)
        pivot = None
        if spec.corten_dolan and spectrum.total:
            pivot = spec.corten_dolan_pivot or spectrum.exceeded_by(_PIVOT_SHARE if self.loading.is_unbounded else 0)
            curve = curve.corten_dolan(spec.corten_dolan, pivot)
        return Life(
            spectrum,
            curve,
            pivot,
            self.service,
            counted.relative_error(1 / curve.cycles(counted.ranges)) if counted else None,
        )

    @cached_property
    def rainflow(self) -> Life:
        return self.life(self.loading.rainflow, self.loading.simulated.rainflow if self.loading.simulated else None)

    @property
    def peaks_simulated(self) -> Life | None:
        spectrum, run = self.loading.peaks_simulated, self.loading.simulated
        return self.life(spectrum, run.peaks) if spectrum and run else None

    @property
    def peaks_analytic(self) -> Life | None:
        return self.life(self.loading.peaks_analytic) if self.loading.peaks_analytic else None

    @property
    def peaks_per_day(self) -> float | None:
        """From the analytic route where that is exact, else from the simulation."""
        spectrum = self.loading.peaks_simulated if self.loading.peak_note else self.loading.peaks_analytic
        return spectrum.total if spectrum else None

    def lives_by_probability(self) -> dict[float, float]:
        lines = {
            line.probability: self.spec.model_copy(update=line.model_dump() | {"category": None})
            for line in self.spec.fan
        }
        return {probability: self.life(self.loading.rainflow, spec=spec).years for probability, spec in lines.items()}
