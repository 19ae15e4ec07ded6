"""Fatigue test results."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from spanlife.core.common import Bools, Floats
from spanlife.core.remarks import Skipped


@dataclass(frozen=True, eq=False)
class Specimens:
    stress_range: Floats
    cycles: Floats
    runout: Bools
    understood: str = ""
    """How the columns were read, in a sentence."""
    skipped: tuple[Skipped, ...] = ()
    warnings: tuple[str, ...] = ()
    labels: Mapping[str, pd.Categorical] = field(default_factory=dict)
    """The other columns that sort the tests into a few groups."""

    def select(self, rows: Bools) -> "Specimens":
        return replace(
            self, stress_range=self.stress_range[rows], cycles=self.cycles[rows], runout=self.runout[rows], labels={}
        )

    @property
    def failures(self) -> tuple[Floats, Floats]:
        """log10 of the stress range and of the cycles, for the specimens that failed."""
        return np.log10(self.stress_range[~self.runout]), np.log10(self.cycles[~self.runout])
