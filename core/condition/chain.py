"""A continuous-time Markov chain of grades. An asset drops one grade at a time, and a repair lifts it to any better.

Three parts can be added. With `misgrading`, an inspection shows each neighbouring grade with one small probability.
With `age`, the rates of dropping are multiplied by (age / 30) ^ b. With `gone`, leaving the register is a last state.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Literal

import numpy as np
from scipy import linalg, special

from spanlife.core.common import Z_95, Estimate, Floats, Ints
from spanlife.core.condition.exponentials import exponentials
from spanlife.core.life.choice import TIME_TO_POOR
from spanlife.core.life.composite import StandardCurve

Part = Literal["misgrading", "age", "gone"]
PARTS: tuple[Part, ...] = ("misgrading", "age", "gone")
SLOWEST, FASTEST = 1e-8, 6.0
"""The bounds of a rate, a year."""
REFERENCE_AGE = 30.0
# Wear that falls faster than this with age would be endless in the first year.
LEAST_AGE_POWER, GREATEST_AGE_POWER = -0.8, 4.0
MOST_MISGRADING = 0.3
_NEVER, _DRAWS, _STEP = 1e-5, 200, 1e-4


@cache
def moves(size: int, has_gone: bool = False) -> tuple[Ints, Ints]:
    """From and to: the drops, then the repairs, and then leaving the register from each grade."""
    (worse, better), leaving = np.tril_indices(size, -1), np.arange(size if has_gone else 0)
    return np.r_[np.arange(size - 1), worse, leaving], np.r_[np.arange(1, size), better, np.full(len(leaving), size)]


def generator(rates: Floats, size: int, has_gone: bool = False) -> Floats:
    matrix = np.zeros((size + has_gone, size + has_gone))
    matrix[moves(size, has_gone)] = rates
    return np.asarray(matrix - np.diag(matrix.sum(axis=1)))


def wear_clock(ages: Floats, power: float) -> Floats:
    """The years at the reference age that wear an asset as much as its life up to each age has."""
    return np.asarray(REFERENCE_AGE / (power + 1) * (ages / REFERENCE_AGE) ** (power + 1))


@dataclass(frozen=True, eq=False)
class TimeToPoor(StandardCurve):
    @property
    def name(self) -> str:
        return f"the time to poor (mean {self.average_life:.3g} years)"


@dataclass(frozen=True, eq=False)
class Chain:
    size: int
    parameters: Floats
    """The logarithm of each move's rate; with age, its power; with misgrading, the logarithm of its probability and
    the log odds of each later grade at the first inspection."""
    covariance: Floats
    log_likelihood: float
    pairs: int
    parts: tuple[Part, ...] = ()
    knows_upkeep: bool = True
    """False where nothing shows what becomes of a poor asset."""
    usual_age: float = REFERENCE_AGE
    """Stands in for an unknown age."""

    @classmethod
    def assumed(cls, years_in_grade: Sequence[float]) -> "Chain":
        """From the mean years in each grade above poor."""
        size = len(years_in_grade) + 1
        rates = np.full(len(moves(size)[0]), SLOWEST)
        rates[: size - 1] = 1 / np.array(years_in_grade)
        return cls(size, np.log(rates), np.zeros((len(rates), len(rates))), np.nan, 0, knows_upkeep=False)

    @property
    def is_assumed(self) -> bool:
        return not self.pairs

    @property
    def has_gone(self) -> bool:
        return "gone" in self.parts

    @cached_property
    def rates(self) -> Floats:
        return np.exp(self.parameters[: len(moves(self.size, self.has_gone)[0])])

    @property
    def age_power(self) -> float:
        return float(self.parameters[len(self.rates)]) if "age" in self.parts else 0.0

    @property
    def misgrading(self) -> float:
        return float(np.exp(self.parameters[-self.size])) if "misgrading" in self.parts else 0.0

    @property
    def first_shares(self) -> Floats:
        return np.asarray(special.softmax(np.append(0, self.parameters[1 - self.size :])))

    def shown_as(self) -> Floats:
        """True state x the state that an inspection shows."""
        chances = np.eye(self.size + self.has_gone)
        neighbours = self.misgrading * (np.eye(self.size, k=1) + np.eye(self.size, k=-1))
        chances[: self.size, : self.size] += neighbours - np.diag(neighbours.sum(axis=1))
        return chances

    def exposures(self, ages: Floats, gaps: Floats, with_upkeep: bool = True) -> Floats:
        """Each gap's rates times its length. Within a gap, wear goes at its mean pace."""
        is_drop = np.arange(len(self.rates)) < self.size - 1
        wear, upkeep = (generator(self.rates * own, self.size, self.has_gone) for own in (is_drop, ~is_drop))
        worn = wear_clock(ages + gaps, self.age_power) - wear_clock(ages, self.age_power) if self.age_power else gaps
        return np.asarray(worn[:, None, None] * wear + with_upkeep * gaps[:, None, None] * upkeep)

    def transitions(self, ages: Floats, gaps: Floats, with_upkeep: bool = True) -> Floats:
        """Gaps x from x to. Repairs and leaving the register are both upkeep."""
        return exponentials(self.exposures(ages, gaps, with_upkeep))

    @property
    def never_left(self) -> Ints:
        return np.flatnonzero(self.rates[: self.size - 1] < _NEVER)

    def with_parameters(self, parameters: Floats) -> "Chain":
        return replace(self, parameters=parameters)

    def _years_to(self, state: int) -> float:
        """The mean time from new to this grade, with no upkeep."""
        rates, power = self.rates[:state], 1 / (self.age_power + 1)
        if not (state and self.age_power):
            return float(np.sum(1 / rates))
        # The time is a power of the wear clock's, whose moments follow from the rates.
        stays = linalg.fractional_matrix_power(np.diag(rates) - np.diag(rates[:-1], 1), -power)
        return float(REFERENCE_AGE * (power * REFERENCE_AGE) ** -power * special.gamma(power + 1) * stays[0].sum().real)

    @property
    def mean_years(self) -> float:
        """From new to poor."""
        return self._years_to(self.size - 1)

    def years_in(self, states: slice) -> Estimate:
        """The mean time that an asset which starts new spends in these grades, by the delta method on its logarithm."""
        start, stop, _ = states.indices(self.size - 1)
        if any((start if not self.age_power else 0) <= state < stop for state in self.never_left):
            return Estimate(np.inf, 0, np.inf)

        def years(parameters: Floats) -> float:
            chain = self.with_parameters(parameters)
            if not self.age_power:
                return float(np.sum(1 / chain.rates[start:stop]))
            return chain._years_to(stop) - chain._years_to(start)

        mean, steps = years(self.parameters), _STEP * np.eye(len(self.parameters))
        slopes = np.array([years(self.parameters + step) - years(self.parameters - step) for step in steps]) / (
            2 * _STEP
        )
        stretch = np.exp(min(Z_95 * np.sqrt(slopes @ self.covariance @ slopes) / mean, 100))
        return Estimate(mean, mean / stretch, mean * stretch)

    @cached_property
    def plausible(self) -> list["Chain"]:
        """Drawn from the fit's uncertainty, in opposite pairs."""
        values, vectors = np.linalg.eigh(self.covariance)
        half = (
            np.random.default_rng(0).standard_normal((_DRAWS // 2, len(values))) * np.sqrt(values.clip(0)) @ vectors.T
        )
        drawn, count = self.parameters + np.stack([half, -half], axis=1).reshape(_DRAWS, -1), len(self.rates)
        drawn[:, :count] = np.minimum(drawn[:, :count], np.log(FASTEST))
        if "age" in self.parts:
            drawn[:, count] = drawn[:, count].clip(LEAST_AGE_POWER, GREATEST_AGE_POWER)
        if "misgrading" in self.parts:
            drawn[:, -self.size] = np.minimum(drawn[:, -self.size], np.log(MOST_MISGRADING))
        return [self.with_parameters(each) for each in drawn]

    def curve(self) -> TimeToPoor | None:
        """The share of new assets that are not yet poor."""
        if len(self.never_left):
            return None
        drops, mean = self.rates[: self.size - 1], self.mean_years
        tick, percents = float(np.sum(1 / drops)) / 100, np.arange(1601.0)
        step = linalg.expm(tick * (np.diag(drops, 1) - np.diag(np.append(drops, 0))))
        shares = np.eye(self.size)[:1]
        while len(shares) < len(percents):
            shares, step = np.vstack([shares, shares @ step]), step @ step
        by_clock = np.minimum.accumulate(shares[:, :-1].sum(axis=1))
        worn = wear_clock(percents[:-1] * mean / 100, self.age_power)
        surviving = np.append(np.interp(worn, tick * np.arange(len(by_clock)), by_clock), 0)
        return TimeToPoor("Time to poor", percents, surviving, TIME_TO_POOR, mean)

    @cached_property
    def plausible_curves(self) -> list[TimeToPoor]:
        return [curve for chain in self.plausible if (curve := chain.curve())]

    def median_to_poor(self) -> Estimate:
        if (curve := self.curve()) is None:
            return Estimate(np.inf, 0, np.inf)
        stretch = np.exp(Z_95 * np.std(np.log([each.median() for each in self.plausible_curves])))
        return Estimate(curve.median(), curve.median() / stretch, curve.median() * stretch)
