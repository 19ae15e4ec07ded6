"""Every curve set and Weibull form, fitted to one account."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import pandas as pd
from pydantic import model_validator

from spanlife.core.common import Progress, Settings, no_progress
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life.iowa import CurveSet
from spanlife.core.options import option
from spanlife.core.plant.account import Account
from spanlife.core.plant.least_squares import HartleyFit, fit_hartley, fit_spliced, fit_weighted_sum
from spanlife.core.plant.observed_table import ObservedTable, Points
from spanlife.core.plant.paper_curves import paper_curves
from spanlife.core.plant.ranking import Criterion, Match, match, rank
from spanlife.core.plant.simulated_record import Simulated, simulate
from spanlife.core.remarks import Doubt

IOWA, STANDARD, OWN = "Iowa", "Standard Weibull", "Your own set"
WEIBULL, MIXTURE, SPLICED = "Fitted Weibull", "Fitted mixture", "Fitted splice"
_HIGH_STUB, _MOST_BANDS = 0.5, 15


class Bands(Settings):
    """Which vintages (placement) and which years (experience) count, where the fit stops, and what ranks it."""

    first_vintage: int | None = option(None, "Placement band: vintages", flag="--placement FIRST-LAST")
    last_vintage: int | None = option(None, "Last vintage", flag="--placement FIRST-LAST")
    first_year: int | None = option(None, "Experience band: years", flag="--experience FIRST-LAST")
    last_year: int | None = option(None, "Last year of experience", flag="--experience FIRST-LAST")
    cut_age: float | None = option(None, "Fit up to age", unset="No limit", flag="--cut-age AGE", gt=0)
    cut_exposure: float = option(
        0,
        "Least exposure",
        unit="% of peak",
        step=0.5,
        help="The fit stops where exposure falls below this share of its peak.",
        flag="--cut-exposure SHARE",
        ge=0,
        lt=1,
    )
    rank: Criterion = option(
        "area", "Rank by", names={"area": "Least area (Oh)", "squares": "Least squares"}, flag="--rank"
    )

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
    bands: Bands
    simulated: list[Simulated]
    """In place of the rest, for yearly totals."""

    def best(self, family: str = IOWA) -> SurvivalCurve | None:
        if family == IOWA:
            return self.iowa[0].curve if self.iowa else self.simulated[0].curve if self.simulated else None
        return next((found.curve for found in self.leaders if found.family == family), None)

    def _is_settled(self, remark: str) -> bool:
        """A doubt on the years of record is gone once the band leaves those years out."""
        if not (isinstance(remark, Doubt) and remark.choices):
            return False
        _, (_, end), year = remark.choices[0].changes[0]
        chosen = getattr(self.bands, end)
        return chosen is not None and bool(chosen >= year if end == "first_year" else chosen <= year)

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
        notes = (
            [each for each in self.account.books.warnings if not self._is_settled(each)] if self.account.books else []
        )
        bands = self.bands
        if not self.account.history and (
            bands.first_vintage or bands.last_vintage or bands.first_year or bands.last_year
        ):
            notes.append(
                "A placement or experience band has no effect here: it needs a ledger with vintages and years."
            )
        if self.simulated:
            notes.append(
                "With no vintages, the record is simulated. That fixes the life better than the curve's shape."
            )
            if (retired := self.simulated[0].retirement_experience) < 100 * _HIGH_STUB:
                notes.append(
                    f"Only {retired:.0f} % of the oldest vintage has retired on this curve, so the life is poorly "
                    "fixed."
                )
            return notes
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
        return AccountFit(
            account, table, cut, None, None, [], [], bands, simulate(account.totals, iowa) if account.totals else []
        )
    return AccountFit(
        account,
        table,
        cut,
        points,
        fit_hartley(points),
        rank(IOWA, iowa, points, bands.rank),
        rank(STANDARD, paper_curves(), points, bands.rank),
        bands,
        [],
    )


def fit_accounts(
    accounts: Sequence[Account], bands: Bands, iowa: CurveSet, progress: Progress = no_progress
) -> tuple[AccountFit, ...]:
    fits: list[AccountFit] = []
    for account in accounts:
        progress(len(fits) / len(accounts))
        fits.append(fit_account(account, bands, iowa))
    return tuple(fits)


def band_analysis(
    account: Account, bands: Bands, iowa: CurveSet, width: int, progress: Progress = no_progress
) -> pd.DataFrame:
    """The best Iowa curve for bands of `width` years that roll through the record, and for bands that shrink to its
    end."""
    assert account.history is not None
    years = account.history.years[account.history.retired.any(axis=0)]
    first, last = (
        max(bands.first_year or 0, years.min(initial=9999)),
        min(bands.last_year or 9999, account.history.years[-1]),
    )
    step = max((last - first) // _MOST_BANDS + 1, 1)
    starts, rows = range(last - width + 1, first - 1, -step)[::-1], []
    for number, start in enumerate(starts):
        progress(number / len(starts))
        for kind, end in (("Rolling", start + width - 1), ("Shrinking", last)):
            table = account.history.life_table((bands.first_vintage, bands.last_vintage), (start, end))
            points = table.points(up_to=table.cut_age(bands.cut_age, bands.cut_exposure))
            if (points.surviving < 1).any():
                best = rank(IOWA, iowa, points, bands.rank)[0]
                rows.append(
                    (kind, start, end, best.label, best.average_life, best.residual_measure, 100 * points.surviving[-1])
                )
    columns = ["kind", "first_year", "last_year", "curve", "average_life", "residual_measure", "percent_surviving"]
    return pd.DataFrame(rows, columns=columns).sort_values(["kind", "first_year"], ignore_index=True)
