"""From a table to each asset's grades over time."""
