"""A search for the likeliest ways to fail: through each member alone, and through all together.

It starts the sampler, and stays in it, so that a mode far from the others cannot be lost in adaptation.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from spanlife.core.common import Floats, Ints, Progress
from spanlife.core.system.structure import Structure

_RADII = np.array([0.0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 13])
_REFINEMENTS = (0.7, 0.4, 0.2)
_TRIALS = 6


@dataclass(frozen=True, eq=False)
class Modes:
    """For each target year, a point for each block and a last one for all together."""

    points: Floats
    """targets x (blocks + 1) x blocks x width"""
    log_merit: Floats
    """ln(density x chance of failure), up to a constant."""
    samples: int


def _directions(structure: Structure, block: int | None) -> Floats:
    """Harmful unit directions: one for each random quantity of the block (or of all), and one for the dead load."""
    harm, parts = structure.harm, len(structure.parts)
    directions = []
    for column in range(harm.shape[1]):
        direction, rows = np.zeros(harm.shape), slice(parts) if block is None else slice(block, block + 1)
        direction[rows, column] = harm[rows, column]
        if column == 0 and structure.root is not None:
            direction[: structure.size, 0] = structure.root.T @ direction[: structure.size, 0]
        directions.append(direction)
    if len(harm) > parts and block != parts:
        directions.append(harm * (np.arange(len(harm)) == parts)[:, None])
    return np.array(
        [direction / np.linalg.norm(direction) for direction in directions if np.linalg.norm(direction) > 1e-9]
    )


def find_modes(structure: Structure, times: Floats, nodes: Ints, rng: np.random.Generator, progress: Progress) -> Modes:
    blocks, targets, samples = len(structure.harm), np.arange(len(nodes)), 0
    points, merits = (
        np.zeros((len(nodes), blocks + 1, *structure.harm.shape)),
        np.full((len(nodes), blocks + 1), -np.inf),
    )
    found: dict[int, tuple[Floats, Floats]] = {}
    for index, block in enumerate([*range(blocks), None]):
        progress(0)
        directions, kind = _directions(structure, block), -1 if block is None else int(structure.kinds[block])
        if not len(directions):
            continue
        if kind not in found:
            mixes = np.array(list(product((0.0, 1.0), repeat=len(directions)))[1:])
            trials = (_RADII[:, None, None] * mixes / np.linalg.norm(mixes, axis=1, keepdims=True)).reshape(
                -1, len(directions)
            )
            for spread in (*_REFINEMENTS, None):
                merit = (
                    structure.log_failure(np.tensordot(trials, directions, 1), times, nodes)
                    - 0.5 * (trials**2).sum(axis=1)[:, None]
                )
                best, samples = trials[merit.argmax(axis=0)], samples + len(trials)
                if spread:
                    steps = spread * rng.standard_normal((_TRIALS * len(directions), *best.shape))
                    trials = np.vstack([best, (best + steps).reshape(-1, len(directions))])
            found[kind] = best, merit[merit.argmax(axis=0), targets]
        points[:, index], merits[:, index] = np.tensordot(found[kind][0], directions, 1), found[kind][1]
    return Modes(points, merits, samples)
