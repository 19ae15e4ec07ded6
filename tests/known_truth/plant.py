"""Books of plant that retires on a known Iowa curve, with or without vintages, sales and a late start."""

import numpy as np
import pandas as pd

from known_truth.scoring import Outcome
from spanlife.core.api import analyse, iowa_curve

TRIALS, QUICK_TRIALS = 100, 5
YEAR = 2024
_WARNINGS = ("poorly fixed", "may come out long", "comes out too")


def _books(rng, curve, vintages):
    """Additions, and for vintages x years what is retired, is sold and stands. Each unit draws its own life."""
    size = len(vintages)
    units = rng.poisson(rng.choice([30, 300]) * np.exp(rng.uniform(-0.01, 0.04) * np.arange(size))) + 1
    sale = int(rng.integers(size // 2, size)) if rng.random() < 0.5 else None
    retired, sold = np.zeros((2, size, size))
    for row, count in enumerate(units):
        leaves = row + np.round(curve.quantile(rng.random(count))).astype(int)
        is_sold = (rng.random(count) < 0.3) & (leaves > sale) & (row < sale) if sale else np.zeros(count, bool)
        retired[row] = np.bincount(leaves[~is_sold], minlength=size)[:size]
        sold[row, sale or 0] = is_sold.sum()
    standing = np.triu(units[:, None] - np.cumsum(retired + sold, axis=1))
    return 100.0 * units, 100 * retired, 100 * sold, 100 * standing


def _ledger(vintages, start, added, retired, sold, standing):
    """Its transactions are on record from the step `start`."""
    rows = [(vintages[row], vintages[start - 1], "balance", standing[row, start - 1]) for row in range(start)]
    for name, amounts in (("addition", np.diag(added)), ("retirement", retired), ("sale", sold)):
        rows += [
            (vintages[row], vintages[step], name, amounts[row, step])
            for row, step in np.argwhere(amounts)
            if step >= start
        ]
    return pd.DataFrame([row for row in rows if row[3]], columns=["vintage", "year", "transaction", "amount"])


def _true_depreciation(curve, ages, base, procedure, book):
    """The reserve and the accrual, by summing over many equally likely lives."""
    lives = curve.quantile((np.arange(20_000) + 0.5) / 20_000)
    left = [lives[lives > age] if age < lives[-1] else np.array([age]) for age in ages]
    if procedure == "average-life":
        remaining = np.maximum([own.mean() for own in left] - ages, 1)
        reserve = base * (1 - remaining / lives.mean())
    else:
        remaining = np.maximum([1 / (1 / own).mean() for own in left] - ages, 1)
        reserve = base * ages / (ages + remaining)
    return reserve.sum(), ((base - book * reserve) / remaining).sum()


def trial(rng):
    life = rng.uniform(15, 60)
    curve = iowa_curve(str(rng.choice(["R1", "R2", "R3", "R4", "S1", "S3", "L1", "L2", "O1"])), life)
    vintages = np.arange(YEAR - int(life * rng.uniform(0.8, 2.2)), YEAR + 1)
    added, retired, sold, standing = books = _books(rng, curve, vintages)
    if has_vintages := rng.random() < 0.5:
        frame = _ledger(vintages, int(rng.choice([0, len(vintages) // 2])), *books)
    else:
        sums = {"retirements": retired.sum(axis=0), "sales": sold.sum(axis=0), "balance": standing.sum(axis=0)}
        frame = pd.DataFrame({"year": vintages, "additions": added} | sums)
    fitted = analyse("curves", frame)
    warned = any(words in text for text in (*fitted.warnings, *fitted.doubts) for words in _WARNINGS)
    found = fitted["accounts"][0]["iowa" if has_vintages else "simulated"]

    salvage, book = rng.choice([0, -0.6, 0.1]), rng.choice([1, 0.8])
    procedure = str(rng.choice(["average-life", "equal-life-group"]))
    base = standing[:, -1] * (1 - salvage)
    reserve, accrual = _true_depreciation(curve, YEAR - vintages + 0.5, base, procedure, book)
    terms = {"account": "all", "net_salvage": float(salvage)} | ({"book_reserve": book * reserve} if book != 1 else {})
    result = analyse("depreciation", frame, procedure=procedure, year=YEAR, **terms)
    source = "from a ledger with vintages" if has_vintages else "from yearly totals"
    return [
        Outcome(f"`curves`: average life, {source}", found["average_life"], life, warned=warned),
        Outcome(f"`depreciation`: accrual, {source}", result["accrual"], accrual, warned=warned),
        Outcome(f"`depreciation`: reserve, {source}", result["theoretical_reserve"], reserve, warned=warned),
    ]
