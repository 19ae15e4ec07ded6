"""The cycles that a detail sees: influence lines, traffic and measured records."""
