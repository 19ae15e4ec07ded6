"""The tab that lists what was read from a ledger."""

import pandas as pd

from spanlife.core.ledgers.editions import DerivedLedger
from spanlife.core.ledgers.kinds import ROLES
from spanlife.core.ledgers.records import Records
from spanlife.dashboard.findings.blocks import Block, Section, Sheet
from spanlife.dashboard.findings.data_check import TITLE, row_blocks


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
