"""Tells whether tests are of one detail or of several."""

import shlex

import numpy as np
import pandas as pd
from scipy import special

from spanlife.core.fatigue.sn.specimens import Specimens
from spanlife.core.remarks import MATERIAL, Doubt, setting


def several_details(specimens: Specimens) -> list[str]:
    """A doubt where a column's groups have lines of their own, beyond chance (an F test on a common slope)."""
    found = {header: _gap(specimens, labels) for header, labels in specimens.labels.items()}
    header = min(found, key=lambda name: found[name][0], default=None)
    if header is None or found[header][0] > 0.01 / len(found) or found[header][1] < 1 + 2 * MATERIAL:
        return []
    gap = f"{100 * (found[header][1] - 1):.0f} %" if found[header][1] < 5 else "several times"
    text = (
        f"All tests are on one curve, but the groups in {header!r} differ in strength by {gap}. One curve for all "
        "is unsafe for the weakest."
    )
    choice = setting(f"A curve for each {header!r}", "snp", "group", header, f"--group {shlex.quote(header)}")
    return [Doubt(text, "details", choice, slot="tests")]


def _gap(specimens: Specimens, labels: pd.Categorical) -> tuple[float, float]:
    """The p-value, and the strongest group's strength over the weakest's."""
    (x, y), groups = (
        specimens.failures,
        pd.get_dummies(labels[~specimens.runout].remove_unused_categories()).to_numpy(float),
    )
    spare = len(x) - groups.shape[1] - 1
    if groups.shape[1] < 2 or spare < groups.shape[1]:
        return 1.0, 1.0
    designs = [np.column_stack([x, levels]) for levels in (np.ones(len(x)), groups)]
    fits = [np.linalg.lstsq(design, y)[0] for design in designs]
    pooled, apart = (float(((y - design @ fit) ** 2).sum()) for design, fit in zip(designs, fits, strict=True))
    if np.linalg.matrix_rank(designs[1]) <= groups.shape[1] or fits[1][0] > -0.5:
        return 1.0, 1.0
    statistic = max(pooled - apart, 0) / (groups.shape[1] - 1) / max(apart / spare, 1e-12)
    return float(special.fdtrc(groups.shape[1] - 1, spare, statistic)), float(10 ** (np.ptp(fits[1][1:]) / -fits[1][0]))
