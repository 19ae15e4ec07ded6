"""An S-N curve, and Konishi and Takemura's two corrections to it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from spanlife.core.common import Floats

KSI = 6.894757293168361
"""In MPa."""
FISHER_COEFFICIENT = 0.0056


@dataclass(frozen=True)
class SNCurve:
    """N = C / S^slope down to the knee, with `second_slope` below it, and no damage below the cut-off."""

    slope: float
    log10_c: float
    knee: float = 0.0
    second_slope: float = 5.0
    cutoff: float = 0.0
    allowance: tuple[tuple[float, float], ...] = ()
    """Pairs of a stress range and what log10 N falls short of the line there, as away from a design curve's tests."""
    at_most: "SNCurve | None" = None
    """The curve before a correction, which must never lengthen a life."""

    @classmethod
    def through(cls, slope: float, stress_range: float, cycles: float = 2e6) -> Self:
        return cls(slope, float(np.log10(cycles) + slope * np.log10(stress_range)))

    def stress_at(self, cycles: float = 2e6) -> float:
        """On the first slope."""
        return float(10 ** np.clip((self.log10_c - np.log10(cycles)) / self.slope, -300, 300))

    def with_knee(self, cycles: float, second_slope: float) -> Self:
        return replace(self, knee=self.stress_at(cycles), second_slope=second_slope)

    def cycles(self, stress_range: ArrayLike) -> Floats:
        """Infinite where the range does no damage."""
        stress = np.maximum(np.asarray(stress_range, float), 1e-30)
        below_knee = np.log10(np.maximum(self.knee / stress, 1))
        log_cycles = self.log10_c - self.slope * np.log10(stress) + (self.second_slope - self.slope) * below_knee
        if self.allowance:
            stresses, shortfalls = np.transpose(self.allowance)
            log_cycles = log_cycles - np.interp(np.log10(stress), np.log10(stresses), shortfalls)
        cycles = np.where(stress < self.cutoff, np.inf, 10 ** np.clip(log_cycles, -100, 300))
        return np.minimum(cycles, self.at_most.cycles(stress)) if self.at_most else cycles

    def strength(self) -> float:
        """The range at two million cycles, with any allowance."""
        if not self.allowance:
            return self.stress_at()
        stress = self.stress_at() * np.geomspace(1, 1e-3, 3000)
        return float(np.interp(np.log(2e6), np.log(self.cycles(stress)), stress))

    def weakened(self, partial_factor: float) -> Self:
        """Every stress divided by the factor."""
        lowered = self.log10_c - self.slope * float(np.log10(partial_factor))
        allowance = tuple((stress / partial_factor, shortfall) for stress, shortfall in self.allowance)
        return replace(
            self,
            log10_c=lowered,
            knee=self.knee / partial_factor,
            cutoff=self.cutoff / partial_factor,
            allowance=allowance,
        )

    def at_minimum_stress(self, difference: float, coefficient: float = FISHER_COEFFICIENT) -> Self:
        """Equation 4-12: log C' = log C - coefficient x (the bridge's minimum stress less the tests', in ksi)."""
        return replace(self, log10_c=self.log10_c - coefficient * difference / KSI)

    def corten_dolan(self, factor: float, pivot: float) -> "SNCurve":
        """Equation 4-13: one line of slope factor x slope through the curve's point at `pivot`, with no fatigue
        limit."""
        cycles = float(self.cycles(pivot))
        return (
            replace(SNCurve.through(factor * self.slope, pivot, cycles), at_most=self) if np.isfinite(cycles) else self
        )
