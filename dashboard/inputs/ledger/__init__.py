"""The asset ledger."""
