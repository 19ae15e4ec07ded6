"""Fits a chain by maximum likelihood, and chooses the parts that the inspections call for."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import optimize

from spanlife.core.common import Floats, InputError, Progress, no_progress
from spanlife.core.condition.chain import (
    FASTEST,
    GREATEST_AGE_POWER,
    LEAST_AGE_POWER,
    MOST_MISGRADING,
    PARTS,
    SLOWEST,
    Chain,
    Part,
    moves,
)
from spanlife.core.condition.inspections import Inspections
from spanlife.core.condition.likelihood import Histories

FEWEST_PAIRS = 10
_WORTH_A_PART = 10.0
"""In AIC. Chance gains so much in under one clean stock in a thousand."""
# Fewer assets that vanish are slips of the register, and too few to give rates.
_FEWEST_GONE = 5
# With fewer of the ages known, the usual one would stand in for most.
_KNOWN_AGES = 0.5
# Each half of the years must hold this share of the pairs for its fit to say something.
_FAIR_HALF = 0.15
# A rate near zero has no curvature on a log scale. It is held to a factor of about 20 either way.
_LEAST_CURVATURE = 0.4
_NEEDS = {
    "misgrading": "assets with three inspections or more",
    "age": "the years built",
    "gone": "assets that vanish between editions, or are marked as removed",
}


def _start_and_bounds(histories: Histories) -> tuple[Floats, Floats]:
    size, (source, target) = histories.size, moves(histories.size, "gone" in histories.parts)
    seen, years = histories.counts.sum(axis=0), histories.gaps @ histories.counts.sum(axis=2)
    crude = np.append(np.triu(seen[:size, :size], 1).sum(axis=1)[:-1], seen[source, target][size - 1 :])
    start = np.log(np.clip((crude + 0.5) / (years[source] + 1), 1e-4, 1))
    # A grade that none crossed has no rate, and nor has a move from poor where no poor asset was seen again.
    is_unseen = (source == size - 1) & (years[size - 1] == 0)
    is_unseen[: size - 1] = [not seen[: state + 1, state + 1 : size].any() for state in range(size - 1)]
    fastest = np.log(np.where(is_unseen, SLOWEST, FASTEST))
    columns = [[each, np.log(SLOWEST), most] for each, most in zip(start, fastest, strict=True)]
    if "age" in histories.parts:
        columns.append([0, LEAST_AGE_POWER, GREATEST_AGE_POWER])
    if "misgrading" in histories.parts:
        odds = np.log((histories.first_counts[1:] + 0.5) / (histories.first_counts[0] + 0.5))
        columns += [list(np.log([0.02, SLOWEST, MOST_MISGRADING])), *([each, -20, 20] for each in odds)]
    start, low, high = np.transpose(columns)
    return start.clip(low, high), np.column_stack([low, high])


def _fit(histories: Histories, like: Chain | None = None) -> Chain:
    """With `like`, only the rates and the first shares are fitted: a part of the years can seldom fix the rest."""
    (start, bounds), total = _start_and_bounds(histories), len(histories.pairs)
    knows_upkeep = bool(histories.counts[:, histories.size - 1].any())
    chain = Chain(histories.size, start, np.zeros(0), 0, total, histories.parts, knows_upkeep, histories.usual_age)
    if like:
        held = slice(len(like.rates), len(like.rates) + len({"age", "misgrading"} & set(like.parts)))
        start[held] = bounds[held, 0] = bounds[held, 1] = like.parameters[held]

    def loss(parameters: Floats) -> tuple[float, Floats]:
        value, slopes = histories.log_likelihood(chain.with_parameters(parameters))
        return -value / total, -slopes / total

    options = {"ftol": 1e-11 if histories.parts else 1e-14, "gtol": (1e-2 if histories.parts else 1e-5) / total}
    best = optimize.minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return replace(chain, parameters=best.x, log_likelihood=-best.fun * total)


def _with_covariance(histories: Histories, chain: Chain) -> Chain:
    def slopes(step: Floats) -> Floats:
        return histories.log_likelihood(chain.with_parameters(chain.parameters + step))[1]

    curvature = np.array([slopes(-step) - slopes(step) for step in 1e-4 * np.eye(len(chain.parameters))]) / 2e-4
    values, vectors = np.linalg.eigh((curvature + curvature.T) / 2)
    return replace(chain, covariance=(vectors / np.maximum(values, _LEAST_CURVATURE)) @ vectors.T)


def chain_of(
    found: Inspections, first: float | None = None, last: float | None = None, like: Chain | None = None
) -> Chain | None:
    """From the inspections within these years: the plain chain, or one `like` another. None where they are too few."""
    histories = Histories(found, like.parts if like else (), first, last)
    if len(histories.pairs) < FEWEST_PAIRS or histories.size < 2:
        return None
    return _with_covariance(histories, _fit(histories, like))


@dataclass(frozen=True, eq=False)
class ConditionModel:
    """A fitted chain, with what shows how far it can be trusted."""

    found: Inspections
    chain: Chain
    without: Mapping[Part, Chain]
    """The best fit without each of its parts."""
    first: float | None = None
    last: float | None = None

    @cached_property
    def halves(self) -> dict[tuple[int, int], Chain]:
        """Fits to the earlier and the later half of the years, by those years. Empty where they cannot be halved."""
        if self.chain.is_assumed:
            return {}
        time = self.found.time[np.append(self.found.pairs, self.found.pairs + 1)]
        first, last = round(max(time.min(), self.first or 0)), round(min(time.max(), self.last or np.inf))
        years = np.unique(np.round(time[(time > first + 0.5) & (time < last - 0.5)]))
        if not len(years):
            return {}
        middle = int(years[np.abs(years - (first + last) / 2).argmin()])
        halves = {span: Histories(self.found, self.chain.parts, *span) for span in ((first, middle), (middle, last))}
        if min(len(each.pairs) for each in halves.values()) < max(FEWEST_PAIRS, _FAIR_HALF * self.chain.pairs):
            return {}
        return {span: _fit(each, self.chain) for span, each in halves.items()}

    @cached_property
    def extremes(self) -> tuple[Chain, ...]:
        """The quickest and the slowest to poor, among the halves and the ends of the fit's 95 % interval."""
        if self.chain.is_assumed:
            return ()
        drawn = sorted(self.chain.plausible, key=lambda each: each.mean_years)
        tail = len(drawn) // 40
        ranked = sorted([drawn[tail], drawn[-1 - tail], *self.halves.values()], key=lambda each: each.mean_years)
        return ranked[0], ranked[-1]


def _possible_parts(found: Inspections, plain: Histories) -> list[Part]:
    possible = {
        "misgrading": (plain.lengths >= 3).sum() >= FEWEST_PAIRS,
        "age": np.isfinite(found.ages(found.pairs)).mean() >= _KNOWN_AGES,
        "gone": np.isfinite(found.left()).any(),
    }
    return [part for part in PARTS if possible[part]]


def fit_condition(
    found: Inspections,
    parts: tuple[Part, ...] | None = None,
    first: float | None = None,
    last: float | None = None,
    progress: Progress = no_progress,
) -> ConditionModel | None:
    """With these parts, or else with those that the data call for. None where there are too few pairs."""
    plain = Histories(found, (), first, last)
    if len(plain.pairs) < FEWEST_PAIRS or plain.size < 2:
        return None
    fits: dict[frozenset[Part], tuple[Histories, Chain]] = {}

    def fitted(taken: frozenset[Part]) -> tuple[Histories, Chain]:
        if taken not in fits:
            progress(len(fits) / 6)
            histories = (
                Histories(found, tuple(each for each in PARTS if each in taken), first, last) if taken else plain
            )
            fits[taken] = histories, _fit(histories)
        return fits[taken]

    def aic(taken: frozenset[Part]) -> float:
        return Histories.aic(*fitted(taken))

    possible = _possible_parts(found, plain) if parts != () else []
    if lacking := [part for part in parts or () if part not in possible]:
        raise InputError(f"The model's part {lacking[0]!r} needs {_NEEDS[lacking[0]]}, which these data lack.")
    chosen = frozenset(parts or ())
    if parts is None:
        if "vanished" in found.assets and found.assets["vanished"].count() >= _FEWEST_GONE:
            chosen |= {"gone"}
        while others := [chosen | {part} for part in possible if part != "gone" and part not in chosen]:
            if aic(best := min(others, key=aic)) > aic(chosen) - _WORTH_A_PART:
                break
            chosen = best
    without = {part: fitted(chosen - {part})[1] for part in PARTS if part in chosen}
    return ConditionModel(found, _with_covariance(*fitted(chosen)), without, first, last)
