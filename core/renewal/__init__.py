"""How many assets must be replaced each year, and at what cost."""
