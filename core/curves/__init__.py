"""Survivor curves for plant accounts, through to depreciation."""
