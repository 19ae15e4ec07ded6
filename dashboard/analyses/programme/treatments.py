"""The study's treatments, from a file, from the page's table or from the example, on the grades of its stock."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from spanlife.core.common import InputError
from spanlife.core.programme.problem import Treatment, check_treatments
from spanlife.core.reading.inspections.read import InspectionRecords
from spanlife.core.reading.tables.table import label_key
from spanlife.core.reading.treatments import TreatmentTable, WrittenTreatment, read_treatments
from spanlife.core.remarks import Doubt
from spanlife.dashboard.analyses.programme.options import TREATMENTS, Options
from spanlife.dashboard.study.workbench import Workbench

# Invented: a square metre's cost, and the square metres of an asset that has no size.
_EXAMPLE_COSTS = {"preserve": 400.0, "rehabilitate": 1500.0, "replace": 3500.0}
_EXAMPLE_AREA = 500
_AREA_UNITS = {
    "square feet": re.compile(r"ft\W?[2²]|sq\W*f|square.?f|\bsf\b", re.IGNORECASE),
    "square metres": re.compile(r"(?<![a-z])m\W?[2²]|sq\W*m|square.?m|^deck area$", re.IGNORECASE),
}


class Treatments(NamedTuple):
    each: tuple[Treatment, ...]
    invented: tuple[str, ...]
    """The names of those that still have the example's cost."""
    remarks: tuple[str, ...]
    cost_header: str


def example_treatments(states: Sequence[str], has_size: bool) -> tuple[WrittenTreatment, ...]:
    best, above_poor, poor = states[0], states[max(len(states) - 2, 0)], states[-1]
    ends = {"preserve": (above_poor, best), "rehabilitate": (poor, above_poor), "replace": (poor, best)}
    names = ends if len(states) > 2 else ["replace"]
    area = 1 if has_size else _EXAMPLE_AREA
    return tuple(WrittenTreatment(name, *ends[name], area * _EXAMPLE_COSTS[name]) for name in names)


def written_treatments(bench: Workbench, options: Options, states: Sequence[str], has_size: bool) -> TreatmentTable:
    if TREATMENTS in bench.study.uploads:
        return bench.call("treatments file", read_treatments, bench.table(TREATMENTS))
    typed = tuple(WrittenTreatment(**each.model_dump()) for each in options.treatments)
    return TreatmentTable(typed or example_treatments(states, has_size))


def _state_of(grade: str, treatment: str, found: InspectionRecords, remarks: list[str]) -> int:
    states = {label_key(state): place for place, state in enumerate(found.states)}
    if (key := label_key(grade)) in states:
        return states[key]
    if key == "poor":
        return len(found.states) - 1
    written = {label_key(text): state for text, state in found.meanings.items() if state in found.states}
    if key not in written:
        raise InputError(
            f"The treatment {treatment!r} names the grade {grade!r}, which these inspections do not have. Their "
            f"grades: {', '.join(found.states)}."
        )
    remarks.append(f"The grade {grade!r} of a treatment is taken as all of {written[key]!r}, as in the inspections.")
    return found.states.index(written[key])


def _on_units(cost_header: str, size_header: str | None) -> list[str]:
    cost, size = (
        next((unit for unit, written in _AREA_UNITS.items() if written.search(header or "")), None)
        for header in (cost_header, size_header)
    )
    if not (cost and size) or cost == size:
        return []
    text = f"{cost_header!r} is by {cost}, but {size_header!r} is in {size}. Nothing is converted."
    return [Doubt(f"{text} Give the costs by {size}.", "cost-unit", slot=TREATMENTS)]


def on_the_scale(table: TreatmentTable, found: InspectionRecords, size_header: str | None) -> Treatments:
    remarks, treatments = [*table.remarks, *_on_units(table.cost_header, size_header)], []
    for row in table.rows:
        if not row.name.strip():
            raise InputError(f"The treatment from {row.source!r} to {row.target!r} needs a name.")
        source, target = (_state_of(grade, row.name, found, remarks) for grade in (row.source, row.target))
        treatments.append(Treatment(row.name, source, target, row.unit_cost))
    check_treatments(treatments, found.states)
    # A file's costs are its owner's word, even where they are those of the template.
    invented = [
        row.name
        for row in table.rows
        if not table.cost_header and row.unit_cost / _EXAMPLE_COSTS.get(row.name, -1) in (1, _EXAMPLE_AREA)
    ]
    return Treatments(tuple(treatments), tuple(invented), tuple(dict.fromkeys(remarks)), table.cost_header)
