"""Finds a gauge's drift, spikes and dead stretches."""

import numpy as np

from spanlife.core.common import Floats


def baseline(values: Floats, block: int) -> Floats:
    block = min(block, len(values))
    medians = np.median(values[: len(values) // block * block].reshape(-1, block), axis=1)
    return np.asarray(np.interp(np.arange(len(values)), (np.arange(len(medians)) + 0.5) * block - 0.5, medians))


def spike_limit(distance: Floats) -> float | None:
    """A vehicle takes several readings to pass. A spike takes one, and dwarfs all that lasts longer."""
    if len(distance) < 200:
        return None
    lasting = float(np.minimum(distance[1:], distance[:-1]).max())
    return (
        float(f"{2 * lasting:.3g}")
        if distance.max() > 3 * lasting > 0 and (distance > 2 * lasting).mean() < 0.01
        else None
    )


def dead_stretch(seconds: Floats, values: Floats) -> tuple[float, float] | None:
    """Over an hour and a tenth of the readings with no change at all, in a gauge that otherwise moves."""
    step = len(values) // 5000 + 1
    edges = np.concatenate([[0], np.flatnonzero(np.diff(values[::step])) + 1, [len(values[::step])]])
    longest = int(np.argmax(np.diff(edges)))
    first, last = step * edges[longest], step * (edges[longest + 1] - 1)
    is_long = last - first > len(values) / 10 and seconds[last] - seconds[first] > 3600
    # A coarse gauge holds one value between vehicles too, and then a quiet night is no sign.
    is_dead = (
        is_long and len(edges) > max(20, (len(values) - last + first) / step / 2) and not np.ptp(values[first:last])
    )
    return (float(seconds[first]), float(seconds[last])) if is_dead else None
