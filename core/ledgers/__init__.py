"""From a table to lifetimes: columns, statuses, windows and editions."""
