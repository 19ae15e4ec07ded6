"""The dashboard, the command line and the report. Private: use the `spanlife` command."""
