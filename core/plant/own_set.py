"""A set of standard curves from the user's own accounts, made as Oh, Rhee and Kim made theirs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.cluster import hierarchy

from spanlife.core.common import Floats
from spanlife.core.life.composite import StandardCurve
from spanlife.core.plant.account_fit import AccountFit
from spanlife.core.plant.least_squares import fit_hartley, fit_spliced
from spanlife.core.plant.observed_table import Points

COMPLETE_BELOW = 0.2
_PERCENT_AGES = np.arange(401.0)
_MODAL_GROUPS = "LSRO"


@dataclass(frozen=True, eq=False)
class OwnCurve:
    curve: StandardCurve
    formula: str
    accounts: tuple[str, ...]


def _in_percent_of_life(fit: AccountFit) -> Floats:
    """The observed curve, continued by its Weibull, against percent of its own average life."""
    assert fit.points is not None
    assert fit.hartley is not None
    last, weibull = fit.points.age[-1], fit.hartley.curve
    tail = last * np.linspace(1, 5, 400)[1:]
    ages = np.concatenate([[0], fit.points.age, tail])
    surviving = np.concatenate(
        [[1], fit.points.surviving, fit.points.surviving[-1] * weibull.survival_from(last, tail)]
    )
    return StandardCurve.with_mean_100("", ages, surviving, "").survival(_PERCENT_AGES)


def own_set(fits: Sequence[AccountFit], size: int) -> list[OwnCurve]:
    """Cluster the accounts that fall below 20 % surviving (Ward's method), and fit a splice to each cluster's mean."""
    complete = [fit for fit in fits if fit.points and fit.hartley and fit.points.surviving[-1] < COMPLETE_BELOW]
    if len(complete) < 2:
        return []
    shapes = np.array([_in_percent_of_life(fit) for fit in complete])
    # The paper clusters within modal groups. Setting the groups far apart makes them the last to merge.
    apart = 100.0 * np.array([[fit.iowa[0].label.startswith(group) for group in _MODAL_GROUPS] for fit in complete])
    clusters = hierarchy.fcluster(hierarchy.linkage(np.hstack([shapes, apart]), "ward"), size, "maxclust")
    curves: list[OwnCurve] = []
    for cluster in np.unique(clusters):
        members = clusters == cluster
        mean = Points(_PERCENT_AGES[1:], shapes[members].mean(axis=0)[1:], np.ones(len(_PERCENT_AGES) - 1))
        if single := fit_hartley(mean):
            form = fit_spliced(mean, single.curve) or single.curve
            curve = StandardCurve.with_mean_100(
                f"C{len(curves) + 1}", _PERCENT_AGES, form.survival(_PERCENT_AGES), "made from your accounts"
            )
            curves.append(
                OwnCurve(
                    curve,
                    form.name,
                    tuple(fit.account.name for fit, member in zip(complete, members, strict=True) if member),
                )
            )
    return curves
