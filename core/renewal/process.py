"""Expected replacements and their variance, from the renewal equation on a lattice of time, by age class."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import fft

from spanlife.core.common import Floats, Ints
from spanlife.core.life.distributions import SurvivalCurve


@dataclass(frozen=True, eq=False)
class AgeClasses:
    age: Floats
    weights: Floats
    """For each kind of asset, three rows: their number, the sum of their costs, and the sum of their squared costs."""

    @classmethod
    def of(cls, age: Floats, count: Floats, cost: Floats, kind: Ints, kinds: int) -> "AgeClasses":
        """Ages are taken to the nearest quarter year."""
        quarter = np.rint(4 * age).astype(int)
        width = quarter.max() + 1
        sums = [np.bincount(kind * width + quarter, count * cost**power, kinds * width) for power in range(3)]
        weights = np.array(sums).reshape(3, kinds, width).swapaxes(0, 1)
        used = np.flatnonzero(weights[:, 0].sum(axis=0))
        return cls(used / 4, weights[:, :, used])


class Moments(NamedTuple):
    """Rows as in `AgeClasses.weights`; a column for each year, and a last one for all years together."""

    mean: Floats
    variance: Floats


def _renewal_sequence(curve: SurvivalCurve, steps: int, a_year: int) -> Floats:
    """Expected replacements at each lag after one, itself included: 1 / (1 - g) as a power series, by a damped FFT."""
    lives = -np.diff(curve.survival((np.arange(steps) + 0.5) / a_year), prepend=1)
    lives[0] = min(lives[0], 0.9)
    damping = 1e-3 ** (np.arange(steps) / steps)
    return np.asarray(fft.irfft(1 / (1 - fft.rfft(lives * damping, 4 * steps)))[:steps] / damping)


def renewal_moments(
    stock: AgeClasses, curve: SurvivalCurve, horizon: int, repeat: bool = True, successor: SurvivalCurve | None = None
) -> Moments:
    """With `repeat`, a replacement starts to age at the moment of removal, and is replaced in its turn.

    An asset past the curve's end falls due at once. Assets are independent, so their variances add.
    """
    a_year = 4 if curve.median() > 10 or horizon > 150 else 12
    steps, start = horizon * a_year, np.rint(stock.age * a_year).astype(int)
    hazard = np.minimum(curve.cumulative_hazard(np.arange(start.max() + steps + 1) / a_year), 1e300)
    later = np.exp(np.minimum(hazard[start, None] - hazard[start[:, None] + np.arange(1, steps + 1)], 0))
    first = -np.diff(later * (hazard[start, None] < 1e300), prepend=1)

    sequence = _renewal_sequence(successor or curve, steps, a_year) if repeat else np.eye(1, steps)[0]
    size = fft.next_fast_len(2 * steps, real=True)
    rate = np.maximum(fft.irfft(fft.rfft(first, size) * fft.rfft(sequence, size), size)[:, :steps], 0)
    further = np.cumsum(sequence) - 1
    by_year = rate.reshape(len(start), horizon, a_year)
    mean = np.column_stack([by_year.sum(axis=2), rate.sum(axis=1)])
    pairs = np.column_stack([by_year @ further[a_year - 1 :: -1], rate @ further[::-1]])
    return Moments(stock.weights @ mean, stock.weights @ np.maximum(2 * pairs + mean - mean**2, 0))


def sample_counts(mean: Floats, variance: Floats, each: int, rng: np.random.Generator) -> Floats:
    """Whole numbers with these two moments: binomial where the variance is below the mean, else negative binomial."""
    mean, excess = np.maximum(mean, 1e-12), variance - mean
    trials = np.maximum(np.rint(mean**2 / np.maximum(-excess, 1e-7 * mean)), np.ceil(mean - 1e-6).clip(1))
    counts = rng.binomial(
        np.minimum(trials, 1e17).astype(np.int64), np.minimum(mean / trials, 1), (each, *mean.shape)
    ).astype(float)
    if (wide := excess > 1e-6 * mean).any():
        spread = excess[wide] / mean[wide]
        counts[:, wide] = rng.poisson(rng.gamma(mean[wide] / spread, spread, (each, wide.sum())))
    return counts
