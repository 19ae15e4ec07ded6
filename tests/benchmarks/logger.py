"""A simulated day at 100 Hz on eight gauges, and ten files as one record. Each run has its own process."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

DAY = 8_640_000


def write_record(path, rows):
    rng = np.random.default_rng(0)
    passing = np.repeat(rng.random(rows // 200) < 0.05, 200) * np.tile(np.hanning(200), rows // 200)
    gauges = {f"G{n} (microstrain)": (passing * 40 * n + rng.normal(0, 1, rows)).round(2) for n in range(1, 9)}
    pyarrow.csv.write_csv(pa.table({"Time (s)": np.arange(rows) / 100} | gauges), path)


def measured(case, files):
    start = time.perf_counter()
    command = [Path(sys.executable).with_name("spanlife"), "fatigue", case, *files, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        life = json.loads(process.stdout.read())["life_years"]["rainflow"]
        usage = os.wait4(process.pid, 0)[2]
    return time.perf_counter() - start, usage.ru_maxrss / 1e3, life


def parsing_alone(path):
    script = "import sys, time, pyarrow.csv\nstart = time.perf_counter()\npyarrow.csv.read_csv(sys.argv[1])\n"
    script += "print(time.perf_counter() - start)"
    return float(subprocess.run([sys.executable, "-c", script, path], capture_output=True, check=True).stdout)


def run():
    with tempfile.TemporaryDirectory() as folder:
        case, record = Path(folder) / "case.toml", Path(folder) / "day.csv"
        case.write_text('[history]\nfile = "day.csv"\n[curve]\ncategory = "EN1993-71"\n')
        write_record(record, DAY)
        turns = [(measured(case, [record])[0], parsing_alone(record)) for _ in range(3)]
        ours, theirs = np.median(turns, axis=0)
        print(f"A day: {ours:.1f} s, {ours / theirs:.1f} times pyarrow's parsing alone, {theirs:.1f} s (target 2)")
        for days in (1, 10):
            seconds, peak, life = measured(case, [record] * days)
            size = record.stat().st_size / 1e6
            print(
                f"{days} x {size:.0f} MB, 8 gauges: {seconds:.0f} s, peak {peak:,.0f} MB, life {life:.4g} years",
                flush=True,
            )
