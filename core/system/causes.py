"""Given that the system fails by the last year: which members go first, and which variables are behind it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from spanlife.core.common import Progress, no_progress
from spanlife.core.system.estimate import Reliability
from spanlife.core.system.structure import Structure

_BATCHES, _BATCH = 20, 1000
_PATH_LENGTH = 3
QUANTITY_NAMES = {
    "resistance": "initial strength",
    "k1": "rate of decay",
    "k2": "slowing of the decay",
    "initiation": "initiation time",
    "surface": "surface chlorides",
    "critical": "critical chlorides",
}


@dataclass(frozen=True, eq=False)
class Causes:
    """Shares that add up to 1, the largest first."""

    first: pd.Series
    paths: pd.Series
    importance: pd.Series
    """Each variable's squared mean normal score among the failures, as a share of the sum."""


def variable_names(structure: Structure) -> list[str]:
    """Of the random scores, in their order."""
    names = structure.case.member_names
    owners = [f"{'New ' * (part >= structure.size)}{names[place]}" for part, place in enumerate(structure.places)]
    return [
        f"{owners[block]}: {QUANTITY_NAMES.get(structure.columns[column], structure.columns[column])}"
        if block < len(owners)
        else structure.shared[block - len(owners)].replace("_", " ").capitalize()
        for block, column in zip(*np.nonzero(structure.harm), strict=True)
    ]


def find_causes(result: Reliability, progress: Progress = no_progress) -> Causes | None:
    """None where no failure is found."""
    structure, times = result.structure, result.cumulative.times
    rng, names = np.random.default_rng([result.seed, 1]), structure.case.member_names
    shift, load_shift, weights, orders = np.zeros(structure.harm.shape), 0.0, [], []
    for batch in range(_BATCHES):
        progress(batch / _BATCHES)
        scores, weight, failure = result.weighted_draws(_BATCH, rng)
        weights.append(weight * failure[:, -1])
        shift += np.tensordot(weights[-1], structure.correlated(scores), 1)
        # The life's largest load is one more normal variable, which fails the system above a score that the rest fix.
        load_shift += weight @ np.exp(-0.5 * special.ndtri(failure[:, -1]) ** 2) / np.sqrt(2 * np.pi)
        moment = (failure < rng.random((_BATCH, 1)) * failure[:, -1:]).sum(axis=1)
        strength = structure.strengths(structure.values(scores), times)[np.arange(_BATCH), moment]
        tie_break = 1 + 1e-12 * rng.random(strength.shape)
        limits = (strength + 1e-300) * tie_break / structure.stiffness
        orders.append(np.argsort(limits)[:, : _PATH_LENGTH if structure.fail_safe else 1])
    weight, order = np.concatenate(weights), np.concatenate(orders)
    if not weight.sum() > 1e-250:
        return None

    def shares(labels: list[str], values: np.ndarray) -> pd.Series:
        return (pd.Series(values).groupby(labels).sum() / (values.sum() or 1)).sort_values(ascending=False)

    blocks, columns = np.nonzero(structure.harm)
    return Causes(
        shares([names[index] for index in order[:, 0]], weight),
        shares([" → ".join(str(index + 1) for index in path) for path in order], weight),
        shares(
            [*variable_names(structure), "Live load"],
            (np.append(shift[blocks, columns], load_shift) / weight.sum()) ** 2,
        ),
    )
