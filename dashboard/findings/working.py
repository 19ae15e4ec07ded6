"""A calculation as a checker follows it: a step to a row, with its value and how that comes about."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from spanlife.dashboard.findings.blocks import Sheet

TITLE = "Calculation sheet"


class Step(NamedTuple):
    label: str
    value: float
    unit: str = ""
    how: str = ""
    name: str = ""
    """What formulas call it."""
    formula: str = ""
    """For the workbook, as `Sheet.formulas` has it."""


def steps_sheet(title: str, steps: Sequence[Step], caption: str = "") -> Sheet:
    frame = pd.DataFrame([step[:4] for step in steps], columns=["Step", "Value", "Unit", "How"])
    return Sheet(
        title,
        frame.astype({"Value": float}),
        caption,
        {"Value": "%.6g"},
        in_full=True,
        formulas={(row, "Value"): step.formula for row, step in enumerate(steps) if step.formula},
        names={step.name: (row, "Value") for row, step in enumerate(steps) if step.name},
    )
