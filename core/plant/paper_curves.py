"""The 33 standard Weibull curves of Oh, Rhee and Kim's Table 1, repaired."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression

from spanlife.assets import ASSETS
from spanlife.core.life.composite import StandardCurve
from spanlife.core.life.iowa import CurveSet

REPAIRED = "repaired: made non-increasing and stretched to a mean of 100"


@cache
def paper_curves() -> CurveSet:
    """Each is made non-increasing by least squares, ended at its last printed age and stretched to a mean of 100."""
    curves = {}
    for number, pieces in pd.read_csv(ASSETS / "tables" / "oh-weibull-curves.csv").groupby("curve"):
        ends, alphas, betas = (pieces[name].to_numpy() for name in ("up_to_percent_age", "alpha", "beta"))
        ages = np.arange(2 * ends[-1] + 1) / 2
        piece = np.searchsorted(ends, ages)
        printed = np.exp(-alphas[piece] * ages ** betas[piece])
        label = f"W{number}"
        curves[label] = StandardCurve.with_mean_100(
            label, ages, isotonic_regression(printed, increasing=False).x, REPAIRED
        )
    return curves
