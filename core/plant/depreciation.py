"""Remaining life, theoretical reserve and accrual from a survivor curve."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from spanlife.core.common import Floats, InputError, Settings, plural
from spanlife.core.life.choice import standing_cautions
from spanlife.core.life.distributions import SurvivalCurve


class DepreciationTerms(Settings):
    procedure: Literal["average-life", "equal-life-group"] = "average-life"
    net_salvage: float = Field(0, ge=-10, lt=1)
    """As a share of cost; negative where removal costs more than it brings."""
    book_reserve: float | None = None
    """If not given, the books are taken to match the theoretical reserve."""


@dataclass(frozen=True, eq=False)
class Depreciation:
    curve: SurvivalCurve
    year: int
    terms: DepreciationTerms
    schedule: pd.DataFrame
    """vintage, age, cost, remaining_life, theoretical_reserve, book_reserve, unrecovered, accrual."""
    warnings: tuple[str, ...]

    def total(self, column: str) -> float:
        return float(self.schedule[column].sum())

    @property
    def remaining_life(self) -> float:
        """Weighted by cost."""
        return float(self.schedule["remaining_life"] @ self.schedule["cost"]) / self.total("cost")


def equal_life_rate(curve: SurvivalCurve, ages: Floats) -> Floats:
    """E[1/T | T > age], summed over thin slices of life; 1 / age past the curve's end."""
    end = np.maximum(float(curve.quantile(1 - 1e-9)), ages + 25 * curve.remaining_life(ages))
    lives = np.geomspace(ages, end * (1 + 1e-6), 1500, axis=1)
    surviving = curve.survival_from(ages[:, None], lives)
    retiring, lived = (-np.diff(beyond) for beyond in (surviving, surviving * (lives + curve.remaining_life(lives))))
    # Each slice counts at its own mean life, which is exact where all retire at one age.
    mean_life = np.clip(lived / np.maximum(retiring, 1e-15), lives[:, :-1], lives[:, 1:])
    rate = (retiring / mean_life).sum(axis=1)
    return np.where(rate > 0, rate, 1 / ages)


def depreciate(
    balances: pd.Series, curve: SurvivalCurve, year: int, terms: DepreciationTerms | None = None
) -> Depreciation:
    """`balances` holds the cost surviving at the end of `year`, by vintage.

    The reserve ratio is 1 - remaining life / average life, or for equal life groups age x E[1/T | T > age]. The
    book reserve is shared out in proportion to the theoretical one; what is unrecovered accrues over the remaining
    life.
    """
    terms, warnings = terms or DepreciationTerms(), standing_cautions(curve)
    balances = balances[balances != 0].sort_index()
    if later := int((balances.index > year).sum()):
        warnings.append(f"Left out: {plural(later, 'vintage')} after {year}.")
    balances = balances[balances.index <= year]
    if not balances.sum() > 0:
        raise InputError(f"No plant stands at the end of {year}.")
    cost, age = balances.to_numpy(float), year - balances.index.to_numpy(float) + 0.5
    remaining = curve.remaining_life(age)
    ratio = 1 - remaining / curve.mean()
    if terms.procedure == "equal-life-group":
        rate = equal_life_rate(curve, age)
        ratio = np.minimum(age * rate, 1)
        remaining = np.where(remaining > 0, (1 - ratio) / rate, 0)
    base = cost * (1 - terms.net_salvage)
    theoretical = base * ratio
    # Vintages past the curve's end have no life left to accrue over, so the book reserve covers them first.
    ended, book = remaining <= 0, theoretical
    if terms.book_reserve is not None:
        covered = np.clip(terms.book_reserve / base[ended].sum(), 0, 1) if base[ended].sum() > 0 else 0
        book = np.where(ended, covered * base, 0)
        weights = np.where(ended, 0, theoretical) if theoretical[~ended].sum() > 0 else base
        book = book + (terms.book_reserve - book.sum()) * weights / weights.sum()
    accrual = (base - book) / np.where(ended, 1, remaining)
    if ended.any():
        warnings.append(
            f"Older than the curve's end: {plural(ended.sum(), 'vintage')}. What is unrecovered of them accrues in "
            "one year."
        )
    if (ratio < -1e-6).any():
        warnings.append("On this curve young plant can expect more than the average life, so its reserve is negative.")
    if ((accrual < 0) & (cost > 0)).any():
        warnings.append(
            "The book reserve is larger than the cost to recover in some vintages, whose accrual is negative."
        )
    schedule = pd.DataFrame(
        {
            "vintage": balances.index.to_numpy(int),
            "age": age,
            "cost": cost,
            "remaining_life": remaining,
            "theoretical_reserve": theoretical,
            "book_reserve": book,
            "unrecovered": base - book,
            "accrual": accrual,
        }
    )
    return Depreciation(curve, year, terms, schedule, tuple(warnings))
