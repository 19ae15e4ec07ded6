"""Fatigue tests, and the S-N curves that they give."""
