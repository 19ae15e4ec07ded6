"""Which assets to treat in which year, for a budget."""
