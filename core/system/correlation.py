"""From the correlation of variables to that of their normal scores (the Nataf model)."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy import optimize

from spanlife.core.common import Floats, InputError
from spanlife.core.variables import Variable

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(32)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()


def _score_correlation(first: Variable, second: Variable, wanted: float, strict: bool) -> float:
    def standardised(variable: Variable, scores: Floats) -> Floats:
        values = variable.from_normal(_NODES)
        return (variable.from_normal(scores) - _WEIGHTS @ values) / np.sqrt(
            _WEIGHTS @ (values - _WEIGHTS @ values) ** 2
        )

    def excess(trial: float) -> float:
        partner = standardised(second, trial * _NODES[:, None] + np.sqrt(1 - trial**2) * _NODES)
        return float((_WEIGHTS * standardised(first, _NODES)) @ partner @ _WEIGHTS) - wanted

    low, high = excess(-1), excess(1)
    if strict and (low > 1e-3 or high < -1e-3):
        raise InputError(
            f"correlation: {wanted:g} is not possible between two of these resistances; they allow {low + wanted:.3f} "
            f"to {high + wanted:.3f}."
        )
    return -1.0 if low >= 0 else 1.0 if high <= 1e-12 else float(optimize.brentq(excess, -1, 1, xtol=1e-10))


def correlation_root(
    variables: Sequence[Variable], given: float | Sequence[Sequence[float]], strict: bool = True
) -> Floats | None:
    """The symmetric square root of the scores' correlation, which treats like members alike. None if independent.

    Unless `strict`, variables that cannot be as alike as asked are as alike as they can be.
    """
    size = len(variables)
    if isinstance(given, int | float):
        matrix = np.where(np.eye(size, dtype=bool), 1.0, given)
    elif len(given) == size and all(len(row) == size for row in given):
        matrix = np.array(given, float)
    else:
        raise InputError(f"correlation: the matrix must be {size} by {size}, with a row for each member.")
    if np.abs(matrix).max() > 1 or not np.allclose(matrix, matrix.T) or not np.allclose(np.diag(matrix), 1):
        raise InputError(
            "correlation: values must lie from -1 to 1, and a matrix must be symmetric with ones on its diagonal."
        )
    scores, known = np.eye(size), {}
    for row, column in combinations(range(size), 2):
        first, second = variables[row], variables[column]
        if matrix[row, column] and first.is_random and second.is_random:
            pair = (first.distribution, first.cov, second.distribution, second.cov, matrix[row, column])
            if pair not in known:
                known[pair] = _score_correlation(first, second, matrix[row, column], strict)
            scores[row, column] = scores[column, row] = known[pair]
    values, vectors = np.linalg.eigh(scores)
    if strict and min(values[0] + 1e-3, np.linalg.eigvalsh(matrix)[0] + 1e-8) < 0:
        raise InputError("correlation: these values contradict each other (the matrix is not positive semidefinite).")
    root = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
    return root / np.linalg.norm(root, axis=1, keepdims=True) if known else None
