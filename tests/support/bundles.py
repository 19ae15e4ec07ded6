"""The exact failure probability of a bundle of like brittle members."""

from math import comb

import numpy as np
from scipy import stats


def lognormal(mean, cov):
    return stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=mean / np.sqrt(1 + cov**2))


def daniels(size, load):
    """Daniels' recursion: the chance that a brittle bundle's strength is below the load."""
    below = [np.ones_like(load)]
    for n in range(1, size + 1):
        single = lognormal(200, 0.12).cdf(load / n)
        below.append(sum((-1) ** (k + 1) * comb(n, k) * single**k * below[n - k] for k in range(1, n + 1)))
    return below[size]


def bundle_failure(size, mean, cov, years=50):
    loads = np.linspace(1, 200 * size * 1.5, 4000)
    failed = -np.expm1(-years * stats.norm.sf(loads, mean, mean * cov))
    middle = daniels(size, (loads[1:] + loads[:-1]) / 2)
    return middle @ -np.diff(failed)
