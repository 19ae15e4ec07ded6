"""A plant ledger's transactions, rolled forward into exposures, retirements and balances."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from spanlife.core.common import Floats, Ints
from spanlife.core.plant.observed_table import ObservedTable
from spanlife.core.tables.words import fold

ADDITION, RETIREMENT, BALANCE, TRANSFER, TRANSFER_IN, TRANSFER_OUT, SALE, OPENING = range(8)
_WORDS = {
    ADDITION: r"add(?:itions?|ed)?|install(?:ed|ations?)|placements?|取得|増加|新設|취득|증가|zugange?|ajouts?"
    r"|acquisitions?",
    RETIREMENT: r"(?:regular)?retire(?:ments?|d)?|ret|disposals?|除却|廃棄|폐기|제각|처분|abgange?|retraits?"
    r"|misehorsservice|miseaurebut",
    BALANCE: r"(?:closing|ending)?bal(?:ances?)?|(?:期末)?残高|(?:기말)?잔액|(?:end)?bestand|saldo|solde",
    OPENING: r"(?:opening|beginning)bal(?:ances?)?|opening|balance(?:brought)?forward|期首残高|기초잔액|anfangsbestand"
    r"|soldeinitial",
    TRANSFER: r"transfer(?:s|red|ts?)?|adjustments?|振替|대체|umbuchung(?:en)?",
    TRANSFER_IN: r"transfer(?:s|red)?in|振替受入",
    TRANSFER_OUT: r"transfer(?:s|red)?out|振替払出",
    SALE: r"sales?|sold|売却|매각|verkaufe?|ventes?|cessions?",
}
Band = tuple[int | None, int | None]


def transaction_kind(cell: str) -> int:
    """-1 for a word that is not known."""
    return next((kind for kind, words in _WORDS.items() if re.fullmatch(words, fold(cell))), -1)


@dataclass(frozen=True, eq=False)
class PlantHistory:
    """One account, as vintages x years."""

    vintages: Ints
    years: Ints
    exposed: Floats
    retired: Floats
    closing: Floats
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


def roll_forward(rows: pd.DataFrame, last_year: int) -> PlantHistory:
    """From rows of vintage, year, kind and amount.

    An addition is exposed in its own year. Balances and transfers in are exposed from the next; sales and
    transfers out are exposed through their year and leave without counting as retirements.
    """
    rows = _as_closing_balances(rows)
    vintages, index = np.unique(rows["vintage"].to_numpy(int), return_inverse=True)
    years = np.arange(int(rows["year"].min()), last_year + 1)
    flows, stated = np.zeros((7, len(vintages), len(years))), np.zeros((len(vintages), len(years)), bool)
    kinds, when = rows["kind"].to_numpy(), rows["year"].to_numpy(int) - years[0]
    np.add.at(flows, (kinds, index, when), rows["amount"].to_numpy())
    stated[index[kinds == BALANCE], when[kinds == BALANCE]] = True
    # Books write what leaves with either sign. An entry against the usual sign is a reversal.
    for kind in (RETIREMENT, SALE, TRANSFER_OUT):
        flows[kind] *= -1 if flows[kind].sum() < 0 else 1
    moved = flows[TRANSFER] + flows[TRANSFER_IN] - flows[TRANSFER_OUT] - flows[SALE]
    rounding = 1e-5 * np.abs(flows).max(axis=(0, 2))

    balance, warnings = np.zeros(len(vintages)), []
    if len(years) > 1 and stated.any() and not stated[:, :-1].any():
        net = (flows[ADDITION] + moved - flows[RETIREMENT]).sum(axis=1)
        balance = np.where(vintages < years[0], np.maximum(flows[BALANCE, :, -1] - net, 0), 0)
        warnings.append(f"The only balances are closing ones, so they were rolled back to the start of {years[0]}.")
    exposed, retired, closing = np.zeros((3, len(vintages), len(years)))
    overdrawn, restated = [], []
    for step, year in enumerate(years):
        opening, claimed = np.maximum(balance + flows[ADDITION, :, step], 0), flows[RETIREMENT, :, step]
        # A first balance tells what was left, not what the year began with; its own year's retirements are not used.
        claimed = np.where(stated[:, step] & (opening == 0), 0, claimed)
        retired[:, step] = np.minimum(claimed, opening + np.maximum(moved[:, step], 0))
        exposed[:, step] = np.maximum(opening, retired[:, step])
        rolled = opening - retired[:, step] + moved[:, step]
        for at in np.flatnonzero((claimed - retired[:, step] > rounding) | (rolled < -rounding)):
            what = f"retirement of {claimed[at]:,.2f}" if claimed[at] > retired[at, step] else "sale or transfer"
            overdrawn.append(
                f"The {year} {what} from vintage {vintages[at]} is larger than its balance of {opening[at]:,.2f}."
            )
        differs = stated[:, step] & (opening > 0) & (np.abs(rolled - flows[BALANCE, :, step]) > rounding)
        restated += [f"vintage {vintage} in {year}" for vintage in vintages[differs]]
        balance = np.where(stated[:, step], flows[BALANCE, :, step], rolled)
        balance = closing[:, step] = np.where(balance > rounding, balance, 0)
    if overdrawn:
        more = f" So are {len(overdrawn) - 3:,} more." if len(overdrawn) > 3 else ""
        warnings.append(
            f"{' '.join(overdrawn[:3])}{more} Only what stood is counted; look for a missing addition or balance."
        )
    if restated:
        warnings.append(
            f"{len(restated):,} stated balances differ from the transactions, first {restated[0]}. The stated ones "
            "are used."
        )
    if (reversals := int((flows[RETIREMENT] < 0).sum())) > 0.1 * np.count_nonzero(flows[RETIREMENT]):
        warnings.append(
            f"{reversals:,} retirements have the opposite sign to the rest, and count as reversals. If they are not, "
            "give all the same sign."
        )
    active = (retired > 0).sum(axis=0)
    if (first := int(np.argmax(active > 0))) > 5 and active[first] >= 5 and exposed[:, first - 5].any():
        warnings.append(
            f"Retirements start suddenly in {years[first]}. If earlier ones are not on record, start the experience "
            "band there, or the life comes out too long."
        )
    if (last := int(when.max())) < len(years) - 2 and active[last] >= 3 and closing[:, last].any():
        warnings.append(
            f"This account's entries stop in {years[last]}, and the file's in {last_year}. If later retirements are "
            "not on record, end the experience band there, or the life comes out too long."
        )
    return PlantHistory(vintages, years, exposed, retired, closing, tuple(warnings))
