"""The paper's analytic route to the peaks (equations 3-13 to 3-16), in its exact limit.

A peak occurs only as a vehicle passes a concave corner of the line, and only if the other vehicles' summed slope lets
the total slope turn there. Those others are again Poisson, so their stress and slope are a two-dimensional compound
Poisson variable, found here from its characteristic function with no series cut off.
"""

import numpy as np
from scipy import fft

from spanlife.core.common import Floats
from spanlife.core.fatigue.case import Traffic
from spanlife.core.fatigue.counting import Spectrum
from spanlife.core.fatigue.loading.fleet import Fleet, lane_effects
from spanlife.core.fatigue.loading.influence import InfluenceLine

_STRESS_CELLS, _SLOPE_CELLS = 768, 512
_PLACES = 160


def why_not_analytic(line: InfluenceLine, fleet: Fleet, traffic: Traffic) -> str | None:
    if fleet.effects is not None or fleet.reverse is not None or any(lane.reverse for lane in traffic.lanes):
        return "The analytic route does not apply to traffic in both directions, or in recorded lanes."
    if not fleet.is_point_loads:
        return (
            "The analytic route takes each vehicle as one point load, so it does not apply to vehicles with several "
            "axles."
        )
    if line.has_jumps or np.abs(line.slopes).max() * line.length > 50 * np.abs(line.stress).max():
        return "The analytic route does not apply to an influence line with a jump or a nearly vertical piece."
    return None


def _loads(fleet: Fleet, traffic: Traffic, nodes: int) -> tuple[Floats, Floats]:
    (weights, chances), (effects, shares) = fleet.weight_nodes(nodes), lane_effects(traffic)
    return np.outer(weights, effects).ravel(), np.outer(chances, shares).ravel()


def _condensed(loads: Floats, chances: Floats, bins: int) -> tuple[Floats, Floats]:
    """Close loads as one, at their mean, so that the cost does not grow with classes, lanes or records."""
    index = (np.sqrt(loads / loads.max()) * bins).astype(int)
    chance = np.bincount(index, chances)
    return np.bincount(index, chances * loads)[chance > 0] / chance[chance > 0], chance[chance > 0]


def _others(line: InfluenceLine, loads: Floats, chances: Floats, density: float) -> tuple[Floats, float, float]:
    """The joint mass of stress and slope from one or more other vehicles, and the grid's two steps."""
    lengths = np.diff(line.position)
    parts = np.ceil(_PLACES * lengths / line.length).astype(int)
    piece = np.repeat(np.arange(len(parts)), parts)
    along = (np.arange(len(piece)) - np.repeat(np.cumsum(parts) - parts, parts) + 0.5) / parts[piece]
    slope = line.sign * line.slopes[piece]
    stress = line.sign * line.stress[piece] + slope * along * lengths[piece]
    mass = density * np.outer(chances, (lengths / parts)[piece]).ravel()
    values = [np.outer(loads, effect).ravel() for effect in (stress, slope)]

    # Room for the sum's bulk and for two of the heaviest vehicles that matter; more would wrap round.
    order = np.argsort(-loads)
    heavy = loads[order][np.argmax(np.cumsum(chances[order]) > 1e-4)]
    reach = [
        abs(mass @ value) + 7 * np.sqrt(mass @ value**2) + 3 * heavy * np.abs(effect).max()
        for value, effect in zip(values, (stress, slope), strict=True)
    ]
    stress_step, slope_step = reach[0] / _STRESS_CELLS, 2 * reach[1] / _SLOPE_CELLS
    # With a fixed weight, slopes cancel exactly. On a grid point such a tie counts as half a peak, as it should.
    usual = loads[chances.argmax()] * np.abs(slope).max()
    slope_step = usual / (usual // slope_step) if usual >= slope_step else slope_step

    x = np.clip(values[0] / stress_step, 0, _STRESS_CELLS - 1.001)
    z = np.clip(values[1] / slope_step, 1 - _SLOPE_CELLS / 2, _SLOPE_CELLS / 2 - 2)
    one = np.zeros(_STRESS_CELLS * _SLOPE_CELLS)
    for row, row_share in ((np.floor(x), 1 - x % 1), (np.floor(x) + 1, x % 1)):
        for column, share in ((np.floor(z), 1 - z % 1), (np.floor(z) + 1, z % 1)):
            one += np.bincount(
                (row * _SLOPE_CELLS + column % _SLOPE_CELLS).astype(int), mass * row_share * share, len(one)
            )
    transform = fft.rfft2(one.reshape(_STRESS_CELLS, _SLOPE_CELLS))
    joint = fft.irfft2(np.exp(transform - mass.sum()) - np.exp(-mass.sum()))
    return fft.fftshift(joint, axes=1), stress_step, slope_step


def analytic_peaks(line: InfluenceLine, fleet: Fleet, traffic: Traffic) -> Spectrum:
    """Peaks per vehicle, for point loads on a line of one sign."""
    slopes, heights = line.sign * line.slopes, line.sign * line.stress[1:-1]
    loads, chances = _loads(fleet, traffic, 2000)
    density = traffic.vehicles_per_metre

    # A vehicle alone on the bridge peaks at each top of the line, flat tops included.
    sloping = np.flatnonzero(np.abs(slopes) > 1e-9 * np.abs(slopes).max())
    tops = heights[sloping[:-1][(slopes[sloping[:-1]] > 0) & (slopes[sloping[1:]] < 0)]]
    alone, alone_chances = _condensed(loads, chances, 4000)
    ranges, counts = (
        [np.outer(tops, alone).ravel()],
        [np.tile(np.exp(-density * line.length) * alone_chances, len(tops))],
    )
    if density:
        joint, stress_step, slope_step = _others(line, *_condensed(loads, chances, 500), density)
        below = np.vstack([np.zeros(_STRESS_CELLS), np.cumsum(joint, axis=1).T])
        loads, chances = _condensed(loads, chances, 250)

        def slope_below(limit: Floats) -> Floats:
            at = np.clip(limit / slope_step + _SLOPE_CELLS / 2 + 0.5, 0, _SLOPE_CELLS - 1e-9)
            cell, part = at.astype(int), (at % 1)[:, None]
            return np.asarray(below[cell] * (1 - part) + below[cell + 1] * part)

        size = _STRESS_CELLS + int(loads.max() * heights.max() / stress_step) + 2
        shared = np.zeros(size)
        for corner in np.flatnonzero(slopes[:-1] > slopes[1:]):
            turning = chances[:, None] * (
                slope_below(-loads * slopes[corner + 1]) - slope_below(-loads * slopes[corner])
            )
            shift = np.maximum(loads * heights[corner] / stress_step, 0)[:, None]
            cells = (shift.astype(int) + np.arange(_STRESS_CELLS)).ravel()
            shared += np.bincount(cells, (turning * (1 - shift % 1)).ravel(), size) + np.bincount(
                cells + 1, (turning * (shift % 1)).ravel(), size
            )
        ranges.append(stress_step * np.arange(size))
        counts.append(np.where(shared > 1e-14, shared, 0))
    return Spectrum(np.concatenate(ranges), np.concatenate(counts)).merged()
