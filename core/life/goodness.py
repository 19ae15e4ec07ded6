"""Whether the Weibull fits: removals by age band, and the other families beside it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import special

from spanlife.core.common import Progress, no_progress, three_figures
from spanlife.core.life.distributions import SurvivalCurve, Weibull
from spanlife.core.life.family_fits import FAMILIES, Family, Fitted, fit_family
from spanlife.core.life.fitting import Fit
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.mixture import fit_mixture
from spanlife.core.remarks import Doubt, setting

CLEARLY_BETTER, MOVES = 10.0, 0.1
_MOST_BANDS, _FEWEST_IN_BAND = 10, 8
_MIXTURE_DEVIANCE = CLEARLY_BETTER + 6  # it has three more parameters


def by_age_band(lifetimes: Lifetimes, curve: SurvivalCurve) -> pd.DataFrame:
    """Observed and expected removals, in bands that hold about equally many. Expected is the hazard borne in the
    band."""
    data = lifetimes.merged()
    gone = data.select(data.is_removed)
    bands = int(np.clip(data.removed // _FEWEST_IN_BAND, 1, _MOST_BANDS))
    inner = np.quantile(gone.upper, np.arange(1, bands) / bands, weights=gone.count, method="inverted_cdf")
    edges = np.unique([data.entry.min(), *inner, max(data.lower.max(), gone.upper.max())])
    at_edges, start, end = (np.minimum(curve.cumulative_hazard(ages), 1e9) for ages in (edges, gone.lower, gone.upper))
    entered, seen = (np.minimum(curve.cumulative_hazard(ages), 1e9) for ages in (data.entry, data.lower))
    observed, expected = [], []
    for edge, spent in zip(edges, at_edges, strict=True):
        # A removal known only to an interval falls within it as the curve says, and was at risk until then.
        into, whole = np.clip(spent, start, end) - start, np.maximum(-np.expm1(start - end), 1e-300)
        share = np.where(end > start, -np.expm1(-into) / whole, gone.upper <= edge)
        borne = np.where(end > start, share - into * (1 - whole) / whole, 0)
        observed.append(gone.count @ share)
        expected.append(data.count @ (np.clip(spent, entered, seen) - entered) + gone.count @ borne)
    return pd.DataFrame(
        {"from_age": edges[:-1], "to_age": edges[1:], "observed": np.diff(observed), "expected": np.diff(expected)}
    )


def _leaves_room(lifetimes: Lifetimes, curve: SurvivalCurve) -> bool:
    """The mixture is slow to fit, and cannot be clearly better where the bands already agree."""
    bands = by_age_band(lifetimes, curve)
    return bool(2 * special.kl_div(bands["observed"], bands["expected"].clip(lower=1e-9)).sum() > _MIXTURE_DEVIANCE)


def fit_families(
    lifetimes: Lifetimes, single: Fit[Weibull] | None, progress: Progress = no_progress
) -> dict[Family, Fitted]:
    if single is None:
        return {}
    trial = fit_mixture(lifetimes, single, progress, is_trial=True) if _leaves_room(lifetimes, single.curve) else None
    is_promising = trial is not None and trial.log_likelihood > single.log_likelihood + _MIXTURE_DEVIANCE / 4
    tried = [family for family in FAMILIES if family != "mixture" or is_promising]
    return {family: fit for family in tried if (fit := fit_family(lifetimes, family, single, progress))}


def fit_doubts(fits: Mapping[Family, Fitted], section: str) -> list[str]:
    """`section` is where the study keeps the choice of family."""

    def lives(family: Family) -> np.ndarray:
        return fits[family].curve.quantile([0.5, 0.1])

    def moves(family: Family) -> bool:
        return bool((np.abs(lives(family) / lives("weibull") - 1) > MOVES).any())

    better = [
        family
        for family in sorted(fits, key=lambda each: fits[each].aic)
        if fits[family].aic < fits["weibull"].aic - CLEARLY_BETTER
    ]
    # A family that the best clearly beats is no rival, however far it moves the life.
    if not (
        better := [
            family for family in better if moves(family) and fits[family].aic < fits[better[0]].aic + CLEARLY_BETTER
        ][:2]
    ):
        return []
    better.sort(key="mixture".__eq__)  # of two that fit about as well, the simpler
    best, (median, early), (own_median, own_early) = better[0], lives(better[0]), lives("weibull")
    text = (
        f"A Weibull does not fit these removals. The {FAMILIES[best]} fits clearly better (by "
        f"{fits['weibull'].aic - fits[best].aic:,.0f} in AIC). By it, half are gone by {three_figures(median)}, not "
        f"{three_figures(own_median)}, and one in ten by {three_figures(early)}, not {three_figures(own_early)}."
    )
    return [
        Doubt(
            text,
            "fit",
            *(setting(f"Use the {FAMILIES[each]}", section, "family", each, f"--family {each}") for each in better),
            slot="ledger",
        )
    ]
