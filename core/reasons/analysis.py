"""The analysis of removal reasons. A removal with two reasons counts once under each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from spanlife.core.common import Bools, Floats, plural
from spanlife.core.life.cautions import FEW_REMOVALS, curve_cautions
from spanlife.core.life.data import LifeData
from spanlife.core.life.distributions import Weibull
from spanlife.core.life.fitting import Fit, fit_weibull
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.observed import ObservedCurve, observe
from spanlife.core.reasons.information import Information
from spanlife.core.remarks import Note


@dataclass(frozen=True, eq=False)
class Reason:
    """One reason, or a set of them."""

    name: str
    lifetimes: Lifetimes
    rows: Bools

    @cached_property
    def removals(self) -> Lifetimes:
        return self.lifetimes.select(self.rows)

    @property
    def count(self) -> float:
        return self.removals.assets

    @property
    def mean_age(self) -> float:
        return float(np.average(self.removals.age, weights=self.removals.count))

    @cached_property
    def weibull(self) -> Fit[Weibull] | None:
        """The life that assets would reach if only this applied, given that reasons act independently."""
        return fit_weibull(self.lifetimes.counting_only(self.rows))

    def incidence(self, overall: ObservedCurve) -> Floats:
        """Aalen-Johansen: the share of assets removed for this reason by each age, while the other reasons also act."""
        demolished = observe(self.removals, overall.age).demolished
        return np.cumsum(np.append(1, overall.kaplan_meier[:-1]) * demolished / np.maximum(overall.at_risk, 1e-300))


@dataclass(frozen=True, eq=False)
class ReasonsResult:
    data: LifeData
    reasons: tuple[Reason, ...]
    groups: tuple[Reason, ...]
    """A reason that fits no group stands as one of its own."""
    grouping: dict[str, str]

    @cached_property
    def observed(self) -> ObservedCurve:
        return observe(self.data.lifetimes)

    @cached_property
    def all_removals(self) -> Reason:
        return Reason("All reasons", self.data.lifetimes, self.data.lifetimes.is_removed)

    @cached_property
    def with_a_reason(self) -> Reason:
        return either(self.reasons)

    @property
    def warnings(self) -> list[str]:
        notes = []
        if silent := self.all_removals.count - self.with_a_reason.count:
            notes.append(
                f"No reason is given for {plural(silent, 'removal')}, so each reason's own life comes out too long."
            )
        if loose := [name for name, group in self.grouping.items() if not group]:
            notes.append(
                Note(
                    f"In no group, and so shown on their own: {', '.join(loose[:8])}{', …' if len(loose) > 8 else ''}."
                )
            )
        if rare := [reason.name for reason in self.groups if reason.count < FEW_REMOVALS]:
            notes.append(f"Under {FEW_REMOVALS} removals, too few to mean much: {', '.join(rare[:8])}.")
        return [*notes, *curve_cautions(self.observed, with_iizukas=False)]


def either(reasons: Sequence[Reason], name: str | None = None) -> Reason:
    rows = np.logical_or.reduce([reason.rows for reason in reasons])
    return Reason(name or " or ".join(reason.name for reason in reasons), reasons[0].lifetimes, rows)


def analyse_reasons(data: LifeData, ended_for: Mapping[str, Bools], grouping: Mapping[str, str]) -> ReasonsResult:
    """`ended_for` marks the lifetimes that ended for each reason. `grouping` gives each reason's group, or ""."""
    reasons = tuple(Reason(name, data.lifetimes, rows) for name, rows in ended_for.items())
    assigned = {reason.name: grouping.get(reason.name, "") for reason in reasons}
    members: dict[str, list[Reason]] = {}
    for reason in reasons:
        members.setdefault(assigned[reason.name] or reason.name, []).append(reason)
    groups = sorted((either(parts, name) for name, parts in members.items()), key=lambda group: -group.count)
    return ReasonsResult(data, reasons, tuple(groups), assigned)


def overlaps(reasons: Sequence[Reason]) -> pd.Series:
    """Removals by the combination of reasons that they had, the commonest first."""
    explained = either(reasons)
    patterns, index = np.unique([reason.rows[explained.rows] for reason in reasons], axis=1, return_inverse=True)
    names = [
        " + ".join(reason.name for reason, has in zip(reasons, pattern, strict=True) if has) for pattern in patterns.T
    ]
    return pd.Series(np.bincount(index.ravel(), explained.removals.count), names).sort_values(ascending=False)


def usual_age_limits(removals: Lifetimes) -> list[float]:
    """The quartiles of age at removal, to two digits."""
    quartiles = np.quantile(removals.age, [0.25, 0.5, 0.75], weights=removals.count, method="inverted_cdf")
    return sorted({float(f"{age:.2g}") for age in quartiles})


def information(reasons: Sequence[Reason], limits: Sequence[float]) -> Information:
    """`limits` are the ages at which a new class starts."""
    edges = sorted(set(limits))
    names = [
        f"under {edges[0]:,g}",
        *(f"{low:,g} to under {high:,g}" for low, high in pairwise(edges)),
        f"{edges[-1]:,g} or more",
    ]
    rows = [
        np.bincount(np.searchsorted(edges, each.removals.age, "right"), each.removals.count, len(names))
        for each in reasons
    ]
    return Information(pd.DataFrame(rows, [reason.name for reason in reasons], names))
