"""The chance of fatigue failure by each year, from the scatter of the curve, of Miner's sum and of the stresses.

The detail has failed once exposure x damage(stress factor) / 10^e passes Miner's sum at failure, where e is normal
and puts the curve at its stated probability.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from spanlife.core.common import Floats
from spanlife.core.fatigue.case import Service, Uncertainty
from spanlife.core.fatigue.counting import Spectrum
from spanlife.core.fatigue.damage import DAYS_A_YEAR, Life
from spanlife.core.fatigue.exposure import exposure_by, year_of
from spanlife.core.variables import Variable

_LONGEST = 1000
# Fewer ranges are cheap enough to keep apart, so that none is merged across the cut-off.
_MOST_RANGES = 2000
# Damage jumps as a range passes the cut-off. The largest jumps get nodes of their own, and a finer grid takes the rest.
_MOST_JUMPS, _NODES_WITH_JUMPS = 40, 641
# In standard deviations.
_REACH, _BESIDE_A_JUMP = 8, 1e-6


@dataclass(frozen=True, eq=False)
class FailureCurve:
    """At each year, that of the gauge which is then the likeliest to fail."""

    service: Service
    log_lives: dict[str, Floats]
    """By gauge, at each node of the stress factor and Miner's sum: log10 of the median life at today's traffic."""
    weights: Floats
    deviation: float

    def _by_gauge(self, log_exposure: float) -> dict[str, float]:
        # With no scatter in the curve, a slight one smooths the steps between nodes.
        return {
            name: float(self.weights @ special.ndtr((log_exposure - lives) / max(self.deviation, 2e-3)))
            for name, lives in self.log_lives.items()
        }

    def _at_exposure(self, log_exposure: float) -> float:
        return max(self._by_gauge(log_exposure).values())

    def likeliest_gauge(self, year: float) -> str:
        chances = self._by_gauge(float(np.log10(max(float(exposure_by(self.service, year)), 1e-300))))
        return max(chances, key=chances.__getitem__)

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


def failure_curve(lives: Mapping[str, Life], uncertainty: Uncertainty, probability: float) -> FailureCurve:
    """`lives` are by gauge, the shortest first. `probability` is that for which their curve stands."""
    spectra = {
        name: life.spectrum.condensed() if len(life.spectrum.ranges) > _MOST_RANGES else life.spectrum
        for name, life in lives.items()
    }
    first, variables = next(iter(lives.values())), (uncertainty.stress, uncertainty.miner_sum)
    # The less the curve's own scatter smooths the sum, the finer the nodes must be.
    nodes = 161 if uncertainty.log10_cycles >= 0.05 else 601 if all(each.is_random for each in variables) else 6001
    scores = [np.linspace(-_REACH, _REACH, nodes) if each.is_random else np.zeros(1) for each in variables]
    if (cutoff := (first.curve.at_most or first.curve).cutoff) and uncertainty.stress.is_random:
        jumps = _jumps(list(spectra.values()), cutoff, uncertainty.stress)
        grid = np.linspace(-_REACH, _REACH, max(nodes, _NODES_WITH_JUMPS))
        scores[0] = np.unique(np.concatenate([grid, jumps - _BESIDE_A_JUMP, jumps + _BESIDE_A_JUMP]))
    factors, sums = (np.maximum(each.from_normal(own), 1e-30) for each, own in zip(variables, scores, strict=True))
    damages: dict[str, Floats] = {}
    for name, spectrum in spectra.items():
        cycles = lives[name].curve.cycles
        damage = DAYS_A_YEAR * np.array([(spectrum.counts / cycles(each * spectrum.ranges)).sum() for each in factors])
        # A gauge that another outdoes at every stress factor is never the likeliest to fail.
        if not any((damage <= other).all() for other in damages.values()):
            damages[name] = damage
    log_sums = np.log10(sums) - uncertainty.log10_cycles * special.ndtri(probability)
    weights = np.outer(*(np.exp(-0.5 * own**2) * (np.gradient(own) if len(own) > 1 else 1) for own in scores))
    weights /= weights.sum()
    used = weights > 1e-20
    log_lives = {name: (log_sums - np.log10(np.maximum(own, 1e-300))[:, None])[used] for name, own in damages.items()}
    return FailureCurve(first.service, log_lives, weights[used], uncertainty.log10_cycles)


def _jumps(spectra: list[Spectrum], cutoff: float, stress: Variable) -> Floats:
    """The normal scores of the stress factors at which a range that outnumbers the larger ones reaches the cut-off."""
    merged = [each.merged() for each in spectra]
    shares = np.concatenate([each.counts / np.cumsum(each.counts[::-1])[::-1] for each in merged])
    scores = -special.ndtri(stress.exceedance(cutoff / np.concatenate([each.ranges for each in merged])))
    inside = np.abs(scores) < _REACH
    return np.asarray(scores[inside][np.argsort(-shares[inside])[:_MOST_JUMPS]])
