"""From a table to plant accounts, depreciation terms or survivor curves."""
