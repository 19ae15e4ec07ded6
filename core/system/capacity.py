"""How strength decays, and what load a system of members can carry."""

import numpy as np

from spanlife.core.common import Floats


def degradation(elapsed: Floats, k1: Floats, k2: Floats) -> Floats:
    """g = 1 - k1 t + k2 t^2 for the time since initiation, kept within 0..1 and held at its lowest."""
    turning = np.where(k2 > 0, np.maximum(k1, 0) / np.maximum(2 * k2, 1e-200), np.inf)
    time = np.clip(elapsed, 0, turning)
    return np.asarray(np.clip(1 - time * (k1 - k2 * time), 0, 1))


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
