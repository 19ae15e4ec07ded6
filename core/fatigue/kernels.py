"""The three loops that NumPy cannot vectorise, compiled by Numba. They release the lock, so other users' pages go
on."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from spanlife.core.common import Floats

Function = TypeVar("Function", bound=Callable[..., Any])


def _compiled(function: Function) -> Function:
    try:
        return cast(Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # no folder to cache in, as under a read-only service
        return cast(Function, numba.njit(nogil=True)(function))


@_compiled
def turning_points(values: Floats, tolerance: float) -> Floats:
    """Both ends and every reversal. Steps within `tolerance` count as a plateau, which is no reversal."""
    points = np.empty(len(values))
    if len(values) == 0:
        return points
    points[0], last, direction = values[0], 0, 0
    for index in range(1, len(values)):
        step = values[index] - values[index - 1]
        if abs(step) > tolerance:
            # Arithmetic in place of a branch, which noise would make the processor guess wrong half the time.
            now = 1 + (step > 0)
            last += now != direction
            points[last], direction = values[index], now
    return points[: last + 1]


@_compiled
def close_cycles(points: Floats) -> tuple[Floats, Floats]:
    """The four-point rule: the ranges of all closed cycles, and the turning points that are left."""
    stack, ranges = np.empty(len(points)), np.empty(len(points) // 2)
    size = closed = 0
    for point in points:
        while size >= 3:
            inner = abs(stack[size - 1] - stack[size - 2])
            if inner > abs(point - stack[size - 1]) or inner > abs(stack[size - 2] - stack[size - 3]):
                break
            ranges[closed] = inner
            closed += 1
            size -= 2
        stack[size] = point
        size += 1
    return ranges[:closed], stack[:size].copy()


@_compiled
def superpose(
    starts: Floats, loads: Floats, position: Floats, ordinate: Floats, slopes: Floats
) -> tuple[Floats, Floats]:
    """Distance travelled and stress, each time that an axle passes a corner of the line.

    `starts` rise and `position` starts at 0. The stress is summed afresh at every corner, so no error builds up.
    """
    events = len(starts) * len(position)
    travelled, stress = np.empty(events), np.empty(events)
    piece = np.zeros(len(starts), np.int64)
    first = end = 0  # the axles on the line
    for event in range(events):
        mover, now = end, starts[end] if end < len(starts) else np.inf
        for axle in range(end - 1, first - 1, -1):
            corner = starts[axle] + position[piece[axle] + 1]
            if corner <= now:
                mover, now = axle, corner
        if mover == end:
            end += 1
        else:
            piece[mover] += 1
            if piece[mover] == len(slopes):
                first += 1
        total = 0.0
        for axle in range(first, end):
            at = piece[axle]
            total += loads[axle] * (ordinate[at] + slopes[at] * (now - starts[axle] - position[at]))
        travelled[event], stress[event] = now, total
    return travelled, stress
