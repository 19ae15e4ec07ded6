"""`spanlife cycles`: the rainflow count of a history, in its own unit."""

from spanlife.core.common import plural
from spanlife.core.reading.fatigue.measured import unit_of
from spanlife.core.reading.fatigue.record import Gauge, Record, RecordOptions, read_record
from spanlife.core.remarks import Doubt, Note
from spanlife.dashboard.analyses.fatigue.analysis import record_files
from spanlife.dashboard.commands.files import FILES, READING, put_table
from spanlife.dashboard.commands.flags import Given, flags_of
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.findings.blocks import Findings, KeyFigure
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench

_LISTED, _MOST_RANGES = 10, 5_000_000


FLAGS = [*flags_of(RecordOptions, "cycles"), *READING]


def fill(study: Study, given: Given) -> None:
    put_table(study, "history", given[FILES], one_by_one=True)
    if len(given[FILES]) == 1:
        study.settings["cycles"]["most_ranges"] = _MOST_RANGES


def _count(bench: Workbench) -> tuple[Record, list[Gauge], list[str]]:
    """The gauge with the largest range comes first."""
    record = read_record(record_files(bench), bench.study.options("cycles", RecordOptions))
    gauges = sorted(record.gauges, key=lambda gauge: -gauge.counted.exceeded_by(0))
    # With no case to edit, a doubt's choices do not apply here.
    said: list[str] = [
        Doubt(text, text.topic) if isinstance(text, Doubt) and text.topic in ("spikes", "histogram") else text
        for text in record.warnings
    ]
    if len(gauges) > 1:
        said.append(Note(f"Of {len(gauges)} gauges, {gauges[0].channel.name!r} has the largest range, and leads."))
    if record.gaps:
        said.append(f"The signal is joined across {plural(len(record.gaps), 'gap')} in time.")
    return record, gauges, said


def _unit(gauge: Gauge) -> str | None:
    return unit_of(gauge)[0].name if gauge.channel.unit or gauge.channel.measures == "strain" else None


def as_json(bench: Workbench) -> Json:
    def counted(gauge: Gauge) -> Json:
        return {
            "cycles": rows(range=gauge.counted.ranges.tolist(), count=gauge.counted.counts.tolist()),
            "unit": _unit(gauge),
        }

    record, gauges, said = _count(bench)
    each = [
        {"name": gauge.channel.name, **(counted(gauge) if len(gauges) > 1 else {"unit": _unit(gauge)})}
        for gauge in gauges
    ]
    return counted(gauges[0]) | {"gauges": each} | remarks(said, record.skipped)


def summary(bench: Workbench) -> list[Findings]:
    _, gauges, said = _count(bench)
    answers = []
    for gauge in gauges:
        cycles, name = gauge.counted, f"{gauge.channel.name}: " * (len(gauges) > 1)
        largest = list(zip(cycles.ranges, cycles.counts, strict=True))[: -_LISTED - 1 : -1]
        counted = f"{cycles.total:,.10g} cycles. The largest ranges, in {_unit(gauge) or 'the unit of the file'}:"
        figures = [KeyFigure(f"{size:.6g}", f"{count:,.10g}") for size, count in largest]
        headline = name + (counted if largest else "The signal is flat: it has no cycles.")
        answers.append(Findings(headline, figures, said, list, [], "", None))
    return answers
