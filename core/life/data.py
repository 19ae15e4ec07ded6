"""Lifetimes with their calendar: what every analysis of service life starts from."""

from dataclasses import dataclass

import pandas as pd

from spanlife.core.common import Bools, Ints
from spanlife.core.life.calendar import Ledger, Window
from spanlife.core.life.lifetimes import Lifetimes


@dataclass(frozen=True, eq=False, kw_only=True)
class LifeData:
    lifetimes: Lifetimes
    origin: Ints
    """The source row behind each lifetime. Labels and costs are given by source row."""
    ledger: Ledger | None = None
    window: Window | None = None
    """With `ledger`, None where the data have ages but no calendar years."""
    unit: str = "years"

    def groups(self, labels: pd.Categorical | None) -> dict[str, Bools]:
        """The lifetimes under each label."""
        if labels is None:
            return {}
        own = labels[self.origin].remove_unused_categories()
        return {name: own.codes == code for code, name in enumerate(own.categories)}
