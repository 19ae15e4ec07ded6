"""Lifetimes, survival curves and their fits. It knows nothing of ledgers."""
