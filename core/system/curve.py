"""A sampled probability of failure against time."""

from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from spanlife.core.common import Z_95, Estimate, Floats
from spanlife.core.system.time_grid import nodes_at

Basis = Literal["cumulative", "yearly"]


class Curve(NamedTuple):
    """A probability against time, with its standard error."""

    times: Floats
    probability: Floats
    error: Floats

    def at(self, year: float) -> tuple[float, float]:
        """The probability and its coefficient of variation, at one of the times."""
        node = min(int(nodes_at(self.times, year)), len(self.times) - 1)
        if not len(self.times) or abs(self.times[node] - year) > 1e-6:
            return np.nan, np.nan
        probability = float(self.probability[node])
        return probability, float(self.error[node] / probability) if probability else np.nan

    @property
    def band(self) -> tuple[Floats, Floats]:
        """Two standard errors of sampling to each side."""
        stretch = np.exp(np.minimum(Z_95 * self.error / np.maximum(self.probability, 1e-300), 50))
        return self.probability / stretch, np.minimum(self.probability * stretch, 1)

    def year_reaching(self, probability: float) -> Estimate:
        """Infinite where that is not within the last year asked for."""

        def crossing(curve: Floats) -> float:
            if not (curve >= probability).any():
                return np.inf
            if (node := int(np.argmax(curve >= probability))) == 0:
                return float(self.times[0])
            (start, end), (low, high) = self.times[node - 1 : node + 1], curve[node - 1 : node + 1]
            if start == 0 or low == 0:
                return float(start + (end - start) * (probability - low) / (high - low))
            return float(start * (end / start) ** (np.log(probability / low) / np.log(high / low)))

        return Estimate(*(crossing(curve) for curve in (self.probability, *reversed(self.band))))


def reliability_index(probability: Floats | float) -> Floats:
    return np.asarray(-special.ndtri(probability))
