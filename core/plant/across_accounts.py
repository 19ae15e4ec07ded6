"""Weibull against Iowa over many accounts: the paper's Table 2 and its three tests."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife.assets import ASSETS
from spanlife.core.common import Floats
from spanlife.core.plant.account_fit import AccountFit

_COLUMNS = ["account", "weibull_curve", "weibull_area", "iowa_curve", "iowa_area"]
_FAMILIES = {"L": "Left modal", "S": "Symmetrical", "R": "Right modal", "O": "Origin modal"}


class PairedTest(NamedTuple):
    name: str
    statistic: float
    """Z or t. Above zero, Iowa is the closer."""
    p_iowa_closer: float
    p_weibull_closer: float


def area_table(fits: Sequence[AccountFit]) -> pd.DataFrame:
    """Areas are in percent surviving x percent of average life, so that long-lived accounts do not outweigh the
    rest."""
    rows = []
    for fit in fits:
        if fit.iowa:
            weibull, iowa, scale = fit.standard[0], fit.iowa[0], 100 / fit.iowa[0].average_life
            rows.append((fit.account.name, weibull.label, scale * weibull.area, iowa.label, scale * iowa.area))
    return _with_winners(pd.DataFrame(rows, columns=_COLUMNS))


def paper_area_table() -> pd.DataFrame:
    """The winners are worked out again, since the paper misprints that of row 11."""
    printed = pd.read_csv(ASSETS / "tables" / "oh-test-areas.csv", dtype={"test": str, "weibull_curve": str})
    printed = printed.rename(columns={"test": "account"}).assign(weibull_curve=lambda rows: "W" + rows["weibull_curve"])
    return _with_winners(printed[_COLUMNS])


def _with_winners(areas: pd.DataFrame) -> pd.DataFrame:
    gap = (areas["weibull_area"] - areas["iowa_area"]).to_numpy(float)
    return areas.assign(winner=np.select([gap > 0, gap < 0], ["Iowa", "Weibull"], "tie"))


def tally(areas: pd.DataFrame) -> pd.DataFrame:
    """Winners by the modal family of each account's best Iowa curve."""
    family = areas["iowa_curve"].map(lambda label: "Square" if label == "SQ" else _FAMILIES.get(label[0], "Other"))
    return pd.crosstab(family.rename("Modal family"), areas["winner"].rename(None)).reset_index()


def paired_tests(differences: Floats) -> list[PairedTest]:
    """Sign, Wilcoxon and t tests of Weibull area - Iowa area, with exact one-sided p-values. Needs two that differ."""
    from scipy import stats  # slow to import, and needed only here

    unequal = differences[differences != 0]
    if len(np.unique(unequal)) < 2:
        return []
    size, wins = len(unequal), int((unequal > 0).sum())
    positive_ranks = stats.rankdata(np.abs(unequal))[unequal > 0].sum()
    rank_z = (positive_ranks - size * (size + 1) / 4) / np.sqrt(size * (size + 1) * (2 * size + 1) / 24)
    sides = ("greater", "less")
    t_tests = [stats.ttest_1samp(differences, 0, alternative=side) for side in sides]
    return [
        PairedTest(
            "Sign",
            (2 * wins - size) / size**0.5,
            *(stats.binomtest(wins, size, alternative=side).pvalue for side in sides),
        ),
        PairedTest(
            "Wilcoxon", rank_z, *(stats.wilcoxon(unequal, alternative=side, method="exact").pvalue for side in sides)
        ),
        PairedTest("Paired t", t_tests[0].statistic, *(test.pvalue for test in t_tests)),
    ]
