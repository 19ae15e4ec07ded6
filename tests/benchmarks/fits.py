"""The Weibull fit with delayed entry."""

import warnings
from functools import partial

import lifelines
import numpy as np
import surpyval
from benchmarks.measure import compare, growth, timed
from relife.lifetime_models import Weibull as ReLifeWeibull

from spanlife.core.life.fitting import fit_weibull
from spanlife.core.life.lifetimes import Lifetimes

ASSETS = 620_000


def ages(size, whole):
    rng = np.random.default_rng(0)
    life, entry = 70 * rng.weibull(2.7, 3 * size), rng.uniform(-5, 90, 3 * size)
    if whole:
        life, entry = np.ceil(life), np.floor(entry)
    seen = np.flatnonzero(life > entry)[:size]
    life, end = life[seen], entry[seen] + 15
    return np.minimum(life, end), life <= end, entry[seen].clip(0)


def ours(time, event, entry):
    return fit_weibull(Lifetimes.exact(time, event, entry)).curve.shape


PEERS = {
    "lifelines": lambda time, event, entry: lifelines.WeibullFitter().fit(time, event, entry=entry).rho_,
    "SurPyval": lambda time, event, entry: surpyval.Weibull.fit(time, c=1 - event, tl=entry).params[1],
    "ReLife": lambda time, event, entry: ReLifeWeibull().fit(time, event, entry).get_params()[0],
}


def run():
    warnings.simplefilter("ignore")
    for name, whole in (("whole years", True), ("exact ages", False)):
        data, times = ages(ASSETS, whole), {}
        seconds, shape = timed(partial(ours, *data), 5)
        for peer, fit in PEERS.items():
            times[peer], theirs = timed(partial(fit, *data), 2)
            assert abs(theirs / shape - 1) < 1e-3, (peer, theirs, shape)
        compare(f"Weibull fit, {name}", seconds, times, 30)
        growth(f"Weibull fit, {name}", lambda size, whole=whole: partial(ours, *ages(size, whole)), ASSETS)
