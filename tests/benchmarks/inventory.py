"""A simulated inventory the size of the whole US one, from file to fitted curve. Each run has its own process."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from benchmarks.measure import compare
from support.data import windowed_ledger

FRAME = """
import json, pathlib, re, sys, time
{imports}
start = time.perf_counter()
{work}
seconds = time.perf_counter() - start
peak = int(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1]) / 1e3
print(json.dumps([seconds, peak, int(rows), int(removed)]))
"""
OURS = FRAME.format(
    imports="from spanlife.core.life.fitting import fit_weibull\n"
    "from spanlife.core.reading.ledgers.kinds import read_records\n"
    "from spanlife.core.reading.tables.reader import read_table",
    work="data = read_records(read_table(pathlib.Path(sys.argv[1]).read_bytes())).lifetimes\n"
    "assert abs(fit_weibull(data).curve.shape - 2.5) < 0.1\nrows, removed = data.assets, data.removed",
)
PANDAS = FRAME.format(
    imports="import pandas",
    work="frame = pandas.read_csv(sys.argv[1])\nrows, removed = len(frame), frame['removed'].count()",
)


def write_inventory(path, rows):
    rng = np.random.default_rng(0)
    built, removed = (column[:rows] for column in windowed_ledger(rng, 3 * rows))
    makers = [
        lambda: str(rng.integers(10)),
        lambda: f"{rng.uniform(0, 99):.1f}",
        lambda: "N",
        lambda: "",
        lambda: str(rng.integers(10**4)),
    ]
    rests = [
        ",".join([f"COUNTY ROUTE {rng.integers(999):<11}"] * 3 + [makers[n % 5]() for n in range(124)])
        for _ in range(5000)
    ]
    with path.open("w") as file:
        file.write(",".join(["id", "built", "removed", *(f"item_{n}" for n in range(127))]) + "\n")
        for n, (start, end) in enumerate(zip(built, removed, strict=True)):
            file.write(f"{n:015},{start},{'' if np.isnan(end) else int(end)},{rests[n % 5000]}\n")


def measured(path, *scripts):
    """Each script's run of median time, among three that are made in turn with the others."""
    turns = [
        [json.loads(subprocess.check_output([sys.executable, "-c", script, path])) for script in scripts]
        for _ in range(3)
    ]
    return [sorted(runs)[1] for runs in zip(*turns, strict=True)]


def run():
    with tempfile.TemporaryDirectory() as folder:
        path, results = Path(folder) / "inventory.csv", []
        for rows in (62_000, 620_000):
            write_inventory(path, rows)
            results.append(measured(path, OURS, PANDAS))
        small, small_peak, *_ = results[0][0]
        (seconds, peak, *counts), (theirs, their_peak, *their_counts) = results[1]
        size = path.stat().st_size / 1e6
    assert counts == their_counts
    compare(f"620,000 x 130, {size:.0f} MB, to a fitted curve", seconds, {"pandas.read_csv": theirs}, 2)
    print(
        f"Peak memory of the process: {peak / size:.1f} times the file (target under 4); pandas {their_peak / size:.1f}"
    )
    print(f"From a tenth of the size: time x{seconds / small:.1f}, memory x{peak / small_peak:.1f}")
