"""`spanlife cycles`: the rainflow count of a history, in its own unit."""

from argparse import ArgumentParser, Namespace
from dataclasses import dataclass

from spanlife.core.fatigue.counting import Spectrum, rainflow
from spanlife.core.fatigue.loading.history import History, history_columns, read_history
from spanlife.core.tables.joining import one_table
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.commands.options import add_table_options, put_table
from spanlife.dashboard.findings.blocks import Findings, KeyFigure
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench

_LISTED = 10


@dataclass(frozen=True)
class Outcome:
    history: History
    cycles: Spectrum


def run(bench: Workbench) -> Outcome:
    history = read_history(one_table(bench.tables("history"), history_columns))
    return Outcome(history, rainflow(history.values).merged())


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="+", metavar="FILE")
    add_table_options(parser)


def fill(study: Study, arguments: Namespace) -> None:
    put_table(study, "history", arguments.file, arguments)


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)
    counted = rows(range=outcome.cycles.ranges.tolist(), count=outcome.cycles.counts.tolist())
    return {"cycles": counted, "unit": outcome.history.unit} | remarks(
        outcome.history.warnings, outcome.history.skipped
    )


def summary(bench: Workbench) -> list[Findings]:
    outcome = run(bench)
    cycles, unit = outcome.cycles, outcome.history.unit or "the file's unit"
    largest = list(zip(cycles.ranges, cycles.counts, strict=True))[: -_LISTED - 1 : -1]
    headline = (
        f"{cycles.total:,.10g} cycles. The largest ranges, in {unit}:"
        if largest
        else "The signal is flat: it has no cycles."
    )
    figures = [KeyFigure(f"{size:.6g}", f"{count:,.10g}") for size, count in largest]
    return [Findings(headline, figures, outcome.history.warnings, list, [], "", None)]
