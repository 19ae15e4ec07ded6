"""Plant accounts: their survivor curves, through to depreciation."""
