"""Remaining life, theoretical reserve and accrual from a survivor curve."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from spanlife.core.common import Floats, InputError, Settings, plural
from spanlife.core.life.choice import standing_cautions
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.options import option
from spanlife.core.remarks import Note

Procedure = Literal["average-life", "equal-life-group"]


class AccountTerms(Settings):
    """What the user gives for one account."""

    curve: str | None = option(
        None,
        "Curve",
        flag="--curve CURVE",
        help="An Iowa curve and its average life (R3-75), or weibull:SHAPE,SCALE.",
        unset="The closest Iowa curve",
        max_length=200,
    )
    net_salvage: float = option(0, "Net salvage", flag="--net-salvage SHARE", help="As a share of cost, such as -0.1.")
    book_reserve: float | None = option(
        None, "Book reserve", flag="--book-reserve AMOUNT", unset="The theoretical reserve"
    )
    final_year: int | None = option(
        None, "Final year", flag="--final-year YEAR", help="All that still stands retires in the middle of it."
    )


class DepreciationTerms(Settings):
    procedure: Procedure = "average-life"
    net_salvage: float = Field(0, ge=-100, lt=1)
    """As a share of cost; negative where removal costs more than it brings."""
    book_reserve: float | None = None
    """If not given, the books are taken to match the theoretical reserve."""
    final_year: int | None = Field(None, ge=1700, le=2400)
    """All that still stands retires in the middle of it."""
    least_life: float = Field(1, gt=0, le=20)
    """No vintage's remaining life is taken as shorter."""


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


def _lives(
    curve: SurvivalCurve, age: Floats, final_age: Floats | None, terms: DepreciationTerms
) -> tuple[Floats, Floats]:
    """The remaining life, with its floor, and the reserve ratio, on the curve cut at each vintage's final age."""
    remaining, average = curve.remaining_life(age), np.full(len(age), curve.mean())
    rate = equal_life_rate(curve, age) if terms.procedure == "equal-life-group" else None
    if final_age is not None:
        end = np.maximum(final_age, age)
        reaching, beyond = curve.survival_from(age, end), curve.remaining_life(end)
        remaining, average = np.maximum(remaining - reaching * beyond, 0), average - curve.survival(end) * beyond
        rate = None if rate is None else rate - reaching * (equal_life_rate(curve, end) - 1 / end)
    if rate is None:
        floored = np.maximum(remaining, terms.least_life)
        return floored, np.where(remaining < floored, np.maximum(1 - floored / average, 0), 1 - remaining / average)
    floored = np.maximum(np.where(remaining > 0, 1 / rate - age, 0), terms.least_life)
    return floored, age / (age + floored)


def share_reserve(book: float, base: Floats, ratio: Floats) -> Floats:
    """In proportion to the theoretical reserve, but no vintage gets more than it has to recover."""
    ratio = np.maximum(ratio, 1e-9)
    if not 0 < book < base.sum():
        return np.asarray(book * (base if book > 0 else base * ratio) / (base if book > 0 else base * ratio).sum())
    # The total is linear in the common factor between the factors at which one more vintage is full.
    factors = np.append(0, np.sort(1 / ratio))
    totals = np.minimum(factors[:, None] * ratio, 1) @ base
    last = int(np.argmax(totals >= min(book, totals[-1])))
    return np.asarray(
        base * np.minimum(np.interp(book, totals[last - 1 : last + 1], factors[last - 1 : last + 1]) * ratio, 1)
    )


def depreciate(
    balances: pd.Series, curve: SurvivalCurve, year: int, terms: DepreciationTerms | None = None
) -> Depreciation:
    """`balances` holds the cost surviving at the end of `year`, by vintage.

    The reserve ratio is 1 - remaining life / average life, or for equal life groups age x E[1/T | T > age]. What the
    book reserve leaves unrecovered accrues over the remaining life, or over the least life if that is longer.
    """
    terms, warnings = terms or DepreciationTerms(), standing_cautions(curve)
    balances = balances[balances != 0].sort_index()
    if later := int((balances.index > year).sum()):
        warnings.append(f"Left out: {plural(later, 'vintage')} after {year}.")
    balances = balances[balances.index <= year]
    if not balances.sum() > 0:
        raise InputError(f"No plant stands at the end of {year}.")
    cost, age = balances.to_numpy(float), year - balances.index.to_numpy(float) + 0.5
    final_age = terms.final_year - balances.index.to_numpy(float) if terms.final_year else None
    remaining, ratio = _lives(curve, age, final_age, terms)
    base = cost * (1 - terms.net_salvage)
    theoretical = base * ratio
    book = theoretical if terms.book_reserve is None else share_reserve(terms.book_reserve, base, ratio)
    if short := int((remaining <= terms.least_life).sum()):
        least = f"{terms.least_life:g} year{'s' * (terms.least_life != 1)}"
        warnings.append(Note(f"With under {least} left: {plural(short, 'vintage')}. Each is taken to have {least}."))
    accrual = (base - book) / remaining
    if (ratio < -1e-6).any():
        warnings.append("On this curve young plant can expect more than the average life, so its reserve is negative.")
    if terms.final_year and terms.final_year <= year:
        warnings.append(f"The final year, {terms.final_year}, is not after the study's, so no life is left.")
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
