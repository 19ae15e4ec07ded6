"""Exponentials of many small matrices of rates at once, and their slopes."""

import numpy as np
from scipy import special

from spanlife.core.common import Floats

# On a matrix that is scaled down to this norm, so many terms are good to about 1e-13.
_NORM, _TERMS = 0.25, 9


def _halvings(matrices: Floats) -> int:
    norm = 2 * np.abs(matrices).max(initial=0)  # of rates, whose rows sum to zero
    return int(np.ceil(np.log2(max(norm / _NORM, 1))))


def exponentials(matrices: Floats) -> Floats:
    """By a short series and repeated squaring."""
    halvings, identity = _halvings(matrices), np.eye(matrices.shape[-1])
    small, found = matrices / 2**halvings, identity
    for term in range(_TERMS, 0, -1):
        found = identity + small @ found / term
    for _ in range(halvings):
        found = found @ found
    return np.asarray(np.maximum(found, 0))


def slopes_by_matrix(matrices: Floats, by_exponential: Floats) -> Floats:
    """Given a quantity's slopes by each entry of expm(A), its slopes by each entry of A.

    They are the derivative of expm at A's transpose, in the direction of the given slopes.
    """
    halvings, identity = _halvings(matrices), np.eye(matrices.shape[-1])
    small, direction = np.ascontiguousarray(matrices.swapaxes(-1, -2)) / 2**halvings, by_exponential / 2**halvings
    value, slope = identity, 0 * identity
    for term in range(_TERMS, 0, -1):
        value, slope = identity + small @ value / term, (direction @ value + small @ slope) / term
    for _ in range(halvings):
        value, slope = value @ value, slope @ value + value @ slope
    return slope


class OneMatrix:
    """expm(Q t) for many t, as the sum of Poisson(n; pace t) B^n with B = I + Q / pace. The powers serve every t."""

    def __init__(self, rates: Floats, gaps: Floats) -> None:
        self._pace = max(float(-rates.min()), 1e-3)
        means, most = self._pace * gaps[:, None], self._pace * gaps.max(initial=0)
        terms = np.arange(int(most + 7 * most**0.5) + 12 + len(rates))
        self._powers, step = np.empty((len(terms), *rates.shape)), np.eye(len(rates)) + rates / self._pace
        self._powers[0] = np.eye(len(rates))
        for term in terms[1:]:
            self._powers[term] = self._powers[term - 1] @ step
        self._weights = np.exp(special.xlogy(terms, means) - means - special.gammaln(terms + 1))
        self.exponentials = np.tensordot(self._weights, self._powers, 1)

    def slopes(self, by_exponential: Floats) -> Floats:
        """Given a quantity's slopes by each entry of each exponential, its slopes by each entry of Q."""
        by_power = np.tensordot(self._weights.T, by_exponential, 1)
        carried, by_step = np.zeros((2, *by_power.shape[1:]))
        for term in range(len(self._powers) - 1, 0, -1):
            carried = by_power[term] + carried @ self._powers[1].T
            by_step += self._powers[term - 1].T @ carried
        return np.asarray(by_step / self._pace)
