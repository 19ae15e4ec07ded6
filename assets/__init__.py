"""Examples, templates and reference tables that ship with Spanlife."""

from pathlib import Path

ASSETS = Path(__file__).parent
