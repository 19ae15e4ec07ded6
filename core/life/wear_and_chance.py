"""Where the peaks of the Weibull plus constant's likelihood lie. It often has several, at different shapes."""

import numpy as np

from spanlife.core.common import Floats
from spanlife.core.life.likelihood import Terms

_SHAPES, _EM_STEPS = 36, 80
_TINY = 1e-200


def ridge(terms: Terms, shape_bounds: tuple[float, float]) -> Floats:
    """For shapes between the bounds, the best ln(shape, scale, rate), as rows.

    At one shape, H is linear in the levels of wear and of chance, so the likelihood is concave in them and has one
    peak. The EM algorithm finds it, by sharing each removal between the two causes.
    """
    shapes = np.geomspace(*shape_bounds, _SHAPES)
    powers = np.column_stack([shapes, np.ones(_SHAPES)])[..., None]

    def unit_hazard(log_age: Floats) -> Floats:
        """Shapes x causes x ages: the cumulative hazard at a level of 1."""
        return np.asarray(np.exp(np.minimum(powers * log_age, 300)))

    exact, within = powers * unit_hazard(terms.exact.log_age), unit_hazard(terms.upper) - unit_hazard(terms.lower)
    borne = np.maximum(unit_hazard(terms.survived.log_age) @ terms.survived.weight, _TINY)
    levels = (terms.exact.weight.sum() + terms.interval_count.sum()) / 2 / (borne + within @ terms.interval_count)
    for _ in range(_EM_STEPS):
        hazard, step = (np.maximum(levels[:, None] @ each, _TINY)[:, 0] for each in (exact, within))
        # A hazard so great that the removal is certain tells nothing more, and would only slow the steps.
        doubtful = terms.interval_count * np.exp(-step)
        pull = exact @ (terms.exact.weight / hazard)[..., None] + within @ (doubtful / -np.expm1(-step))[..., None]
        damping = (within @ (doubtful * np.minimum(step, 30))[..., None])[..., 0]
        levels = np.maximum(levels * (pull[..., 0] + damping) / (borne + damping), _TINY)
    wear, chance = np.log(levels).T
    return np.column_stack([np.log(shapes), np.log(terms.unit) - wear / shapes, chance - np.log(terms.unit)])
