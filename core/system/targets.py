"""When a target is reached, and how late a repair can be and still keep it."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from spanlife.core.common import Z_95, Estimate, Progress, no_progress
from spanlife.core.system.case import Repair, SystemCase
from spanlife.core.system.curve import Basis, Curve
from spanlife.core.system.estimate import Accuracy, Reliability, estimate_reliability

_CLOSE_YEARS, _SCANNED_YEARS = 7, 7
_CLOSER = 3  # a close call is sampled again, with an error this many times smaller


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
    close = estimate_reliability(closely, accuracy, progress)
    curve = close.curve(basis)
    # The sampling error here can be as small as that of the time steps, so the range allows for both.
    found = curve._replace(error=curve.error + close.grid_error * curve.probability).year_reaching(probability)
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

    A repair can also be too early, since decay starts again. So the years are scanned from the deadline backwards.
    If none keeps the target, those that do can only lie beside the best, so the gaps there are halved until they close.
    The step after the latest year that keeps it is then halved in turn.
    """
    tried: dict[float, float] = {}

    def highest(year: int, accuracy: Accuracy) -> tuple[float, float]:
        moved = case.with_plan(repair.model_copy(update={"year": float(year)}), *case.planned[1:])
        # The yearly probability peaks just before each repair, and at the end.
        peaks = {each.year for each in moved.planned if case.survived < each.year < horizon} | {horizon}
        done = len(tried) / (len(tried) + 4)
        asked = moved.model_copy(update={"years": tuple(sorted(peaks))})
        curve = estimate_reliability(asked, accuracy, lambda _: progress(done)).curve(basis)
        if not len(curve.times):  # with no yearly figure, the target cannot be said to be kept
            return 1.0, 0.0
        top = int(np.argmax(curve.probability))
        return float(curve.probability[top]), float(curve.error[top])

    @cache
    def keeps(year: int) -> bool:
        tried[year], error = highest(year, accuracy)
        if abs(tried[year] - probability) < Z_95 * error:  # too close to call
            tried[year], _ = highest(year, accuracy.model_copy(update={"cov": accuracy.cov / _CLOSER}))
        return tried[year] <= probability

    def best() -> int:
        return int(min(tried, key=tried.__getitem__))

    def after(year: int) -> int:
        return int(min((each for each in tried if each > year), default=last + 1))

    horizon, earliest = max(case.years), max(int(np.ceil(case.now)), 1)
    last = max(int(min(deadline, horizon - 1e-9)), earliest)
    any(map(keeps, np.linspace(last, earliest, _SCANNED_YEARS).round().astype(int).tolist()))
    while not keeps(year := best()):
        before = int(max((each for each in tried if each < year), default=earliest - 1))
        further = max(after(year), before, key=lambda each: abs(each - year))
        if abs(further - year) == 1:
            break
        keeps((year + further) // 2)
    while keeps(year) and after(year) - year > 1:
        middle = (year + after(year)) // 2
        year = middle if keeps(middle) else year
    return LatestRepair(repair.model_copy(update={"year": float(year)}), keeps(year), dict(sorted(tried.items())))
