"""One future of a programme for whole assets. The assets are in order of class, and the largest first within it."""

import numpy as np

from spanlife.core.common import Floats, Ints
from spanlife.core.compiling import compiled


@compiled
def choose_works(
    steps: Ints, starts: Ints, grade: Ints, size: Floats, unit_costs: Floats, money: float, work: Ints, free: np.ndarray
) -> None:
    """Takes each step for every asset that it still fits, and writes each asset's treatment into `work`."""
    for kind, source, before, treatment in steps:
        if kind < 0:
            break
        extra = unit_costs[treatment] - (unit_costs[before] if before >= 0 else 0.0)
        for asset in range(starts[kind], starts[kind + 1]):
            if grade[asset] == source and work[asset] == before and free[asset] and size[asset] * extra <= money:
                money -= size[asset] * extra
                work[asset] = treatment


@compiled
def a_year_passes(
    rng: np.random.Generator,
    grade: Ints,
    work: Ints,
    targets: Ints,
    kind: Ints,
    decay: Floats,
    untreated: Floats,
    is_as_known: np.ndarray,
) -> None:
    """Does the works, and draws each asset's next grade. `untreated` is empty after the first year."""
    last = decay.shape[-1] - 1
    for asset in range(len(grade)):
        start = grade[asset] if work[asset] < 0 else min(grade[asset], targets[work[asset]])
        is_first = len(untreated) > 0 and work[asset] < 0
        end, luck = 0 if is_first else start, rng.random()
        while end < last:
            luck -= untreated[asset, end] if is_first else decay[kind[asset], start, end]
            if luck < 0:
                break
            end += 1
        is_as_known[asset] &= end == grade[asset] and work[asset] < 0
        grade[asset] = end
