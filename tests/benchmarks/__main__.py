"""Runs the benchmarks named on the command line, or all. Needs the `test` and `peers` extras, and Chromium."""

import importlib
import sys
from pathlib import Path

sys.path[0] = str(Path(__file__).parents[1])
GROUPS = (
    "fits",
    "risk",
    "condition",
    "programme",
    "inventory",
    "workbook",
    "memory",
    "plans",
    "traffic",
    "logger",
    "reliability",
    "launch",
    "load",
)

if __name__ == "__main__":
    for group in sys.argv[1:] or GROUPS:
        print(f"\n== {group}", flush=True)
        importlib.import_module(f"benchmarks.{group}").run()
