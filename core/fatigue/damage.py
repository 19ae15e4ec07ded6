"""Miner's damage, and the life in years that follows from it."""

from dataclasses import dataclass, replace

import numpy as np

from spanlife.core.common import Floats
from spanlife.core.fatigue.case import CurveSpec, Service
from spanlife.core.fatigue.counting import Spectrum
from spanlife.core.fatigue.design_codes import code_curve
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

    @property
    def yearly_damage(self) -> float:
        return float(self.damage_by_range.sum())

    @property
    def _opening_rate_and_growth(self) -> tuple[float, float]:
        growth = float(np.log1p(self.service.growth))
        return self.yearly_damage * float(np.exp(-growth * self.service.years_served)), growth

    def damage_after(self, years: Floats | float) -> Floats:
        rate, growth = self._opening_rate_and_growth
        return np.asarray(
            rate * (np.expm1(growth * np.asarray(years)) / growth if growth else np.asarray(years, float))
        )

    @property
    def years(self) -> float:
        rate, growth = self._opening_rate_and_growth
        if rate < 1e-100 or growth / rate <= -1:
            return np.inf
        return float(np.log1p(growth / rate) / growth) if growth else 1 / rate

    @property
    def years_left(self) -> float:
        return self.years - self.service.years_served


def base_curve(spec: CurveSpec) -> SNCurve:
    if spec.category:
        return code_curve(spec.category).curve
    assert spec.slope is not None
    assert spec.range_at_two_million is not None
    curve = replace(SNCurve.through(spec.slope, spec.range_at_two_million), cutoff=spec.cutoff)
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

    @property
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

    @property
    def warnings(self) -> list[str]:
        life, spec, notes = self.rainflow, self.spec, []
        largest = life.spectrum.exceeded_by(0)
        if not np.isfinite(life.years):
            why = "the traffic dies away first" if life.yearly_damage else "no stress range reaches its cut-off"
            notes.append(f"The life is unlimited on this curve: {why if largest else 'the signal has no cycles'}.")
        if life.error and life.error > 0.02:
            notes.append(
                f"The simulation's standard error is {100 * life.error:.0f} % of the damage. Simulate more vehicles."
            )
        if life.spectrum.equivalent_range(life.curve.slope) > 500:
            notes.append(
                "The stress ranges are beyond what structural steel bears elastically. Check the units and the "
                "section modulus."
            )
        if life.pivot:
            which = (
                "the range that one cycle in 10,000 exceeds, since the spectrum has no largest"
                if self.loading.is_unbounded
                else "the largest range"
            )
            notes.append(
                f"Corten-Dolan pivots at {life.pivot:.3g} MPa: {'as you set it' if spec.corten_dolan_pivot else which}."
            )
        if spec.minimum_stress_difference:
            notes.append(
                f"The minimum-stress coefficient, {spec.minimum_stress_coefficient:g}, is taken per ksi, as in "
                "Fisher's tests; the paper gives no unit."
            )
        if self.service.growth and self.loading.is_unbounded:
            notes.append("Growth scales today's damage. It does not make vehicles heavier, or meet more often.")
        if np.isfinite(life.years) and np.log1p(self.service.growth) * life.years_left > np.log(10):
            notes.append(
                "The traffic would grow over tenfold within this life, which no road carries. The life rests on that "
                "growth: try it with none."
            )
        if spec.category:
            code = code_curve(spec.category)
            notes.append(code.caution)
            if code.threshold:
                notes.append(
                    "This is AASHTO's finite-life line, whose load factor of 0.80 and impact of 15 % apply only if "
                    f"you set them. Its infinite-life check uses 1.75 against {code.threshold:.3g} MPa; the largest "
                    f"range here is {largest:.3g} MPa."
                )
        return [*notes, *self.loading.warnings]
