"""What was read, used and set aside."""

from collections.abc import Sequence

import pandas as pd

from spanlife.core.common import plural
from spanlife.core.ledgers.editions import DerivedLedger
from spanlife.core.ledgers.kinds import ROLES
from spanlife.core.ledgers.records import Records
from spanlife.core.tables.table import Skipped
from spanlife.dashboard.views.findings import Block, Section, Sheet

TITLE = "Data check"


def row_blocks(used: int, skipped: Sequence[Skipped]) -> list[Block]:
    blocks: list[Block] = [f"{plural(used + len(skipped), 'row')} read: {used:,} used, {len(skipped):,} set aside."]
    if skipped:
        rows = pd.DataFrame(skipped, columns=["Row", "Cause", "Cell"])
        causes = rows["Cause"].value_counts().rename("Rows").reset_index()
        blocks += [Sheet("Causes", causes), Sheet("Rows set aside", rows, "Rows are numbered as in your spreadsheet.")]
    return blocks


def ledger_check(records: Records, derived: DerivedLedger | None) -> Section:
    def blocks() -> list[Block]:
        roles = [
            f"{role.label.lower()}: {records.columns[role]!r}"
            for role in ROLES[records.kind]
            if role in records.columns
        ]
        found = [f"Columns used – {'; '.join(roles)}.", *row_blocks(records.rows_used, records.skipped)]
        if records.check.flagged:
            flagged = pd.DataFrame(records.check.flagged, columns=["Row", "Note", "Cell"])[["Row", "Note"]]
            found.append(Sheet("Rows that look wrong but are used", flagged))
        if derived:
            changes = derived.changes.set_axis(
                ["Older edition", "Newer edition", "Vanished", "Replaced", "New"], axis=1
            )
            note = "A renumbered asset looks like one that vanished and one that is new. Check the vanished ids below."
            found += [
                Sheet("Changes between editions", changes, note),
                Sheet("Derived ledger", derived.frame, "It can be uploaded as a ledger."),
            ]
        return found

    return Section(TITLE, blocks)
