"""What was read, used and set aside."""

from collections.abc import Sequence

import pandas as pd

from spanlife.core.common import plural
from spanlife.core.reading.tables.row_log import Reading
from spanlife.core.reading.tables.vocabulary import role_label
from spanlife.core.remarks import Skipped
from spanlife.dashboard.findings.blocks import Block, Sheet

TITLE = "Data check"


def row_blocks(used: int, skipped: Sequence[Skipped]) -> list[Block]:
    blocks: list[Block] = [f"{plural(used + len(skipped), 'row')} read: {used:,} used, {len(skipped):,} set aside."]
    if skipped:
        rows = listed_rows(skipped, "Cause")
        causes = rows["Cause"].value_counts().rename("Rows").reset_index()
        blocks += [Sheet("Causes", causes), Sheet("Rows set aside", rows, "Rows are numbered as in your spreadsheet.")]
    return blocks


def listed_rows(entries: Sequence[Skipped], heading: str) -> pd.DataFrame:
    rows = [(entry.place, entry.row, str(entry.cause), entry.value) for entry in entries]
    frame = pd.DataFrame(rows, columns=["In", "Row", heading, "Cell"])
    return frame if any(entry.place for entry in entries) else frame.drop(columns="In")


def columns_used(readings: Sequence[Reading]) -> Sheet:
    rows = [
        (
            " / ".join(filter(None, (reading.file, used.sheet))),
            role_label(used.role),
            used.column,
            used.unit or "",
            ", ".join(used.values),
        )
        for reading in readings
        for used in reading.columns
    ]
    frame = pd.DataFrame(rows, columns=["File", "Read as", "Column", "Unit", "Such as"])
    return Sheet("Columns used", frame if frame["Unit"].any() else frame.drop(columns="Unit"))
