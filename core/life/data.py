"""Lifetimes with their calendar: what every analysis of service life starts from."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from spanlife.core.common import Bools, Ints
from spanlife.core.life.calendar import Ledger, Window
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.periods import first_of_runs


@dataclass(frozen=True, eq=False, kw_only=True)
class LifeData:
    lifetimes: Lifetimes
    origin: Ints
    """The source row behind each lifetime. Labels and costs are given by source row."""
    ledger: Ledger | None = None
    window: Window | None = None
    """With `ledger`, None where the data have ages but no calendar years."""
    unit: str = "years"
    earlier: Ints | None = None
    """Where rows are successive periods of assets' lives: the index of each one's period before, or -1."""

    @property
    def is_last_period(self) -> Bools:
        is_last = np.ones(len(self.origin), bool)
        if self.earlier is not None:
            is_last[self.earlier[self.earlier >= 0]] = False
        return is_last

    def whole_lives(self, rows: Bools) -> Lifetimes:
        """The lifetimes of these rows, with periods that follow without a break as one."""
        lives = self.lifetimes
        if self.earlier is None:
            return lives.select(rows)
        joins = (self.earlier >= 0) & rows & rows[self.earlier] & np.isclose(lives.entry, lives.lower[self.earlier])
        first = first_of_runs(np.where(joins, self.earlier, -1))
        kept = rows.copy()
        kept[self.earlier[joins]] = False
        return replace(lives, entry=lives.entry[first]).select(kept)

    def groups(self, labels: pd.Categorical | None) -> dict[str, Bools]:
        """The lifetimes under each label."""
        if labels is None:
            return {}
        own = labels[self.origin].remove_unused_categories()
        return {name: own.codes == code for code, name in enumerate(own.categories)}
