"""Fatigue: S-N-P curves from tests, and life under traffic. Stress is a range in MPa throughout."""
