"""One plant account, in whichever form its books give it."""

from dataclasses import dataclass

import pandas as pd

from spanlife.core.plant.history import Band, PlantHistory
from spanlife.core.plant.observed_table import ObservedTable
from spanlife.core.plant.simulated_record import YearlyTotals


@dataclass(frozen=True, eq=False)
class Account:
    """Either a history, from which the rest follows, or whichever of a life table and balances the file gives."""

    name: str
    history: PlantHistory | None = None
    given_table: ObservedTable | None = None
    given_balances: pd.Series | None = None
    totals: YearlyTotals | None = None

    @property
    def books(self) -> PlantHistory | YearlyTotals | None:
        """What can be reconciled."""
        return self.history or self.totals

    def life_table(self, placement: Band = (None, None), experience: Band = (None, None)) -> ObservedTable | None:
        return self.history.life_table(placement, experience) if self.history else self.given_table

    def balances(self, year: int) -> pd.Series | None:
        return self.history.balances(year) if self.history else self.given_balances
