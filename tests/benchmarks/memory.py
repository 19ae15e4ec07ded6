"""Small files that unpack to much: what the reader expects each to take, what it takes, and its refusal under a cap."""

import io
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.file import save_study

SCRIPT = """
import json, pathlib, re, resource, sys
if cap := int(sys.argv[2]):
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
from spanlife.core import memory
from spanlife.dashboard.cli.main import main
claims, granted = [0], memory._is_granted
memory._is_granted = lambda own, size: claims.append(size) or granted(own, size)
name = sys.argv[1]
status = main(["report", name, "--out", name + ".html"] if "study" in name else ["survival", name])
peak = int(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1]) / 1024
print(json.dumps([status, max(claims) / 2**20, peak]))
"""
CAP = 4 * 2**30


def ledger(rows, more_columns):
    built = 1950 + np.arange(rows) % 50
    frame = pd.DataFrame({"built": built, "removed": np.where(built % 7 == 0, 2001 + built % 20, 0)})
    return frame.assign(**{f"item_{number}": 1000 + number for number in range(more_columns)})


def repeated(rows, more_columns):
    head, _, body = ledger(1000, more_columns).to_csv(index=False).partition("\n")
    return f"{head}\n{body * (rows // 1000)}".encode()


def files():
    for name, rows, columns in (("long", 9_000_000, 0), ("long and wide", 9_000_000, 15), ("wide", 1_000_000, 60)):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("ledger.csv", repeated(rows, columns))
        yield f"{name}.zip", packed.getvalue()
    pq.write_table(pa.concat_tables([pa.table(ledger(100_000, 8))] * 90), packed := io.BytesIO())
    yield "long.parquet", packed.getvalue()
    edition = Upload("ledger.csv", repeated(3_000_000, 40))
    yield (
        "study.zip",
        save_study(Study(dict.fromkeys(("ledger", "plant", "tests"), edition), {"report": {"survival": 1}})),
    )


def run():
    with tempfile.TemporaryDirectory() as folder:
        for name, data in files():
            (path := Path(folder) / name).write_bytes(data)
            for cap in (0, CAP):
                command = [sys.executable, "-c", SCRIPT, path, str(cap)]
                done = subprocess.run(
                    command, capture_output=True, text=True, env=os.environ | {"OMP_NUM_THREADS": "1"}
                )
                status, expected, peak = json.loads(done.stdout.splitlines()[-1])
                outcome = done.stderr.partition(":")[2].partition(":")[0].strip() if status else "answered"
                print(
                    f"{name}, {len(data) / 1e6:.1f} MB, {'under 4 GB' if cap else 'no cap'}: "
                    f"expected {expected:,.0f} MB, peak {peak:,.0f} MB; {outcome[:60]}",
                    flush=True,
                )
