"""The study's Iowa curves: ours, with any that the user uploaded."""

from spanlife.core.life.choice import CurveChoice, standing_cautions
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life.iowa import CurveSet, iowa_curves
from spanlife.core.reading.plant.curve_table import with_curve_table
from spanlife.core.remarks import Note
from spanlife.dashboard.inputs.ledger import grades
from spanlife.dashboard.inputs.ledger.grade_remarks import on_the_time_to_poor
from spanlife.dashboard.study.workbench import Workbench

SLOT = "curve-table"


def curve_set(bench: Workbench) -> tuple[CurveSet, tuple[str, ...]]:
    """The curves, and warnings about the uploaded table."""
    if SLOT not in bench.study.uploads:
        return iowa_curves(), ()
    return bench.call("curve set", with_curve_table, bench.table(SLOT))


def chosen_curve(bench: Workbench, page: str, choice: CurveChoice) -> SurvivalCurve | None:
    if choice.kind == "condition":
        return grades.time_to_poor(bench)
    curves = curve_set(bench)[0] if choice.kind == "iowa" else None
    return bench.call(f"curve:{page}", CurveChoice.build, choice, curves)


def on_the_curve(bench: Workbench, page: str, choice: CurveChoice, curve: SurvivalCurve | None) -> list[str]:
    """The remarks that go wherever a chosen curve does."""
    is_idle = SLOT in bench.study.uploads and choice.kind != "iowa"
    idle: list[str] = [Note("The table of curves has no effect, since no Iowa curve is chosen.")] * is_idle
    if curve is None:
        return idle
    if choice.kind == "iowa" and "iowa" not in choice.model_fields_set:
        idle.append(
            f"Lives are spread about their average as on the Iowa curve {choice.iowa}, which is only a default."
        )
    from_grades = on_the_time_to_poor(bench) if choice.kind == "condition" else []
    return [*choice.placeholder_doubts(page), *from_grades, *standing_cautions(curve), *idle]
