"""A plant ledger's transactions, rolled forward into exposures, retirements and balances."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife.core.common import Bools, Floats, Ints, plural
from spanlife.core.plant import entries as entry
from spanlife.core.plant.entries import ADDITION, BALANCE, OPENING, RETIREMENT
from spanlife.core.plant.observed_table import ObservedTable
from spanlife.core.remarks import Doubt, Note, setting

SLOT = "plant"
Band = tuple[int | None, int | None]


class Reconciliation(NamedTuple):
    """Opening + additions + transfers - retirements - sales is `worked_out`, to hold against the stated closing."""

    opening: float
    additions: float
    transfers: float
    retirements: float
    sales: float
    """With outlier retirements."""
    worked_out: float
    stated: float
    """NaN where the books state none."""
    difference: float
    """The sum of each vintage's differences, whatever their sign."""


@dataclass(frozen=True, eq=False)
class PlantHistory:
    """One account, as vintages x years."""

    vintages: Ints
    years: Ints
    exposed: Floats
    retired: Floats
    closing: Floats
    reconciliation: Reconciliation
    warnings: tuple[str, ...]

    def life_table(self, placement: Band, experience: Band) -> ObservedTable:
        inside = np.outer(_within(self.vintages, placement), _within(self.years, experience))
        ages = self.years - self.vintages[:, None]
        inside &= ages >= 0
        return ObservedTable.by_whole_age(
            *(np.bincount(ages[inside], part[inside]) for part in (self.exposed, self.retired))
        )

    def balances(self, year: int) -> pd.Series:
        """What stood of each vintage at the end of this year, or of the ledger's last."""
        standing = self.closing[:, min(year, self.years[-1]) - self.years[0]] if year >= self.years[0] else 0.0
        return pd.Series(standing, self.vintages)


def _within(years: Ints, band: Band) -> np.ndarray:
    return (years >= (band[0] or 0)) & (years <= (band[1] or 9999))


def _as_closing_balances(rows: pd.DataFrame) -> pd.DataFrame:
    """An opening balance is the year before's closing one, unless it is dated to the year before the records start."""
    opening = rows["kind"] == OPENING
    dates = rows["year"][opening].unique()
    at_year_start = len(dates) > 1 or rows["year"][rows["kind"] == RETIREMENT].isin(dates).any()
    rows = rows.assign(year=rows["year"] - opening * int(at_year_start))
    places = pd.MultiIndex.from_frame(rows[["vintage", "year"]])
    needless = places.isin(places[rows["kind"] == BALANCE]) | (rows["year"] < rows["vintage"])
    return rows.assign(kind=rows["kind"].mask(opening, BALANCE))[~(opening & needless)]


class _Flows(NamedTuple):
    """Vintages x years. What leaves is positive, and a reversal negative."""

    added: Floats
    retired: Floats
    moved: Floats
    sold: Floats
    stated: Floats
    """NaN where no balance is stated."""

    @property
    def net(self) -> Floats:
        return np.asarray(self.added + self.moved - self.retired - self.sold)


def _flows(rows: pd.DataFrame, places: Ints, steps: Ints, shape: tuple[int, int]) -> _Flows:
    sums, stated, kinds = np.zeros((entry.IGNORED, *shape)), np.zeros(shape, bool), rows["kind"].to_numpy()
    np.add.at(sums, (kinds, places, steps), rows["amount"].to_numpy())
    stated[places[kinds == BALANCE], steps[kinds == BALANCE]] = True
    # Books write what leaves with either sign. An entry against the usual sign is a reversal.
    for kind in (RETIREMENT, entry.SALE, entry.TRANSFER_OUT, entry.OUTLIER, entry.REVERSAL):
        sums[kind] *= -1 if sums[kind].sum() < 0 else 1
    return _Flows(
        sums[ADDITION],
        sums[RETIREMENT] - sums[entry.REVERSAL],
        sums[entry.TRANSFER] + sums[entry.TRANSFER_IN] - sums[entry.TRANSFER_OUT],
        sums[entry.SALE] + sums[entry.OUTLIER],
        np.where(stated, sums[BALANCE], np.nan),
    )


def _closing_step(flows: _Flows) -> int | None:
    """The year of the last stated balances, if nothing moves after them."""
    stated, moving = np.flatnonzero(~np.isnan(flows.stated).all(axis=0)), np.flatnonzero(np.any(flows[:4], axis=(0, 1)))
    return int(stated[-1]) if len(stated) and stated[-1] >= moving.max(initial=0) else None


def _brought_in(flows: _Flows, vintages: Ints, years: Ints, rounding: Floats) -> Floats:
    """What each vintage with no addition must have begun with: its first balance, rolled back through its entries."""
    brought, stated, closing = np.zeros(flows.added.shape), ~np.isnan(flows.stated), _closing_step(flows)
    moving, retiring = (np.flatnonzero(np.any(part, axis=(0, 1))) for part in (flows[:4], [flows.retired]))
    if not len(moving):
        return brought
    for row in np.flatnonzero(~flows.added.any(axis=1)):
        # A list of closing balances leaves out the vintages of which nothing is left.
        step = int(stated[row].argmax()) if stated[row].any() else closing
        if step is None or step < (retiring if len(retiring) else moving)[0]:
            continue
        amount = np.nan_to_num(flows.stated[row, step]) - flows.net[row, : step + 1].sum()
        if abs(amount) > rounding[row] and (
            step == closing or flows.net[row, : step + 1].any() or not stated[:, :step].any()
        ):
            brought[row, max(moving[0], vintages[row] - years[0])] = amount
    return brought


def roll_forward(rows: pd.DataFrame, last_year: int, name: str = "") -> PlantHistory:
    """From rows of vintage, year, kind and amount.

    An addition is exposed in its own year. Balances and transfers in are exposed from the next, unless that year's
    retirements reach all that stood before. Sales and transfers out are exposed through their year and leave without
    counting as retirements.
    """
    rows = _as_closing_balances(rows)
    vintages, places = np.unique(rows["vintage"].to_numpy(int), return_inverse=True)
    years = np.arange(int(rows["year"].min()), last_year + 1)
    flows = _flows(rows, places, rows["year"].to_numpy(int) - years[0], (len(vintages), len(years)))
    rounding = 1e-5 * np.abs(np.nan_to_num(flows)).max(axis=(0, 2))
    brought, net = _brought_in(flows, vintages, years, rounding), flows.net
    exposed, retired, closing, differences = np.zeros((4, *brought.shape))
    balance, known, opening = np.zeros(len(vintages)), np.zeros(len(vintages), bool), float(brought.sum())
    for step in range(len(years)):
        stood, claimed, stated = (
            balance + brought[:, step] + flows.added[:, step],
            flows.retired[:, step],
            flows.stated[:, step],
        )
        reached = (claimed > 0) & (claimed >= stood - rounding)
        exposed[:, step] = np.maximum(stood + reached * np.maximum(flows.moved[:, step], 0), 0)
        retired[:, step] = np.minimum(claimed, exposed[:, step])
        rolled = balance + brought[:, step] + net[:, step]
        known |= (brought[:, step] != 0) | (net[:, step] != 0) | (claimed != 0)
        opening += np.nansum(stated[~known])
        differences[:, step] = np.nan_to_num(stated - rolled) * known
        known |= ~np.isnan(stated)
        balance = np.where(np.isnan(stated), rolled, stated)
        balance = closing[:, step] = np.where(np.abs(balance) > rounding, balance, 0)

    totals = [float(part.sum()) for part in (flows.added, flows.moved, flows.retired, flows.sold)]
    stated_total = np.nan
    if (last := _closing_step(flows)) is not None:
        unlisted, stated_total = np.isnan(flows.stated[:, last]), float(np.nansum(flows.stated[:, last]))
        differences[unlisted, last] = -closing[unlisted, last]
    differences[np.abs(differences) <= rounding[:, None]] = 0
    sums = Reconciliation(
        opening,
        totals[0],
        totals[1],
        totals[2],
        totals[3],
        opening + float(net.sum()),
        stated_total,
        float(np.abs(differences).sum()),
    )
    history = PlantHistory(vintages, years, exposed, retired, closing, sums, ())
    overdrawn = flows.retired + flows.sold - exposed - np.maximum(flows.moved, 0) > rounding[:, None]
    remarks = [*_unreconciled(history, flows, differences, overdrawn, name), *_gaps(history, flows, name)]
    remarks += _balances_as_additions(history, flows, rounding, name)
    if count := int(brought.any(axis=1).sum()):
        start = years[brought.any(axis=0).argmax()]
        remarks.append(
            Note(
                f"With no addition on record, {plural(count, 'vintage')} had the balance rolled back, to {start} "
                "at the earliest."
            )
        )
    return replace(history, warnings=tuple(remarks))


def _unreconciled(
    history: PlantHistory, flows: _Flows, differences: Floats, overdrawn: Bools, name: str
) -> Iterator[str]:
    vintages, years = history.vintages, history.years
    if len(found := np.argwhere(overdrawn)):
        row, step = found[0]
        what = f"retirement of {flows.retired[row, step]:,.2f}" if flows.retired[row, step] > 0 else "sale"
        more = f" So are {len(found) - 1:,} more." * (len(found) > 1)
        yield Doubt(
            f"The {years[step]} {what} from vintage {vintages[row]} is larger than its balance of "
            f"{history.exposed[row, step]:,.2f}.{more} Only what stood counts towards the life; look for a missing "
            "addition or balance.",
            f"overdrawn-{name}",
            slot=SLOT,
        )
    if differences.any():
        row, step = np.unravel_index(np.abs(differences).argmax(), differences.shape)
        yield Doubt(
            f"The account does not reconcile: its balances differ from its transactions by "
            f"{history.reconciliation.difference:,.2f} in all, most in vintage {vintages[row]} at the end of "
            f"{years[step]} "
            f"({differences[row, step]:+,.2f}). Where a balance is stated, it is used. Look for missing transactions.",
            f"reconcile-{name}",
            slot=SLOT,
        )
    if len(credit := vintages[history.closing[:, -1] < 0]):
        named = ", ".join(map(str, credit[:8]))
        yield f"In credit: vintage {named}. A credit lowers the cost, and is left out of the life table."
    reversals = int((flows.retired < 0).sum())
    if reversals > max(0.1 * np.count_nonzero(flows.retired), 2):
        text = (
            f"{reversals:,} retirements have the opposite sign to the rest, and count as reversals. If they are not, "
            "give all the same sign."
        )
        yield Doubt(text, f"signs-{name}", slot=SLOT)
    elif reversals:
        yield Note(f"{plural(reversals, 'reversal')}: each counts at its own age, so the observed curve can rise.")


def _balances_as_additions(history: PlantHistory, flows: _Flows, rounding: Floats, name: str) -> Iterator[str]:
    """An addition that equals all that stood of its vintage is a balance under a mistaken code."""
    doubling = (flows.added > rounding[:, None]) & (np.abs(history.closing - 2 * flows.added) <= rounding[:, None])
    if (amount := flows.added[doubling].sum()) > 0.1 * flows.added.sum():
        text = (
            f"Additions of {amount:,.2f} equal what already stood of their vintages, and double it. Check that their "
            "transaction is not a balance."
        )
        yield Doubt(text, f"doubled-{name}", slot=SLOT)


def _gaps(history: PlantHistory, flows: _Flows, name: str) -> Iterator[str]:
    """Years whose retirements may not be on record, and that would make the life come out too long."""
    years, active = history.years, (history.retired > 0).sum(axis=0)

    def doubt(text: str, end: str, year: int, option: str) -> Doubt:
        choice = setting(
            f"{'Start' if end == 'first' else 'End'} the band in {year}",
            "curves",
            f"bands.{end}_year",
            int(year),
            f"--experience {option}",
        )
        return Doubt(f"{text} are not on record, the life comes out too long.", f"{end}-year-{name}", choice, slot=SLOT)

    if (first := int(np.argmax(active > 0))) > 5 and active[first] >= 5 and history.exposed[:, first - 5].any():
        yield doubt(
            f"Retirements start suddenly in {years[first]}. If earlier ones",
            "first",
            years[first],
            f"{years[first]}-{years[-1]}",
        )
    last = int(np.flatnonzero(np.any(flows[:4], axis=(0, 1)) | ~np.isnan(flows.stated).all(axis=0)).max(initial=0))
    if last < len(years) - 2 and active[last] >= 3 and history.closing[:, last].any():
        text = f"This account's entries stop in {years[last]}, and the file's in {years[-1]}. If later retirements"
        yield doubt(text, "last", years[last], f"{years[0]}-{years[last]}")
