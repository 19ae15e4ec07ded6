"""The chance of fatigue failure by each year, from the scatter of the curve, of Miner's sum and of the stresses.

The detail has failed once exposure x damage(stress factor) / 10^e passes Miner's sum at failure, where e is normal
and puts the curve at its stated probability.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from spanlife.core.common import Floats
from spanlife.core.fatigue.case import Service, Uncertainty
from spanlife.core.fatigue.damage import DAYS_A_YEAR, Life
from spanlife.core.fatigue.exposure import exposure_by, year_of

_LONGEST = 1000


@dataclass(frozen=True, eq=False)
class FailureCurve:
    service: Service
    log_lives: Floats
    """At each node of the stress factor and Miner's sum: log10 of the median life, in years of today's traffic."""
    weights: Floats
    deviation: float

    def _at_exposure(self, log_exposure: float) -> float:
        # With no scatter in the curve, a slight one smooths the steps between nodes.
        return float(self.weights @ special.ndtr((log_exposure - self.log_lives) / max(self.deviation, 2e-3)))

    def probability(self, years: ArrayLike) -> Floats:
        exposures = np.maximum(np.atleast_1d(exposure_by(self.service, years)), 1e-300)
        return np.minimum([self._at_exposure(value) for value in np.log10(exposures)], 1)

    def year_reaching(self, index: float) -> float:
        """When the reliability index has fallen to this; infinite if it never does."""
        target = float(special.ndtr(-index))
        if self._at_exposure(30) <= target:
            return np.inf
        root = optimize.brentq(lambda value: self._at_exposure(value) - target, -400, 30, xtol=1e-9)
        return year_of(self.service, 10**root)

    @property
    def years(self) -> Floats:
        """Every whole year to 100 at least, and on to the design life and well past today."""
        last = max(100, self.service.design_life or 0, self.service.years_served + 50)
        return np.arange(1, min(int(np.ceil(last)), _LONGEST) + 1)


def failure_curve(life: Life, uncertainty: Uncertainty, probability: float) -> FailureCurve:
    """`probability` is that for which the life's curve stands."""
    spectrum, variables = life.spectrum.condensed(), (uncertainty.stress, uncertainty.miner_sum)
    # The less the curve's own scatter smooths the sum, the finer the nodes must be.
    nodes = 161 if uncertainty.log10_cycles >= 0.05 else 601 if all(each.is_random for each in variables) else 6001
    scores = [np.linspace(-8, 8, nodes) if each.is_random else np.zeros(1) for each in variables]
    factors, sums = (np.maximum(each.from_normal(own), 1e-30) for each, own in zip(variables, scores, strict=True))
    damage = np.array(
        [DAYS_A_YEAR * (spectrum.counts / life.curve.cycles(factor * spectrum.ranges)).sum() for factor in factors]
    )
    shift = -uncertainty.log10_cycles * special.ndtri(probability)
    log_lives = np.log10(sums)[None, :] - np.log10(np.maximum(damage, 1e-300))[:, None] + shift
    weights = np.outer(*(np.exp(-0.5 * own**2) for own in scores))
    used = weights > 1e-16
    return FailureCurve(life.service, log_lives[used], weights[used] / weights.sum(), uncertainty.log10_cycles)
