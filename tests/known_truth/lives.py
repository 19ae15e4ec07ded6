"""Stocks of two materials whose lives are known, seen as a ledger, as editions or as periods of ages."""

import numpy as np
import pandas as pd

from known_truth.scoring import Outcome
from spanlife.core import api

TRIALS, QUICK_TRIALS = 240, 8
FIRST, LAST, HORIZON = 2005, 2024, 10
_AGES = np.arange(0, 1500, 0.02)


class Stock:
    """H = ratio x ((age / scale) ^ shape + floods x age), where timber has a ratio of its own."""

    def __init__(self, rng, has_floods, kinds_differ):
        self.shape, self.scale = rng.uniform(2, 4.5), rng.uniform(55, 85)
        self.floods, self.ratio = has_floods * rng.uniform(0.002, 0.006), rng.uniform(1.5, 4) if kinds_differ else 1
        size = int(rng.choice([1200, 4000]))
        built, timber = rng.integers(1930, LAST + 1, size), rng.random(size) < rng.choice([0.03, 0.4])
        life = np.interp(rng.exponential(size=size) / np.where(timber, self.ratio, 1), self.spent(_AGES), _AGES)
        frame = pd.DataFrame({"id": [f"A{n}" for n in range(size)], "built": built, "ends": built + 0.5 + life})
        self.frame = frame.assign(material=np.where(timber, "timber", "steel"))[frame["ends"] >= FIRST]

    def spent(self, age):
        return (age / self.scale) ** self.shape + self.floods * age

    def standing(self, year):
        return self.frame[(self.frame["built"] <= year) & (self.frame["ends"] >= year + 1)]

    def median(self):
        return float(np.interp(np.log(2), self.spent(_AGES), _AGES))

    def expected(self, years):
        """First removals of the standing, within so many years."""
        standing = self.standing(LAST)
        age, ratio = LAST + 0.5 - standing["built"], np.where(standing["material"] == "timber", self.ratio, 1)
        return float(-np.expm1(ratio * (self.spent(age) - self.spent(age + years))).sum())

    def as_ledger(self):
        removed = np.floor(self.frame["ends"]).where(self.frame["ends"] < LAST + 1).astype("Int64")
        return (self.frame.drop(columns="ends").assign(removed=removed),), {"observed": (FIRST, LAST)}

    def as_editions(self):
        return (), {"edition": {year: self.standing(year).drop(columns="ends") for year in (2004, 2010, 2017, LAST)}}

    def as_periods(self):
        opened, ends = self.frame["built"] + 0.5, self.frame["ends"]
        periods = []
        for start, end in ((FIRST, 2015), (2015, LAST + 1)):
            own = self.frame[["id", "material"]].assign(
                entry=np.maximum(start - opened, 0), time=np.minimum(ends, end) - opened, event=(ends < end).astype(int)
            )
            periods.append(own[own["time"] > own["entry"]])
        return (pd.concat(periods),), {}


def _doubts_the_fit(result):
    return any("does not fit" in doubt for doubt in result.doubts)


def trial(rng):
    has_floods, kinds_differ = rng.random() < 0.3, rng.random() < 0.6
    stock = Stock(rng, has_floods, kinds_differ)
    files, options = [stock.as_ledger, stock.as_editions, stock.as_periods][rng.integers(3)]()
    if has_floods and rng.random() < 0.7:
        options["family"] = "weibull-plus-constant"
    factor = {"factor": ["material"]} if kinds_differ or rng.random() < 0.5 else {}
    outcomes = []

    if not kinds_differ:
        found = api.analyse("survival", *files, **options)
        fit = next(each for each in found["fits"] if each["name"] == found["family"])
        limits = fit["median"], stock.median(), fit["median_low"], fit["median_high"]
        outcomes.append(Outcome("`survival`: median life", *limits, warned=_doubts_the_fit(found)))

    found = api.analyse("risk", *files, **options, **factor, year=LAST, horizon=HORIZON)
    warned = _doubts_the_fit(found)
    outcomes.append(Outcome("`risk`: removals expected", found["expected"], stock.expected(HORIZON), warned=warned))
    for effect in found["effects"]:
        limits = effect["hazard_ratio"], stock.ratio, effect["hazard_ratio_low"], effect["hazard_ratio_high"]
        outcomes.append(Outcome("`risk`: hazard ratio", *limits, warned=warned))

    # Over two years hardly a replacement goes again, so the first removals are all of them.
    by = [factor, {"group": "material"}, factor | {"group": "material"}][rng.integers(3)] if factor else {}
    found = api.analyse("renewal", *files, **options, **by, year=LAST, horizon=2, unit_cost=1000)
    total, happened = found["total"], float((stock.standing(LAST)["ends"] < LAST + 3).sum())
    limits = total["expected"], stock.expected(2), total["low"], total["high"], happened
    outcomes.append(Outcome("`renewal`: replacements (a 90 % interval)", *limits, warned=_doubts_the_fit(found)))
    return outcomes
