"""A continuous-time Markov chain, seen at inspections. An asset drops one grade at a time; a repair lifts it to any."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import linalg, optimize, special

from spanlife.core.common import Z_95, Estimate, Floats, Ints
from spanlife.core.life.choice import TIME_TO_POOR
from spanlife.core.life.composite import StandardCurve

_SLOWEST, _FASTEST, _DRAWS = 1e-8, 6.0, 200
_DAY = 365.25


def _moves(size: int) -> tuple[Ints, Ints]:
    """From and to: the drops, and then the repairs."""
    worse, better = np.tril_indices(size, -1)
    return np.append(np.arange(size - 1), worse), np.append(np.arange(1, size), better)


def generator(rates: Floats, size: int) -> Floats:
    matrix = np.zeros((size, size))
    matrix[_moves(size)] = rates
    return np.asarray(matrix - np.diag(matrix.sum(axis=1)))


def _series(matrix: Floats, gaps: Floats) -> tuple[Floats, Floats, float]:
    """expm(Q t) = sum of Poisson(n; pace t) B^n with B = I + Q / pace: the weights, the powers and the pace.

    Every term is positive, so it stays exact where the rates are equal and eigenvectors fail.
    """
    pace = max(float(-matrix.min()), 1e-3)
    means = pace * gaps[:, None]
    terms = np.arange(int(means.max() + 7 * means.max() ** 0.5) + 12 + len(matrix))
    powers, step = np.empty((len(terms), *matrix.shape)), np.eye(len(matrix)) + matrix / pace
    powers[0] = np.eye(len(matrix))
    for term in terms[1:]:
        powers[term] = powers[term - 1] @ step
    return np.exp(special.xlogy(terms, means) - means - special.gammaln(terms + 1)), powers, pace


def transitions(matrix: Floats, gaps: Floats) -> Floats:
    """Gaps x from x to."""
    weights, powers, _ = _series(matrix, np.maximum(gaps, 0))
    return np.tensordot(weights, powers, 1)


@dataclass(frozen=True, eq=False)
class TimeToPoor(StandardCurve):
    @property
    def name(self) -> str:
        return f"the time to poor (mean {self.average_life:.3g} years)"


@dataclass(frozen=True, eq=False)
class Chain:
    size: int
    log_rates: Floats
    covariance: Floats
    log_likelihood: float
    pairs: int

    def matrix(self, with_repairs: bool = True, log_rates: Floats | None = None) -> Floats:
        rates = np.exp(self.log_rates if log_rates is None else log_rates)
        return generator(rates * (with_repairs | (np.arange(len(rates)) < self.size - 1)), self.size)

    @property
    def never_left(self) -> Ints:
        return np.flatnonzero(self.log_rates[: self.size - 1] < np.log(1e-5))

    def years_in(self, states: slice) -> Estimate:
        """The mean time to pass through these grades with no repair, by the delta method on its logarithm."""
        own = np.zeros(len(self.log_rates))
        own[: self.size - 1][states] = np.exp(-self.log_rates[: self.size - 1][states])
        if own[self.never_left].any():
            return Estimate(np.inf, 0, np.inf)
        stretch = np.exp(Z_95 * np.sqrt(own @ self.covariance @ own) / own.sum())
        return Estimate(own.sum(), own.sum() / stretch, own.sum() * stretch)

    @cached_property
    def draws(self) -> Floats:
        """Plausible log rates."""
        half = np.random.default_rng(0).standard_normal((_DRAWS // 2, len(self.log_rates)))
        return np.minimum(
            self.log_rates + np.vstack([half, -half]) @ np.linalg.cholesky(self.covariance).T, np.log(_FASTEST)
        )

    def curve(self, log_rates: Floats | None = None) -> TimeToPoor | None:
        """The share of new assets that are not yet poor."""
        if len(self.never_left):
            return None
        matrix = self.matrix(False, log_rates)
        mean = float(np.sum(-1 / np.diag(matrix)[:-1]))
        step, shares = linalg.expm(matrix * mean / 100), np.eye(self.size)[:1]
        while len(shares) < 1600:
            shares, step = np.vstack([shares, shares @ step]), step @ step
        surviving = np.append(np.minimum.accumulate(shares[:1600, :-1].sum(axis=1)), 0)
        return TimeToPoor("Time to poor", np.arange(1601.0), surviving, TIME_TO_POOR, mean)

    @cached_property
    def plausible_curves(self) -> list[TimeToPoor]:
        return [curve for draw in self.draws if (curve := self.curve(draw))]

    def median_to_poor(self) -> Estimate:
        if (curve := self.curve()) is None:
            return Estimate(np.inf, 0, np.inf)
        stretch = np.exp(Z_95 * np.std(np.log([each.median() for each in self.plausible_curves])))
        return Estimate(curve.median(), curve.median() / stretch, curve.median() * stretch)


def by_gap(gaps: Floats) -> tuple[Ints, Floats]:
    """Gaps to the day, as indices into the different ones."""
    codes, distinct = pd.factorize(np.where(gaps % 1 == 0, gaps, np.round(gaps * _DAY) / _DAY))
    return codes, distinct


def fit_chain(size: int, before: Ints, after: Ints, gaps: Floats) -> Chain:
    """Maximum likelihood. Pairs with one gap are counted together, so the cost is that of counting them."""
    codes, distinct = by_gap(gaps)
    counts = np.bincount((codes * size + before) * size + after, minlength=len(distinct) * size**2).reshape(
        -1, size, size
    )
    moves, total = _moves(size), len(gaps)

    def loss(log_rates: Floats) -> tuple[float, Floats]:
        weights, powers, pace = _series(generator(np.exp(log_rates), size), distinct)
        chances = np.maximum(np.tensordot(weights, powers, 1), 1e-300)
        by_power, carried, by_step = (
            np.tensordot(weights.T, counts / chances, 1),
            np.zeros((size, size)),
            np.zeros((size, size)),
        )
        for term in range(len(powers) - 1, 0, -1):
            carried = by_power[term] + carried @ powers[1].T
            by_step += powers[term - 1].T @ carried
        slopes = (by_step[moves] - np.diag(by_step)[moves[0]]) * np.exp(log_rates) / pace
        return -float((counts * np.log(chances)).sum()) / total, -slopes / total

    seen, years = counts.sum(axis=0), np.tensordot(distinct, counts.sum(axis=2), 1)
    crude = np.append(np.triu(seen, 1).sum(axis=1)[:-1], seen[moves][size - 1 :])
    start = np.log(np.clip((crude + 0.5) / (years[moves[0]] + 1), 1e-4, 1))
    bounds = [(np.log(_SLOWEST), np.log(_FASTEST))] * len(start)
    best = optimize.minimize(
        loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-14, "gtol": 1e-5 / total}
    ).x
    crossed = np.array([seen[: state + 1, state + 1 :].any() for state in range(size - 1)])
    best[: size - 1][~crossed] = np.log(_SLOWEST)
    curvature = (
        np.array([loss(best + step)[1] - loss(best - step)[1] for step in 1e-4 * np.eye(len(best))]) * total / 2e-4
    )
    values, vectors = np.linalg.eigh((curvature + curvature.T) / 2)
    # A rate near zero has no curvature on a log scale. It is held to a factor of about 20 either way.
    return Chain(size, best, (vectors / np.maximum(values, 0.4)) @ vectors.T, -loss(best)[0] * total, total)
