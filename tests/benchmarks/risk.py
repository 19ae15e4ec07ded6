"""Proportional hazards with five factors and delayed entry."""

import warnings
from functools import partial

import lifelines
import numpy as np
import pandas as pd
import surpyval
from benchmarks.measure import compare, growth, peak_megabytes, timed
from relife.lifetime_models import ParametricProportionalHazard, Weibull

from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.risk.factors import Factor
from spanlife.core.risk.fitting import fit_risk

ASSETS = 620_000


def assets(size):
    rng = np.random.default_rng(0)
    factors = np.column_stack([rng.random((3 * size, 2)) < 0.3, rng.normal(size=(3 * size, 3))])
    life = 70 * (rng.exponential(size=3 * size) / np.exp(factors @ [0.5, -0.3, 0.2, 0.1, -0.2])) ** (1 / 2.7)
    entry = rng.uniform(-5, 90, 3 * size)
    seen = np.flatnonzero(life > entry)[:size]
    life, end = life[seen], entry[seen] + 15
    return np.minimum(life, end), life <= end, entry[seen].clip(0), factors[seen]


def ours(time, event, entry, factors):
    columns = [Factor(str(number), column, column) for number, column in enumerate(factors.T.copy())]
    return fit_risk(Lifetimes.exact(time, event, entry), columns).parameters[2]


def by_lifelines(time, event, entry, factors):
    frame = pd.DataFrame(factors, columns=list("abcde")).assign(time=time, event=event, entry=entry)
    fitted = lifelines.WeibullAFTFitter().fit(frame, "time", "event", entry_col="entry").params_
    return -fitted["lambda_", "a"] * np.exp(fitted["rho_", "Intercept"])


def by_surpyval(time, event, entry, factors):
    truncation = np.column_stack([entry, np.full(len(time), np.inf)])
    return surpyval.WeibullPH.fit(x=time, Z=factors, c=1 - event, t=truncation).params[2]


def by_relife(time, event, entry, factors):
    return ParametricProportionalHazard(Weibull()).fit(time, list(factors.T), event=event, entry=entry).get_params()[0]


def run():
    warnings.simplefilter("ignore")
    data, times, agreeing = assets(ASSETS), {}, 0
    seconds, effect = timed(partial(ours, *data))
    for peer, fit in {"ReLife": by_relife, "lifelines": by_lifelines, "SurPyval": by_surpyval}.items():
        times[peer], theirs = timed(partial(fit, *data), 1)
        print(f"  {peer}: {times[peer]:.1f} s, first effect {theirs:.5f} against {effect:.5f}", flush=True)
        agreeing += abs(theirs / effect - 1) < 2e-3
    assert agreeing  # a peer that stops short of the peak still counts as the one to beat
    compare("Five factors", seconds, times, 10)
    growth("Five factors", lambda size: partial(ours, *assets(size)), ASSETS // 10)
    for levels in (4, 40):
        codes = np.arange(ASSETS) % levels
        factor = Factor("kind", codes, codes, tuple(map(str, range(levels))))
        print(f"{levels} levels: {peak_megabytes(partial(fit_risk, Lifetimes.exact(*data[:3]), [factor])):.0f} MB")
