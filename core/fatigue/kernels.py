"""The loops that NumPy cannot vectorise, compiled by Numba. They release the lock, so other users' pages go
on."""

import numpy as np

from spanlife.core.common import Floats
from spanlife.core.compiling import compiled

_BLOCK = 4096


@compiled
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


@compiled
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


@compiled
def count_ranges(values: Floats, ranges: Floats) -> tuple[int, int]:
    """Rainflow of a whole history, a block at a time so that the turning points stay in the cache.

    Fills `ranges` with the closed cycles and then the residue's halves. Returns how many there are of each, or -1
    for a value that is not finite.
    """
    stack, block = np.empty(len(values) + 1), np.empty(_BLOCK + 1)
    size = closed = direction = 0
    block[0], check = values[0], values[0] * 0.0
    for start in range(1, len(values) + 1, _BLOCK):
        last, end = 0, min(start + _BLOCK, len(values))
        for index in range(start, end):
            step = values[index] - values[index - 1]
            check += values[index] * 0.0
            if step != 0:
                now = 1 + (step > 0)
                last += now != direction
                block[last], direction = values[index], now
        # The latest point may still move, unless the history ends here.
        for point in block[: last + (start + _BLOCK > len(values))]:
            while size >= 3:
                inner = abs(stack[size - 1] - stack[size - 2])
                if (inner > abs(point - stack[size - 1])) | (inner > abs(stack[size - 2] - stack[size - 3])):
                    break
                ranges[closed] = inner
                closed += 1
                size -= 2
            stack[size] = point
            size += 1
        block[0] = block[last]
    for index in range(size - 1):
        ranges[closed + index] = abs(stack[index + 1] - stack[index])
    return (closed, size - 1) if check == 0 else (-1, -1)


@compiled
def superpose(
    starts: Floats, loads: Floats, position: Floats, ordinate: Floats, slopes: Floats
) -> tuple[Floats, Floats]:
    """Distance travelled and stress, each time that an axle passes a corner of the line.

    `starts` rise and `position` starts at 0. The stress is summed afresh at every corner, so no error builds up.
    """
    events = len(starts) * len(position)
    travelled, stress = np.empty(events), np.empty(events)
    # For each axle: the piece of the line that it is on, where that began and ends, and its stress there and slope.
    piece, state = np.zeros(len(starts), np.uint32), np.empty((len(starts), 4))
    count, one = np.uint64(len(starts)), np.uint64(1)  # unsigned indices need no check for a negative
    first = end = mover = np.uint64(0)  # the axles on the line, and the next to reach a corner
    now = starts[0] if len(starts) else 0.0
    for event in range(events):
        if mover == end:
            end += one
        else:
            piece[mover] += 1
        at = np.uint64(piece[mover])
        if at == len(slopes):
            first += one
        else:
            state[mover, 0], state[mover, 1] = now, starts[mover] + position[at + one]
            state[mover, 2], state[mover, 3] = loads[mover] * ordinate[at], loads[mover] * slopes[at]
        total, following, mover, axle = 0.0, starts[end] if end < count else np.inf, end, end
        while axle > first:
            axle -= one
            total += state[axle, 2] + state[axle, 3] * (now - state[axle, 0])
            if state[axle, 1] <= following:
                mover, following = axle, state[axle, 1]
        travelled[event], stress[event], now = now, total, following
    return travelled, stress
