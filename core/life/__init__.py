"""Service life from records of standing and removed assets."""
