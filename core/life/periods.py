"""Finds the rows that follow one another under one key, as periods of one asset do."""

from dataclasses import replace

import numpy as np

from spanlife.core.common import Bools, Floats, Ints
from spanlife.core.life.calendar import DAY, Ledger
from spanlife.core.life.lifetimes import Lifetimes

# A weekend may lie between two periods.
_DAYS_APART = 4


def find_sequels(keys: Ints, ledger: Ledger, start: Floats, end: Floats, usable: Bools) -> Ints:
    """For each row, the one with its key that starts as it ends; or -1. Without days, the same year will do."""
    rows = np.flatnonzero(usable & (np.bincount(keys)[keys] > 1))
    rows = rows[np.lexsort((ledger.removed[rows], start[rows], ledger.built[rows], keys[rows]))]
    before, after = rows[:-1], rows[1:]
    years, days = ledger.built[after] - ledger.removed[before], start[after] - end[before]
    is_prompt = np.where(np.isnan(days), years == 0, np.abs(years + days) < _DAYS_APART * DAY)
    follows = (keys[before] == keys[after]) & is_prompt
    sequels = np.full(len(keys), -1)
    sequels[before[follows]] = after[follows]
    return sequels


def first_of_runs(before: Ints) -> Ints:
    """For each row, the first of its run. `before` gives the row that each one follows, or -1."""
    first = np.where(before >= 0, before, np.arange(len(before)))
    while (first != first[first]).any():
        first = first[first]
    return first


def join_sequels(ledger: Ledger, start: Floats, sequels: Ints) -> tuple[Ledger, Floats]:
    """Each row takes the year built, and the way into that year, of the first row of its run."""
    before = np.full(len(sequels), -1)
    before[sequels[sequels >= 0]] = np.flatnonzero(sequels >= 0)
    first = first_of_runs(before)
    return replace(ledger, built=ledger.built[first]), start[first]


def earlier_periods(keys: Ints, has_key: Bools, lives: Lifetimes) -> Ints:
    """For each lifetime, the standing one with its key that left off where it enters, or before; or -1."""
    order = np.lexsort((lives.entry, keys))
    before, after = order[:-1], order[1:]
    goes_on = (keys[before] == keys[after]) & has_key[after] & ~lives.is_removed[before]
    goes_on &= (lives.entry[after] > lives.lower[before]) | np.isclose(lives.entry[after], lives.lower[before])
    earlier = np.full(len(keys), -1)
    earlier[after[goes_on]] = before[goes_on]
    return earlier
