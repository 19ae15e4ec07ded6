"""What was read, used and set aside."""

from collections.abc import Sequence

import pandas as pd

from spanlife.core.common import plural
from spanlife.core.tables.table import Skipped
from spanlife.dashboard.findings.blocks import Block, Sheet

TITLE = "Data check"


def row_blocks(used: int, skipped: Sequence[Skipped]) -> list[Block]:
    blocks: list[Block] = [f"{plural(used + len(skipped), 'row')} read: {used:,} used, {len(skipped):,} set aside."]
    if skipped:
        rows = pd.DataFrame(skipped, columns=["Row", "Cause", "Cell"])
        causes = rows["Cause"].value_counts().rename("Rows").reset_index()
        blocks += [Sheet("Causes", causes), Sheet("Rows set aside", rows, "Rows are numbered as in your spreadsheet.")]
    return blocks
