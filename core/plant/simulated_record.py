"""The simulated plant record: a life from books that have yearly additions and balances, but no vintages."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife.core.common import Floats, InputError, Ints
from spanlife.core.life.composite import StandardCurve
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life.iowa import CurveSet
from spanlife.core.plant import entries as entry
from spanlife.core.plant.history import SLOT, Reconciliation
from spanlife.core.remarks import Doubt, Note


@dataclass(frozen=True, eq=False)
class YearlyTotals:
    years: Ints
    placed: Floats
    """Additions and net transfers in; in the first year, with whatever stood before."""
    kept: Floats
    """The share of the earlier vintages that each year's sales and transfers out leave on the books."""
    balances: Floats
    """At each year's end; NaN where unknown."""
    reconciliation: Reconciliation
    warnings: tuple[str, ...]

    def unsold(self, step: int) -> Floats:
        """What was placed in each year up to this one, less its share of the sales since."""
        return np.asarray(self.placed[: step + 1] * np.append(np.cumprod(self.kept[step:0:-1])[::-1], 1))

    def surviving(self, curve: SurvivalCurve, year: int) -> pd.Series:
        """Each year's additions, aged on the curve and scaled to the books' balance."""
        known = np.flatnonzero((self.years <= year) & ~np.isnan(self.balances))
        if not len(known):
            return pd.Series(dtype=float)
        years = self.years[: known[-1] + 1]
        aged = self.unsold(known[-1]) * curve.survival(years[-1] - years + 0.5)
        return pd.Series(aged * self.balances[known[-1]] / (aged.sum() or 1), years)


class Simulated(NamedTuple):
    curve: StandardCurve
    conformance_index: float
    """The mean balance over the root-mean-square difference."""
    retirement_experience: float
    """The percent of the oldest vintage that the curve has retired."""
    balances: Floats


def yearly_totals(rows: pd.DataFrame, name: str) -> YearlyTotals:
    years = np.arange(int(rows["year"].min()), int(rows["year"].max()) + 1)
    sums = rows.pivot_table("amount", "year", "kind", "sum").reindex(index=years, columns=range(entry.IGNORED))
    flow = sums.fillna(0)
    for kind in (entry.RETIREMENT, entry.SALE, entry.TRANSFER_OUT, entry.OUTLIER):
        flow[kind] *= -1 if flow[kind].sum() < 0 else 1
    moved, sold = (
        flow[entry.TRANSFER] + flow[entry.TRANSFER_IN] - flow[entry.TRANSFER_OUT],
        flow[entry.SALE] + flow[entry.OUTLIER],
    )
    placed, retired = (flow[entry.ADDITION] + moved - sold).to_numpy().copy(), flow[entry.RETIREMENT].to_numpy()
    if len(years) < 3 or not flow[entry.ADDITION].any():
        raise InputError(
            f"The yearly totals of {name!r} need additions, over three years or more. If the rows have vintages, "
            "choose that column."
        )
    stated = sums[entry.BALANCE].fillna(sums[entry.OPENING].shift(-1)).to_numpy()  # a year closes as the next opens
    has_retirements = bool(sums[entry.RETIREMENT].notna().any())
    opening, rolled, remarks = float(flow[entry.OPENING].iloc[0]), np.cumsum(placed - retired), list[str]()
    if len(known := np.flatnonzero(~np.isnan(stated))) and not opening:
        opening = max(float(stated[known[0]] - rolled[known[0]]), 0)
    rolled, tolerance = rolled + opening, 1e-4 * np.abs(rolled).max()
    if opening > 0.02 * np.abs(rolled).max():
        text = (
            f"{opening:,.0f} stood before {years[0]}, and is taken as placed in that year. If it is older, the life "
            "comes out too short."
        )
        remarks.append(Doubt(text, f"opening-{name}", slot=SLOT))
    misses = np.abs(np.diff((stated - rolled)[known], prepend=0)) * has_retirements
    if (difference := float(misses[misses > tolerance].sum())) > 0:
        text = (
            f"The account does not reconcile: its balances differ from its transactions by {difference:,.2f} in all, "
            f"most in {years[known[misses.argmax()]]}."
        )
        remarks.append(Doubt(text, f"reconcile-{name}", slot=SLOT))
    if not (len(known) or has_retirements):
        raise InputError(f"The yearly totals of {name!r} need balances or retirements beside the additions.")
    totals = (
        float(flow[entry.ADDITION].sum()),
        float(moved.sum()),
        float(retired.sum()) if has_retirements else np.nan,
        float(sold.sum()),
    )
    sums_up = Reconciliation(
        opening, *totals, float(rolled[-1]) if has_retirements else np.nan, float(stated[-1]), difference
    )
    placed[0] += opening
    balances = np.where(np.isnan(stated), rolled, stated) if has_retirements else stated
    gone = (sold - np.minimum(moved, 0)).to_numpy()
    if gone.any():
        remarks.append(
            Note("Sales and transfers out are spread over the earlier vintages, in proportion to what stood.")
        )
    return YearlyTotals(years, *_spread(placed + gone, gone, balances), balances, sums_up, tuple(remarks))


def _spread(placed: Floats, gone: Floats, balances: Floats) -> tuple[Floats, Floats]:
    """`placed` and `kept`. What left comes off the earlier vintages, and only the rest off the year's own."""
    known, so_far = np.flatnonzero(~np.isnan(balances)), np.cumsum(gone)
    closing = np.interp(np.arange(len(gone)), known, (balances + so_far)[known]) - so_far
    earlier = np.append(0, np.maximum(closing + gone - placed, 0)[1:])
    taken = np.minimum(gone, earlier) * (earlier > 0)
    return placed - (gone - taken), 1 - taken / np.where(earlier > 0, earlier, 1)


def simulate(totals: YearlyTotals, curves: CurveSet) -> list[Simulated]:
    """Each curve at the life whose closing balances are closest in least squares, the closest first."""
    size, known = len(totals.years), ~np.isnan(totals.balances)
    ages = np.arange(size) + 0.5
    placed_before = np.array([np.pad(totals.unsold(step)[::-1], (0, size - 1 - step)) for step in range(size)])
    oldest, found = ages[-1 - int(np.argmax(totals.placed > 0))], []
    for curve in curves.values():
        low, high = np.log(1.0), np.log(500.0)
        for count in (120, 21, 21, 21):
            lives = np.linspace(low, high, count)
            balances = curve.survival(100 * ages * np.exp(-lives)[:, None]) @ placed_before.T
            errors = np.sqrt(((balances - totals.balances)[:, known] ** 2).mean(axis=1))
            best = int(errors.argmin())
            low, high = lives[max(best - 1, 0)], lives[min(best + 1, count - 1)]
        fitted, mean = curve.at_life(float(np.exp(lives[best]))), float(totals.balances[known].mean())
        found.append(
            Simulated(
                fitted,
                mean / max(errors[best], 1e-9 * abs(mean), 1e-300),
                100 * (1 - float(fitted.survival(oldest))),
                balances[best],
            )
        )
    return sorted(found, key=lambda each: -each.conformance_index)
