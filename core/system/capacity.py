"""How strength decays, and what load a system of members can carry."""

import numpy as np
from scipy import special

from spanlife.core.common import Floats

_NEVER = 1e9


def degradation(
    elapsed: Floats, k1: Floats, k2: Floats, exponent: Floats | float = 1.0, linear_after: Floats | float = np.inf
) -> Floats:
    """g = 1 - k1 t^exponent + k2 t^2 for the time since initiation, kept within 0..1 and held at its lowest.

    From `linear_after` years on, t^exponent goes on along its tangent.
    """
    turning = np.where(k2 > 0, np.maximum(k1, 0) * exponent / np.maximum(2 * k2, 1e-200), np.inf)
    if np.all(exponent == 1):
        time = np.clip(elapsed, 0, turning)
        return np.asarray(np.clip(1 - time * (k1 - k2 * time), 0, 1))
    # From a power of 2 up, the first term outgrows the second, and g has no lowest point.
    with np.errstate(over="ignore"):
        turning = np.where(exponent < 2, turning ** (1 / np.maximum(2 - exponent, 1e-9)), np.inf)
    time = np.clip(elapsed, 0, turning)
    if np.isfinite(linear_after).any():
        grown = np.minimum(time, linear_after) ** exponent * (1 + exponent * np.maximum(time / linear_after - 1, 0))
    else:
        grown = time**exponent
    return np.asarray(np.clip(1 - np.maximum(k1, 0) * grown + k2 * time**2, 0, 1))


def chloride_initiation(cover: Floats, diffusion: Floats, surface: Floats, critical: Floats) -> Floats:
    """Fick's second law: the year in which the concentration at the bars is critical. In mm and years."""
    reaches = (critical < surface) & (diffusion > 0) & (surface > 0)
    depth = special.erfcinv(np.where(reaches, np.maximum(critical, 0) / np.maximum(surface, 1e-200), 0.5))
    years = np.maximum(cover, 0) ** 2 / np.maximum(4 * np.where(reaches, diffusion, 1) * depth**2, 1e-200)
    return np.where(reaches, np.minimum(years, _NEVER), _NEVER)


def first_failure_capacity(limits: Floats, adjacent: int) -> Floats:
    """The least load that breaks `adjacent` neighbours, given the load that breaks each member, over the last axis."""
    runs = limits.shape[-1] - adjacent + 1
    strongest = limits[..., :runs]
    for offset in range(1, adjacent):
        strongest = np.maximum(strongest, limits[..., offset : offset + runs])
    return np.asarray(strongest.min(axis=-1))


def fail_safe_capacity(strength: Floats, stiffness: Floats, post_failure: Floats) -> Floats:
    """Enright and Frangopol's equation 10, over the last axis.

    The minimum over all m! failure paths is always the path in order of rising strength / stiffness. When a member
    fails, those at least as stretchable still carry their stiffness times its displacement, and the rest what they
    keep.
    """
    size = strength.shape[-1]
    if size <= 6:
        # For a few members, comparing pairs is faster than sorting.
        each = np.moveaxis(strength, -1, 0)
        limits = [each[member] / stiffness[member] for member in range(size)]
        kept = [each[member] * post_failure[member] for member in range(size)]
        stages = [
            sum(np.where(limits[other] >= limit, stiffness[other] * limit, kept[other]) for other in range(size))
            for limit in limits
        ]
        return np.asarray(np.maximum.reduce(stages))
    if np.ptp(stiffness) == 0 and np.ptp(post_failure) == 0:
        ordered = np.sort(strength)
        standing, kept_sorted = ordered * np.arange(size, 0, -1), ordered * post_failure[0]
    else:
        order = np.argsort(strength / stiffness)
        ordered, springs = np.take_along_axis(strength, order, -1), stiffness[order]
        standing = ordered / springs * np.cumsum(springs[..., ::-1], axis=-1)[..., ::-1]
        kept_sorted = ordered * post_failure[order]
    if post_failure.any():
        standing += np.cumsum(kept_sorted, axis=-1) - kept_sorted
    return np.asarray(standing.max(axis=-1))
