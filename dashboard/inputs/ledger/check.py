"""The tab that lists what was read from a ledger."""

from spanlife.core.reading.ledgers.editions import DerivedLedger
from spanlife.core.reading.ledgers.records import Records
from spanlife.dashboard.findings.blocks import Block, Section, Sheet
from spanlife.dashboard.findings.data_check import TITLE, listed_rows, row_blocks


def ledger_check(records: Records, derived: DerivedLedger | None) -> Section:
    def blocks() -> list[Block]:
        found = row_blocks(records.rows_used, records.skipped)
        if records.flagged:
            flagged = listed_rows(records.flagged, "Note")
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
