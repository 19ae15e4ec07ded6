"""Splits a ledger into what a fit may see and what tests it."""

from dataclasses import replace

import numpy as np

from spanlife.core.common import Bools, InputError
from spanlife.core.life.calendar import Window
from spanlife.core.life.data import LifeData


def edition_years(data: LifeData) -> list[int]:
    """Empty unless the ledger was derived from editions."""
    ledger = data.ledger
    if ledger is None or np.isnan(ledger.observed_from).all():
        return []
    years = np.unique(np.append(ledger.observed_from - 1, ledger.observed_to))
    return [int(year) for year in years[np.isfinite(years)]]


def split_year(data: LifeData, chosen: int | None = None) -> int | None:
    """The last year to fit on: two thirds into the window, or at an edition. None where the years cannot be split."""
    if not (window := data.window):
        return None
    possible = [
        year for year in edition_years(data) or range(window.first, window.last) if window.first <= year < window.last
    ]
    if chosen and possible and chosen not in possible:
        years = ", ".join(map(str, possible)) if edition_years(data) else f"from {possible[0]} to {possible[-1]}"
        raise InputError(f"The last year to fit on must be {years}.")
    return (chosen or possible[2 * (len(possible) - 1) // 3]) if possible else None


def part_of(data: LifeData, rows: Bools, window: Window | None = None) -> LifeData:
    ledger = data.ledger and data.ledger.select(rows)
    lifetimes = ledger.lifetimes(window) if ledger and window else data.lifetimes.select(rows)
    return replace(data, ledger=ledger, window=window or data.window, lifetimes=lifetimes, origin=data.origin[rows])


def known_by(data: LifeData, year: int) -> Bools:
    assert data.ledger is not None
    return (data.ledger.built <= year) & ~(data.ledger.observed_from > year + 1)


def folds(size: int, count: int) -> np.ndarray:
    return np.random.default_rng(0).permutation(size) % count
