"""Ranks assets that the fit did not see, and holds the ranking against what became of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from spanlife.core.common import Bools, Floats, InputError, Progress, no_progress
from spanlife.core.life.calendar import Window
from spanlife.core.life.data import LifeData
from spanlife.core.life.family_fits import Family
from spanlife.core.life.holdout import edition_years, folds, known_by, part_of, split_year
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.pieces import Pieces
from spanlife.core.risk.analysis import Risks
from spanlife.core.risk.factors import Factor
from spanlife.core.risk.fitting import fit_risk

_FOLDS = 5


@dataclass(frozen=True, eq=False)
class RiskBackTest:
    basis: str
    tenths: pd.DataFrame
    """From the riskiest tenth down: expected, observed, and observed when ranked by age alone."""

    @property
    def removed(self) -> float:
        return float(self.tenths["observed"].sum())


def _by_tenth(chance: Floats, count: Floats, *values: Floats) -> list[Floats]:
    """Assets of equal chance are shared between the tenths that they straddle."""
    _, place = np.unique(-chance, return_inverse=True)
    passed = np.append(0, np.bincount(place, count).cumsum())
    edges = np.linspace(0, passed[-1], 11)
    return [
        np.diff(np.interp(edges, passed, np.append(0, np.bincount(place, count * each).cumsum()))) for each in values
    ]


def _watched(life_data: LifeData, split: int | None) -> tuple[Bools, Floats, Floats, Bools]:
    """Which assets are tested, the ages at which their test starts and ends, and whether they went in it."""
    data, ledger, window = life_data.lifetimes, life_data.ledger, life_data.window
    if ledger and window:
        start, end = split or window.first - 1, np.fmin(ledger.observed_to, window.last)
        tested = known_by(life_data, start) & ledger.standing_at(start) & (end > start)
        return (
            tested,
            np.maximum(ledger.age_at(start), 0),
            np.maximum(ledger.age_at(end), 0),
            data.is_removed,
        )
    # With no calendar, each asset is tested over the same span from its entry, if its fate in that span is known.
    end = data.entry + np.quantile(
        (data.lower - data.entry)[~data.is_removed] if data.removed < data.assets else data.lower - data.entry, 0.25
    )
    return (data.upper <= end) | (data.lower >= end), data.entry, end, data.upper <= end


def choosing_half(pieces: Pieces) -> Bools:
    """The assets on which factors may be chosen. The others are kept back, to test that choice."""
    return np.asarray(np.random.default_rng(1).permutation(pieces.life.max() + 1)[pieces.life] % 2 == 0)


def back_test_risk(risks: Risks, were_suggested: bool = False, progress: Progress = no_progress) -> RiskBackTest:
    """Factors that `were_suggested` are tested only on the assets that had no part in choosing them."""
    everyone = np.ones(len(risks.pieces.life), bool)
    tested = ~choosing_half(risks.pieces) if were_suggested else everyone
    found = back_test_of(risks.pieces.data, risks.model.factors, risks.family, everyone, tested, progress)
    unseen = ", on the half of the assets that had no part in choosing the factors"
    return replace(found, basis=found.basis + unseen) if were_suggested else found


def back_test_of(
    data: LifeData, factors: Sequence[Factor], family: Family, fitted: Bools, among: Bools, progress: Progress
) -> RiskBackTest:
    """Only the rows `fitted` may be fitted on, and only those `among` are tested."""
    split = split_year(data)
    tested, start, end, gone = _watched(data, split)
    tested = tested & among
    if not (gone & tested).any():
        raise InputError("The back-test has no removal to find.")
    trials: list[tuple[Bools, Lifetimes, Bools]]
    if split and data.window:
        seen = known_by(data, split) & fitted
        trials = [(seen, part_of(data, seen, Window(data.window.first, split)).lifetimes, tested)]
        until = min((year for year in edition_years(data) if year > split), default=data.window.last)
        basis = f"fitted on {data.window.first}–{split} and tested on {split + 1}–{until}"
    else:
        fold = folds(len(tested), _FOLDS)
        others = [(fold != each) & fitted for each in range(_FOLDS)]
        trials = [(own, data.lifetimes.select(own), tested & (fold == each)) for each, own in enumerate(others)]
        basis = "with each fifth of the assets ranked by a fit on the others"
    chance = np.zeros(len(tested))
    for done, (seen, lifetimes, rows) in enumerate(trials):
        progress(done / len(trials))
        model = fit_risk(lifetimes, [factor.select(np.flatnonzero(seen)) for factor in factors], family)
        log_risk = sum(model.log_risks([factor.first[rows] for factor in factors]), np.zeros(rows.sum()))
        chance[rows] = model.chance(log_risk, start[rows], end[rows])
    count = data.lifetimes.count[tested]
    expected, observed = _by_tenth(chance[tested], count, chance[tested], gone[tested])
    by_age = _by_tenth(start[tested], count, gone[tested])[0]
    return RiskBackTest(
        basis, pd.DataFrame({"tenth": range(1, 11), "expected": expected, "observed": observed, "by_age": by_age})
    )
