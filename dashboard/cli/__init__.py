"""The `spanlife` command."""
