"""When a target is reached, and how late a repair can be and still keep it."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from spanlife.core.common import Estimate, Progress, no_progress
from spanlife.core.system.case import Repair, SystemCase
from spanlife.core.system.curve import Basis, Curve
from spanlife.core.system.estimate import Accuracy, Reliability, estimate_reliability

_CLOSE_YEARS, _SCANNED_YEARS = 7, 7


def target_year(
    result: Reliability, basis: Basis, probability: float, accuracy: Accuracy, progress: Progress = no_progress
) -> Estimate:
    """The result's own times are far apart, so the stretch where it crosses is sampled again, closely."""
    case, curve = result.structure.case, result.curve(basis)
    rough = curve.year_reaching(probability)
    if not np.isfinite(rough.value) or rough.value <= curve.times[0]:
        return rough
    wide = Curve(curve.times, curve.probability, 2 * curve.error).year_reaching(probability)
    first = curve.times[max(int(np.searchsorted(curve.times, wide.low)) - 1, 0)]
    last = curve.times[min(int(np.searchsorted(curve.times, max(wide.high, case.now))), len(curve.times) - 1)]
    years = np.linspace(first, max(last, case.now), _CLOSE_YEARS)
    closely = case.model_copy(update={"years": tuple(years[years > case.survived].tolist())})
    found = estimate_reliability(closely, accuracy, progress).curve(basis).year_reaching(probability)
    return found if np.isfinite(found.value) else rough


@dataclass(frozen=True, eq=False)
class LatestRepair:
    repair: Repair
    """What is repaired and how. Its year is the latest that keeps the target, or else the best that was tried."""
    keeps_target: bool
    tried: dict[float, float]
    """The highest probability in the period, for each year of repair that was tried."""


def repair_to_time(case: SystemCase) -> Repair | None:
    """The first planned repair; or, with none, a repair of every member that decays."""
    decaying = tuple(number for number, member in enumerate(case.each_member, start=1) if member.decays)
    return case.planned[0] if case.planned else Repair(year=1, members=decaying) if decaying else None


def latest_repair(
    case: SystemCase,
    repair: Repair,
    basis: Basis,
    probability: float,
    deadline: float,
    accuracy: Accuracy,
    progress: Progress = no_progress,
) -> LatestRepair:
    """In whole years, with any further repairs staying as planned. `deadline` is when doing nothing reaches the target.

    A repair can also be too early, since decay starts again. So the years are scanned from the deadline backwards,
    and the step where the target is first kept is then halved.
    """
    tried: dict[float, float] = {}

    @cache
    def keeps(year: int) -> bool:
        moved = case.with_plan(repair.model_copy(update={"year": float(year)}), *case.planned[1:])
        done = len(tried) / (len(tried) + 4)
        result = estimate_reliability(
            moved.model_copy(update={"years": (float(year), max(case.years))}), accuracy, lambda _: progress(done)
        )
        tried[year] = float(result.curve(basis).probability.max())
        return tried[year] <= probability

    earliest = max(int(np.ceil(case.now)), 1)
    late = max(int(min(deadline, max(case.years) - 1e-9)), earliest) + 1
    for year in np.unique(np.linspace(earliest, late - 1, _SCANNED_YEARS).round().astype(int))[::-1].tolist():
        if keeps(year):
            while late - year > 1:
                middle = (year + late) // 2
                year, late = (middle, late) if keeps(middle) else (year, middle)
            return LatestRepair(repair.model_copy(update={"year": float(year)}), True, dict(sorted(tried.items())))
        late = year
    return LatestRepair(
        repair.model_copy(update={"year": float(min(tried, key=tried.__getitem__))}), False, dict(sorted(tried.items()))
    )
