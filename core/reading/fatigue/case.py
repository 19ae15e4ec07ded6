"""Reads the files that a fatigue case names, and weighs each guess by the life that its other reading gives."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from spanlife.core.common import Progress, no_progress, three_figures
from spanlife.core.fatigue.assessment import Assessment, assess
from spanlife.core.fatigue.case import SECTION, FatigueCase, LineSpec, SimulationSpec, Traffic
from spanlife.core.fatigue.cautions import LONGEST_LIFE, caveats, check_plausibility, idle_keys
from spanlife.core.fatigue.loading.daily import Loading, traffic_loading
from spanlife.core.fatigue.loading.fleet import described_fleet
from spanlife.core.fatigue.loading.influence import beam_line
from spanlife.core.reading.fatigue.influence import LINE_ROLES, line_columns, read_line
from spanlife.core.reading.fatigue.measured import measured_loadings
from spanlife.core.reading.fatigue.record import RecordOptions, read_record
from spanlife.core.reading.fatigue.truck_records import read_trucks, truck_columns
from spanlife.core.reading.tables.joining import one_table
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import Answer, Change, changed, no_effect, weigh

Files = Mapping[str, Iterable[Table]]
"""The tables of each file that the case names. Each can be walked more than once."""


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


def assess_files(
    case: FatigueCase, files: Files, counts: Counts | None = None, progress: Progress = no_progress
) -> Assessment:
    counts = counts or Counts()
    counts.start()

    def under(changes: Sequence[Change]) -> Assessment:
        of_files = tuple(change for change in changes if change.section != SECTION)
        tables = {slot: _Changed(own, of_files) for slot, own in files.items()}
        own = changed(case, SECTION, changes)
        return assess(own, _loadings(own, tables, counts, progress))

    def answer(changes: Sequence[Change]) -> Answer:
        years = min(under(changes).result.rainflow.years, 1e6)
        said = f"over {LONGEST_LIFE:,}" if years > LONGEST_LIFE else three_figures(years)
        return Answer(years, "an unlimited life" if years == 1e6 else f"a life of {said} years")

    found = under(())
    result = found.result
    remarks = [
        *check_plausibility(case, result),
        *idle_keys(case, result),
        *(no_effect(case.simulation, "the stress is measured", "seed") if case.history else ()),
        *result.loading.warnings,
        *caveats(case, result, bool(found.aashto)),
    ]
    return replace(found, warnings=weigh(remarks, answer))


def _loadings(case: FatigueCase, files: Files, counts: Counts, progress: Progress) -> dict[str, Loading]:
    if case.history:
        options = RecordOptions(**case.history.model_dump(include=set(RecordOptions.model_fields)))
        return measured_loadings(case.history, counts.of(read_record, progress, files["history"], options))
    tables = files.get("influence-line", ()), files.get("trucks", ())
    return {"": counts.of(_under_traffic, progress, case.influence_line, case.traffic, case.simulation, *tables)}


def _under_traffic(
    spec: LineSpec,
    traffic: Traffic,
    simulation: SimulationSpec,
    line_files: Iterable[Table],
    truck_files: Iterable[Table],
    progress: Progress,
) -> Loading:
    lines, trucks = list(line_files), list(truck_files)
    line = read_line(one_table(lines, line_columns, *LINE_ROLES), spec.section_modulus) if lines else beam_line(spec)
    fleet = read_trucks(one_table(trucks, truck_columns), traffic) if trucks else described_fleet(traffic)
    return traffic_loading(line, fleet, traffic, simulation, progress)
