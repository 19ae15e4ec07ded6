"""A survival curve that the user names, and the user's own table of curves."""
