"""The numerics. Only the names in `spanlife.core.api` are public."""
