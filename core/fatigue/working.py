"""Miner's sum, class by class, short enough to check by hand."""

import numpy as np
import pandas as pd
from scipy import optimize

from spanlife.core.common import Floats, round_step
from spanlife.core.fatigue.counting import Spectrum
from spanlife.core.fatigue.damage import DAYS_A_YEAR, FatigueResult
from spanlife.core.fatigue.sn.curve import SNCurve

# A spectrum with no more ranges than this is listed as it is. A longer one is put into about this many classes.
_MOST_CLASSES = 24
# The last class is open above, and starts near the range that this share of the cycles exceeds.
_TAIL_SHARE = 1e-4


def _equivalent_range(ranges: Floats, counts: Floats, curve: SNCurve) -> float:
    """The one range at which so many cycles do the same damage. Where they do none, their mean."""
    damage = float((counts / curve.cycles(ranges)).sum())

    def excess(stress: float) -> float:
        return float(counts.sum() / curve.cycles(stress) / damage - 1)

    if not damage or excess(ranges.min()) * excess(ranges.max()) >= 0:
        return float(np.average(ranges, weights=counts))
    return float(optimize.brentq(excess, ranges.min(), ranges.max(), rtol=1e-12))


def _in_classes(spectrum: Spectrum, curve: SNCurve) -> Spectrum:
    """No class lies on both sides of the knee or of the cut-off."""
    step, plain = round_step(spectrum.exceeded_by(_TAIL_SHARE), _MOST_CLASSES), curve.at_most or curve
    edges = np.unique([*np.arange(0, spectrum.exceeded_by(_TAIL_SHARE), step), plain.knee, plain.cutoff])
    places = np.searchsorted(edges, spectrum.ranges, "right")
    members = [places == place for place in np.unique(places)]
    return Spectrum(
        np.array([_equivalent_range(spectrum.ranges[own], spectrum.counts[own], curve) for own in members]),
        np.array([spectrum.counts[own].sum() for own in members]),
    )


def miners_sum(result: FatigueResult) -> pd.DataFrame:
    """From the largest range down, in a year of today's traffic. A histogram keeps its own classes.

    The endurance is infinite under the cut-off. The damages add up to the life's own.
    """
    life, is_histogram = result.rainflow, result.loading.sample is None
    spectrum = life.spectrum.merged()
    if len(spectrum.ranges) > _MOST_CLASSES and not is_histogram:
        spectrum = _in_classes(spectrum, life.curve)
    ranges, cycles = spectrum.ranges[::-1], DAYS_A_YEAR * spectrum.counts[::-1]
    endurance = life.curve.cycles(ranges)
    return pd.DataFrame(
        {"range": ranges, "cycles_a_year": cycles, "endurance": endurance, "damage": cycles / endurance}
    )
