"""The survival analysis of a ledger, whole and by group."""
