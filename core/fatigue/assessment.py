"""A fatigue case, from its files to its lives, verdict and remarks."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from spanlife.core.common import Progress, no_progress, three_figures
from spanlife.core.fatigue.case import SECTION, FatigueCase
from spanlife.core.fatigue.cautions import against_the_world, caveats, idle_keys
from spanlife.core.fatigue.damage import FatigueResult
from spanlife.core.fatigue.loading.daily import Loading, traffic_loading
from spanlife.core.fatigue.reliability import FailureCurve, failure_curve
from spanlife.core.fatigue.verdict import AashtoCheck, Verdict, aashto_check, verdict
from spanlife.core.reading.fatigue.measured import measured_loadings, record_options
from spanlife.core.reading.fatigue.record import read_record
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import Answer, Change, changed, weigh

Files = Mapping[str, Iterable[Table]]
"""The tables of each file that the case names. Each can be walked more than once."""


@dataclass(frozen=True, eq=False)
class Assessment:
    case: FatigueCase
    gauges: dict[str, FatigueResult]
    """The shortest life first. Under traffic there is one, with no name."""
    warnings: tuple[str, ...] = ()

    @property
    def result(self) -> FatigueResult:
        return next(iter(self.gauges.values()))

    @cached_property
    def aashto(self) -> AashtoCheck | None:
        return aashto_check(self.case, self.result.loading.line)

    @property
    def verdict(self) -> Verdict | None:
        return verdict(self.result.rainflow, self.aashto)

    @cached_property
    def failure(self) -> FailureCurve | None:
        if (uncertainty := self.case.uncertainty) is None:
            return None
        curve = self.case.curve.model_copy(update={"partial_factor": 1.0})
        life = self.result.life(self.result.loading.rainflow, spec=curve)
        return failure_curve(life, uncertainty, curve.probability or 0.5)


class Counts:
    """Keeps the slow counts of the last run, so that a changed curve or unit does not repeat them."""

    def __init__(self) -> None:
        self._last: list[tuple[tuple[Any, ...], Any]] = []
        self._now: list[tuple[tuple[Any, ...], Any]] = []

    def start(self) -> None:
        self._last, self._now = self._now or self._last, []

    def of(self, count: Callable[..., Any], progress: Progress, *arguments: Any) -> Any:
        key = (count, *arguments)
        found = [result for known, result in (*self._now, *self._last) if known == key]
        self._now.append((key, found[0] if found else count(*arguments, progress)))
        return self._now[-1][1]


@dataclass(frozen=True)
class _Changed:
    tables: Iterable[Table]
    changes: tuple[Change, ...]

    def __iter__(self) -> Iterator[Table]:
        return (table.changed(self.changes) for table in self.tables)


def assess(
    case: FatigueCase, files: Files, counts: Counts | None = None, progress: Progress = no_progress
) -> Assessment:
    counts = counts or Counts()
    counts.start()

    def under(changes: Sequence[Change]) -> Assessment:
        of_files = tuple(change for change in changes if change.section != SECTION)
        tables = {slot: _Changed(own, of_files) for slot, own in files.items()}
        return _assess(changed(case, SECTION, changes), tables, counts, progress)

    def answer(changes: Sequence[Change]) -> Answer:
        years = min(under(changes).result.rainflow.years, 1e6)
        return Answer(years, "an unlimited life" if years == 1e6 else f"a life of {three_figures(years)} years")

    found = under(())
    result = found.result
    remarks = [
        *against_the_world(case, result),
        *idle_keys(case, result),
        *result.loading.warnings,
        *caveats(case, result, bool(found.aashto)),
    ]
    return replace(found, warnings=weigh(remarks, answer))


def _assess(case: FatigueCase, files: Files, counts: Counts, progress: Progress) -> Assessment:
    loadings: dict[str, Loading]
    if case.history:
        loadings = measured_loadings(
            case.history, counts.of(read_record, progress, files["history"], record_options(case.history))
        )
    else:
        inputs = (
            case.influence_line,
            case.traffic,
            case.simulation,
            files.get("influence-line", ()),
            files.get("trucks", ()),
        )
        loadings = {"": counts.of(traffic_loading, progress, *inputs)}
    results = {name: FatigueResult(loading, case.curve, case.service) for name, loading in loadings.items()}

    def rank(name: str) -> tuple[float, float]:
        life = results[name].rainflow
        return life.years, -life.spectrum.exceeded_by(0)

    return Assessment(case, {name: results[name] for name in sorted(results, key=rank)})
