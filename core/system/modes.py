"""A search for every likely way to fail. It starts the sampler, and stays in it, so that adaptation loses none.

Failure can come through one member, a run of neighbours or all together. For each of those it can have several
causes: low strength, fast or early decay, a heavy shared load. The best point of each cause is kept, and for all but
strength the best at each distance, since a cause may only begin to tell far from the usual values.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from spanlife.core.common import Floats, Ints, Progress
from spanlife.core.system.structure import Structure

_RADII = np.array([0.0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 13])
_REFINEMENTS = (1.0, 0.6, 0.35, 0.2)
_TRIALS, _MOST_MIXES, _BANDS = 3, 64, 4
_HOPELESS = 14.0
"""A cause this far below the best, in log merit, is dropped."""
STRENGTH, DECAY, SLOWING, SHARED = range(4)


@dataclass(frozen=True, eq=False)
class Modes:
    """The ways to reach one target."""

    points: Floats
    """modes x blocks x width"""
    log_merit: Floats
    """ln(density x chance of failure), up to a constant."""
    through: Floats
    """modes x blocks: 1 for the parts that it goes through."""
    by_decay: Ints


def _groups(structure: Structure) -> list[tuple[int, ...]]:
    """The parts that can fail the system between them."""
    groups: list[tuple[int, ...]] = []
    for epoch in structure.epochs:
        parts, run = tuple(epoch.parts.tolist()), structure.adjacent
        if structure.watched is not None:
            groups.append((parts[structure.watched],))
        else:
            groups += [parts[start : start + run] for start in range(structure.size - run + 1)] + [parts]
    return list(dict.fromkeys(groups))


def _directions(structure: Structure, group: tuple[int, ...]) -> tuple[Floats, Ints]:
    """Harmful unit directions, each with its cause: the group's quantities, the others' strength, what all share."""
    harm, parts, found = structure.harm, len(structure.members), []

    def add(blocks: list[int], column: int, cause: int) -> None:
        direction = np.zeros(harm.shape)
        direction[blocks, column] = harm[blocks, column]
        if (root := structure.roots[column]) is not None:
            direction[:, column] = root.T @ direction[:, column]
        if (length := np.linalg.norm(direction)) > 1e-9:
            found.append((direction / length, cause))

    for column, name in enumerate(structure.columns):
        add(list(group), column, {"resistance": STRENGTH, "k2": SLOWING}.get(name, DECAY))
    if structure.fail_safe or not structure.case.live_load.is_random:
        add([part for part in range(parts) if part not in group], 0, STRENGTH)
    for block in range(parts, len(harm)):
        add([block], 0, SHARED)
    return np.array([direction for direction, _ in found]), np.array([cause for _, cause in found])


def _niches(trials: Floats, causes: Ints) -> Ints:
    """The cause that a trial leans on most, and how far. Niche 0 is strength."""
    reach = np.sqrt(trials**2 @ (causes[:, None] == np.arange(4)))
    cause = reach.argmax(axis=1)
    return np.where(cause == STRENGTH, 0, cause * _BANDS + np.minimum(reach.max(axis=1) // 2, _BANDS - 1)).astype(int)


def _search(
    merit_of: Callable[[Floats], Floats], causes: Ints, rng: np.random.Generator
) -> list[tuple[Floats, Floats, Ints]]:
    """For each target: the best trial of each niche, with its merit and its niche."""
    size = len(causes)
    mixes = np.array(list(product((0.0, 1.0), repeat=size))[1:])
    if len(mixes) > _MOST_MIXES:
        alone = [causes == cause for cause in np.unique(causes)]
        mixes = np.vstack([np.eye(size), alone, np.ones(size), rng.permutation(mixes)[:_MOST_MIXES]])
    trials = (_RADII[:, None, None] * mixes / np.linalg.norm(mixes, axis=1, keepdims=True)).reshape(-1, size)
    merit = merit_of(trials)
    for spread in (*_REFINEMENTS, 0):
        niches, slack = _niches(trials, causes), _HOPELESS * (1 + 2 * spread)
        best = np.array([np.flatnonzero(niches == n)[merit[niches == n].argmax(axis=0)] for n in np.unique(niches)])
        scored = np.take_along_axis(merit, best, axis=0)
        hopeful = scored >= scored.max(axis=0) - slack
        if spread:
            kept = np.unique(best[hopeful])
            steps = spread * rng.standard_normal((_TRIALS * size, len(kept), size))
            fresh = (trials[kept] + steps).reshape(-1, size)
            trials, merit = np.vstack([trials[kept], fresh]), np.vstack([merit[kept], merit_of(fresh)])
    chosen = [best[hopeful[:, target], target] for target in range(merit.shape[1])]
    return [(trials[rows], merit[rows, target], niches[rows]) for target, rows in enumerate(chosen)]


def find_modes(
    structure: Structure,
    log_targets: Callable[[Floats], Floats],
    centre: Floats,
    rng: np.random.Generator,
    progress: Progress,
) -> list[Modes]:
    """The search starts from `centre`, which is where the measurements put the scores. Like groups are searched
    once."""
    searched: dict[object, list[tuple[Floats, Floats, Ints]]] = {}
    found = []
    for group in _groups(structure):
        progress(0)
        directions, causes = _directions(structure, group)
        if not len(directions):
            directions, causes = np.zeros((1, *centre.shape)), np.array([STRENGTH])

        def merit_of(trials: Floats, directions: Floats = directions) -> Floats:
            points = centre + np.tensordot(trials, directions, 1)
            return np.asarray(log_targets(points) - 0.5 * (points**2).sum(axis=(1, 2))[:, None])

        if (kind := tuple(structure.kinds[list(group)])) not in searched:
            searched[kind] = _search(merit_of, causes, rng)
        through = np.isin(np.arange(len(centre)), group)
        found.append(
            [
                (
                    centre + np.tensordot(trials, directions, 1),
                    merit,
                    np.tile(through, (len(merit), 1)),
                    np.isin(niches // _BANDS, (DECAY, SLOWING)),
                )
                for trials, merit, niches in searched[kind]
            ]
        )
    return [Modes(*map(np.concatenate, zip(*target, strict=True))) for target in zip(*found, strict=True)]
