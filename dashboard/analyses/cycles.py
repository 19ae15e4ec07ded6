"""The rainflow count of a history, in its own unit."""

from dataclasses import dataclass

from spanlife.core.fatigue.counting import Spectrum, rainflow
from spanlife.core.fatigue.loading.history import History, read_history
from spanlife.dashboard.workbench import Workbench


@dataclass(frozen=True)
class Outcome:
    history: History
    cycles: Spectrum


def run(bench: Workbench) -> Outcome:
    history = read_history(bench.table("history"))
    return Outcome(history, rainflow(history.values).merged())
