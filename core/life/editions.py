"""Follows assets through dated editions of an inventory. An edition is the stock at the end of its year."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife.core.common import InputError

# Two editions of one register share more of their ids than this.
_FEWEST_SHARED = 0.2
# Where more assets change their year built, the ids name other assets.
_MOST_REDATED = 0.4


class Edition(NamedTuple):
    year: int
    assets: pd.DataFrame
    """By a key for each: `built`, and any other columns."""
    listed: pd.Index
    """Every key in the edition. An asset whose row is unusable, or filtered out, has not vanished."""


class Step(NamedTuple):
    """How many assets changed between two editions."""

    older: int
    newer: int
    vanished: int
    replaced: int
    new: int
    redated: int
    """With a year built that was corrected. The older value is kept."""


def follow_assets(editions: Sequence[Edition], vanished_are_transfers: bool) -> tuple[pd.DataFrame, list[Step]]:
    """A ledger by key, from editions in the order of their years.

    An id that vanishes was removed between two editions; one whose year built jumps past the older was replaced.
    An asset is watched only from the first edition that lists it, since one that came and went before leaves no trace.
    """
    standing = editions[0].assets.assign(observed_from=editions[0].year + 1)
    ended, steps = [], []
    for index, (older, newer) in enumerate(pairwise(editions), start=1):
        if older.listed.isin(newer.listed).mean() < _FEWEST_SHARED:
            raise InputError(
                f"Few ids of the {older.year} edition are in the {newer.year} edition. "
                "Check that both use the same ids, and that the right id columns are chosen."
            )
        vanished = np.logical_and.reduce([~standing.index.isin(later.listed) for later in editions[index:]])
        rebuilt = newer.assets["built"].reindex(standing.index).to_numpy()
        replaced = (rebuilt > older.year) & (rebuilt > standing["built"].to_numpy())
        if vanished_are_transfers:
            ended.append(standing[vanished].assign(observed_to=older.year, change="transferred"))
        else:
            ended.append(standing[vanished].assign(removed=older.year + 1, removed_by=newer.year, change="vanished"))
        ended.append(standing[replaced].assign(removed=rebuilt[replaced], change="replaced"))
        redated = int((~replaced & (np.abs(rebuilt - standing["built"].to_numpy()) > 0)).sum())
        if redated > max(_MOST_REDATED * np.isfinite(rebuilt).sum(), 10):
            raise InputError(
                f"{redated:,} ids have another year built in {newer.year} than in {older.year}, so they seem to name "
                "different assets. Choose an id column that is not the row's number."
            )
        standing = standing[~vanished & ~replaced]
        new = newer.assets[~newer.assets.index.isin(standing.index)].assign(observed_from=newer.year + 1)
        standing = pd.concat([standing, new])
        successors = int(replaced.sum())
        steps.append(Step(older.year, newer.year, int(vanished.sum()), successors, len(new) - successors, redated))
    return pd.concat([standing.assign(observed_to=editions[-1].year, change=""), *ended]), steps
