"""Every curve set and Weibull form, fitted to one account."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from pydantic import Field, model_validator

from spanlife.core.common import Progress, Settings, no_progress
from spanlife.core.life.iowa import CurveSet
from spanlife.core.plant.accounts import Account, Accounts
from spanlife.core.plant.least_squares import HartleyFit, fit_hartley, fit_spliced, fit_weighted_sum
from spanlife.core.plant.observed_table import ObservedTable, Points
from spanlife.core.plant.paper_curves import paper_curves
from spanlife.core.plant.ranking import Match, match, rank

IOWA, STANDARD, OWN = "Iowa", "Standard Weibull", "Your own set"
WEIBULL, MIXTURE, SPLICED = "Fitted Weibull", "Fitted mixture", "Fitted splice"
_HIGH_STUB = 0.5


class Bands(Settings):
    """Which vintages (placement) and which years (experience) count, and where the fit stops."""

    first_vintage: int | None = None
    last_vintage: int | None = None
    first_year: int | None = None
    last_year: int | None = None
    cut_age: float | None = Field(None, gt=0)
    cut_exposure: float = Field(0, ge=0, lt=1)
    """As a share of the largest exposure."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        for band, first, last in (
            ("placement", self.first_vintage, self.last_vintage),
            ("experience", self.first_year, self.last_year),
        ):
            if first and last and first > last:
                raise ValueError(f"the {band} band starts in {first}, after its end in {last}")
        return self


@dataclass(frozen=True, eq=False)
class AccountFit:
    account: Account
    table: ObservedTable | None
    cut_age: float
    points: Points | None
    """None where there is nothing to fit."""
    hartley: HartleyFit | None
    iowa: list[Match]
    standard: list[Match]

    @cached_property
    def forms(self) -> list[Match]:
        """The Weibull forms whose parameters are all free."""
        if not (self.points and self.hartley):
            return []
        single = self.hartley.curve
        curves = {
            WEIBULL: single,
            MIXTURE: fit_weighted_sum(self.points, single),
            SPLICED: fit_spliced(self.points, single),
        }
        return [match(family, curve, self.points) for family, curve in curves.items() if curve]

    @property
    def leaders(self) -> list[Match]:
        """The best of each family."""
        return [*self.iowa[:1], *self.standard[:1], *self.forms]

    @property
    def warnings(self) -> list[str]:
        notes = list(self.account.history.warnings) if self.account.history else []
        if self.table is None:
            return [*notes, "Balances alone say nothing of retirements, so no curve is fitted."]
        if self.points is None:
            return [*notes, "No curve can be fitted: there are no retirements within the bands and the cut-off."]
        if (end := self.points.surviving[-1]) > _HIGH_STUB:
            notes.append(
                f"The observed curve is a stub that ends at {100 * end:.0f} % surviving, so the life is poorly fixed: "
                "quite different curves fit it about equally."
            )
        if (unseen := self.points.age[-1] - self.points.width.sum()) > 0.05 * self.points.age[-1]:
            notes.append(
                f"{unseen:g} years of age have no exposure and count as free of retirements, so the life may come out "
                "long."
            )
        if self.hartley is None:
            notes.append("No Weibull can be fitted: the curve drops at too few ages.")
        return notes


def fit_account(account: Account, bands: Bands, iowa: CurveSet) -> AccountFit:
    table = account.life_table((bands.first_vintage, bands.last_vintage), (bands.first_year, bands.last_year))
    cut = table.cut_age(bands.cut_age, bands.cut_exposure) if table else 0.0
    points = table.points(up_to=cut) if table else None
    if points is None or not (points.surviving < 1).any():
        return AccountFit(account, table, cut, None, None, [], [])
    return AccountFit(
        account,
        table,
        cut,
        points,
        fit_hartley(points),
        rank(IOWA, iowa, points),
        rank(STANDARD, paper_curves(), points),
    )


def fit_accounts(
    accounts: Accounts, bands: Bands, iowa: CurveSet, progress: Progress = no_progress
) -> tuple[AccountFit, ...]:
    fits: list[AccountFit] = []
    for account in accounts.by_name.values():
        progress(len(fits) / len(accounts.by_name))
        fits.append(fit_account(account, bands, iowa))
    return tuple(fits)
