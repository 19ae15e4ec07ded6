"""Splits a ledger into what a fit may see and what tests it."""

from dataclasses import replace

import numpy as np

from spanlife.core.common import Bools, InputError
from spanlife.core.life.calendar import Window
from spanlife.core.reading.ledgers.records import Records


def edition_years(records: Records) -> list[int]:
    """Empty unless the ledger was derived from editions."""
    ledger = records.ledger
    if ledger is None or np.isnan(ledger.observed_from).all():
        return []
    years = np.unique(np.append(ledger.observed_from - 1, ledger.observed_to))
    return [int(year) for year in years[np.isfinite(years)]]


def split_year(records: Records, chosen: int | None = None) -> int | None:
    """The last year to fit on: two thirds into the window, or at an edition. None where the years cannot be split."""
    if not (window := records.window):
        return None
    possible = [
        year
        for year in edition_years(records) or range(window.first, window.last)
        if window.first <= year < window.last
    ]
    if chosen and possible and chosen not in possible:
        years = ", ".join(map(str, possible)) if edition_years(records) else f"from {possible[0]} to {possible[-1]}"
        raise InputError(f"The last year to fit on must be {years}.")
    return (chosen or possible[2 * (len(possible) - 1) // 3]) if possible else None


def part_of(records: Records, rows: Bools, window: Window | None = None) -> Records:
    ledger = records.ledger and records.ledger.select(rows)
    lifetimes = ledger.lifetimes(window) if ledger and window else records.lifetimes.select(rows)
    return replace(
        records, ledger=ledger, window=window or records.window, lifetimes=lifetimes, origin=records.origin[rows]
    )


def known_by(records: Records, year: int) -> Bools:
    assert records.ledger is not None
    return (records.ledger.built <= year) & ~(records.ledger.observed_from > year + 1)


def folds(size: int, count: int) -> np.ndarray:
    return np.random.default_rng(0).permutation(size) % count
