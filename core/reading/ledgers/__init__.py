"""From a table to lifetimes: columns, statuses, windows and editions."""

SECTION = "ledger"
"""Where a study keeps its `RecordSettings`."""
