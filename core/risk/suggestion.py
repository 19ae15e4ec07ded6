"""Chooses the factors that do best in the back-test, on half of the assets. The other half then tests the choice."""

from collections.abc import Iterable, Sequence

import numpy as np

from spanlife.core.common import Bools, InputError, Progress, no_progress
from spanlife.core.life.pieces import Pieces
from spanlife.core.remarks import doubts_in
from spanlife.core.risk.back_test import back_test_of, choosing_half
from spanlife.core.risk.factors import Factor, FactorValues, make_factors
from spanlife.core.risk.fitting import fit_risk

_SHORTLIST, _MOST_SUGGESTED, _REMOVALS_A_TERM = 8, 3, 10
# A factor must find this share of the removals more, in the first fifth of the ranking, to earn its place.
_LEAST_GAIN = 0.04
# Twice the log-likelihood ratio that a term is expected to gain by luck, as in AIC.
_PENALTY = 2


def _usable(pieces: Pieces, values: FactorValues) -> Factor | None:
    """None for one that raises a doubt, such as a column that is written once an asset has gone."""
    try:
        factors, remarks = make_factors(pieces, [values])
    except InputError:
        return None
    is_last_grade = values.is_grade and pieces.start is None and pieces.data.earlier is None
    return factors[0] if factors and not (doubts_in(remarks) or is_last_grade) else None


def _shortlist(pieces: Pieces, factors: Sequence[Factor], half: Bools) -> list[Factor]:
    """By a score test against age alone, which needs no fit of each."""
    lives = pieces.data.lifetimes.select(half)
    curve = fit_risk(lives, []).curve()
    expected = lives.count * (curve.cumulative_hazard(lives.lower) - curve.cumulative_hazard(lives.entry))
    excess = lives.count * lives.is_removed - expected

    def promise(factor: Factor) -> float:
        terms = factor.columns(factor.first[half]) * 1.0
        terms -= np.average(terms, axis=1, weights=expected)[:, None]
        score = terms @ excess
        return float(score @ np.linalg.lstsq((terms * expected) @ terms.T, score)[0] - _PENALTY * len(terms))

    scored = {factor: promise(factor) for factor in factors if len(factor.terms) * _REMOVALS_A_TERM <= lives.removed}
    return sorted((each for each in scored if scored[each] > _PENALTY), key=lambda each: -scored[each])[:_SHORTLIST]


def suggest_factors(pieces: Pieces, columns: Iterable[FactorValues], progress: Progress = no_progress) -> list[str]:
    """Each in turn adds most to those before it. Empty where none beats age alone."""
    half = choosing_half(pieces)
    left = _shortlist(pieces, list(filter(None, (_usable(pieces, values) for values in columns))), half)

    def found_by(factors: Sequence[Factor]) -> float:
        try:
            test = back_test_of(pieces.data, factors, "weibull", half, half, lambda _: progress(0.9))
        except InputError:
            return 0
        return float(test.tenths["observed"][:2].sum() / test.removed)

    chosen, reached = list[Factor](), found_by([])
    while left and len(chosen) < _MOST_SUGGESTED:
        shares = [found_by([*chosen, each]) for each in left]
        if max(shares) < reached + _LEAST_GAIN:
            break
        chosen.append(left.pop(int(np.argmax(shares))))
        reached = max(shares)
    return [factor.name for factor in chosen]
