"""Time-variant reliability of deteriorating systems."""
