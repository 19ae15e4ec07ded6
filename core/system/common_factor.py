"""Under a fixed live load, failure is a sharp edge that sampling finds hard to measure. This smooths it exactly.

Lognormal resistances have one direction in which they all grow by the same factor, and the capacity with them. So
the point on that line beyond which nothing can fail is known. Each sample is moved to the failing side of it, and
carries that side's probability.
"""

import numpy as np
from scipy import special

from spanlife.core.common import Floats
from spanlife.core.system.structure import Structure


class CommonFactor:
    def __init__(self, structure: Structure) -> None:
        self.structure, case = structure, structure.case
        self.direction: Floats | None = None
        resistances = [member.strength for member in structure.members]
        lognormal = all(each.is_random and each.distribution == "lognormal" for each in resistances)
        if case.live_load.is_random or case.is_observed or not lognormal:
            return
        wanted, root = np.zeros(len(structure.harm)), structure.roots[0]
        wanted[: len(resistances)] = [np.log1p(each.cov**2) ** -0.5 for each in resistances]
        step = wanted if root is None else np.linalg.lstsq(root, wanted, rcond=1e-6)[0]
        if root is None or np.allclose(root @ step, wanted, rtol=1e-9):
            self.per_log_factor = float(np.linalg.norm(step))
            self.direction = step / self.per_log_factor

    def narrowed(self, scores: Floats, times: Floats) -> tuple[Floats, Floats]:
        """The moved scores, and the log of the probability that each carries."""
        if self.direction is None:
            return scores, np.zeros(len(scores))
        structure, along = self.structure, scores[:, :, 0] @ self.direction
        live = structure.case.live_load.mean * structure.load_factor(scores, times)
        load = np.maximum(live + structure.shared_value(scores, "dead_load"), 1e-100)
        utilisation = (load / np.maximum(structure.capacity(scores, times), 1e-100)).max(axis=1)
        log_share = special.log_ndtr(along + self.per_log_factor * np.log(utilisation))
        moved = scores.copy()
        target = special.ndtri_exp(np.minimum(log_share + special.log_ndtr(along), -1e-16))
        moved[:, :, 0] += (target - along)[:, None] * self.direction
        return moved, log_share
