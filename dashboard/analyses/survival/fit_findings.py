"""The fits side by side, and how well each holds."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from spanlife.core.common import Estimate
from spanlife.core.life.cohort import Cohort
from spanlife.core.life.distributions import SurvivalCurve, Weibull
from spanlife.core.life.family_fits import FAMILIES
from spanlife.core.life.fitting import Fit
from spanlife.core.life.goodness import by_age_band
from spanlife.core.life.life_table import running_sums
from spanlife.core.life.mixture import MixtureFit
from spanlife.dashboard.analyses.survival import figures as draw
from spanlife.dashboard.findings.blocks import Block, Chart, Sheet
from spanlife.dashboard.findings.phrases import number, span

MEASURES: dict[str, Callable[[Any], float]] = {
    "Mean": lambda curve: curve.mean(),
    "Deviation": lambda curve: curve.deviation(),
    "Median": lambda curve: curve.median(),
    "Mode": lambda curve: curve.mode(),
    "B10": lambda curve: float(curve.quantile(0.1)),
}


def _fit_row(method: str, curve: SurvivalCurve, aic: float = np.nan, median: Estimate | None = None) -> dict[str, Any]:
    lives = {
        name: value if np.isfinite(value := MEASURES[name](curve)) else np.nan for name in ("Mean", "B10", "Median")
    }
    return {"Fit": method, "AIC": aic} | lives | {"Its 95 % interval": median and span(median), "Curve": curve.name}


def _intervals(fit: Fit[Weibull], unit: str) -> Sheet:
    measures = {
        "Shape": lambda curve: curve.shape,
        f"Characteristic life, or scale ({unit})": lambda curve: curve.scale,
    }
    estimates = {
        name: fit.interval(measure)
        for name, measure in (measures | {f"{name} ({unit})": measure for name, measure in MEASURES.items()}).items()
    }
    frame = pd.DataFrame(
        [(name, number(value.value), span(value)) for name, value in estimates.items()],
        columns=["Quantity", "Estimate", "95 % interval"],
    )
    return Sheet(
        "The maximum-likelihood Weibull",
        frame,
        "63 % are gone by the characteristic life, and 10 % by B10. The mode is the commonest age at removal.",
    )


def fit_blocks(cohort: Cohort, unit: str, mixture: MixtureFit | None) -> list[Block]:
    fit = cohort.weibull
    assert fit is not None
    assert cohort.fit is not None
    rows = [
        _fit_row(FAMILIES[name], each.curve, each.aic, each.interval(MEASURES["Median"]))
        for name, each in cohort.fits.items()
    ]
    if mixture and mixture.curve and "mixture" not in cohort.fits:
        rows.append(_fit_row(FAMILIES["mixture"], mixture.curve, 10 - 2 * mixture.log_likelihood))
    if cohort.located:
        rows.append(_fit_row("Weibull with a removal-free start", cohort.located[0], 6 - 2 * cohort.located[1]))
    rows.sort(key=lambda row: row["AIC"])
    bands = by_age_band(cohort.lifetimes, cohort.fit.curve).set_axis(
        ["From age", "To age", "Observed", "Expected"], axis=1
    )
    rows += [
        _fit_row(name, curve)
        for name, curve in (("Iizuka's regression", cohort.paper_fit), ("Your curve", cohort.assumed))
        if curve
    ]
    compared = cohort.curve or fit.curve
    sums = running_sums(cohort.observed, compared.survival_from(cohort.start, cohort.observed.age))
    sums.columns = [f"Age ({unit})", "Observed R", "Its sum", "Fitted R", "Its sum ", "Difference of sums"]
    return [
        Chart(
            "Removals by age band",
            draw.age_bands(bands, unit),
            f"Expected by the {FAMILIES[cohort.family]}. Where it fits, most bars end within their whiskers.",
        ),
        Sheet(
            "All fits",
            pd.DataFrame(rows).dropna(axis=1, how="all"),
            f"Lives are in {unit}; one in ten is gone by B10. AIC is the misfit, with a charge for each "
            "parameter: lower by 10 is clearly better.",
            {"AIC": "%.1f", "Shape": "%.2f"},
        ),
        _intervals(fit, unit),
        Sheet("Observed and expected removals", bands),
        Sheet(
            "Observed against fitted",
            sums,
            f"Iizuka's Table 3, against {compared.name}.",
            {"Observed R": "%.4f", "Fitted R": "%.4f"},
        ),
    ]
