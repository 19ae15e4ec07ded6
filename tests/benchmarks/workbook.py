"""A simulated xlsx of about 60 MB, from bytes to text cells, in a process of its own."""

import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

ROWS, COLUMNS = 400_000, 30
SCRIPT = """
import json, pathlib, re, sys, time
from spanlife.core.reading.formats.grid import TextOptions
from spanlife.core.reading.formats.sheets import list_sheets
start = time.process_time()
(sheet,) = list_sheets(pathlib.Path(sys.argv[1]).read_bytes(), TextOptions())
assert sheet.head()[0][0] == "text 0"
head = time.process_time() - start
shape = sheet.load().cells.shape
peak = int(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1]) / 1e3
print(json.dumps([head, time.process_time() - start, peak, *shape]))
"""


def write_workbook(path):
    """The sheet's XML is written directly: a library would take minutes."""
    rng, frame, part = np.random.default_rng(0), path.with_name("frame.xlsx"), "xl/worksheets/sheet1.xml"
    with xlsxwriter.Workbook(frame) as book:
        book.add_worksheet().write_column(0, 0, [f"text {n}" for n in range(5000)])
    kinds = [' t="s"><v>{}', "><v>{}", "><v>{}.5"]
    cells = "".join(f'<c r="{xl_col_to_name(n)}@"{kinds[n % 3]}</v></c>' for n in range(COLUMNS))
    with zipfile.ZipFile(frame) as source, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as target:
        for name in source.namelist():
            if name != part:
                target.writestr(name, source.read(name))
        with target.open(part, "w") as sheet:
            sheet.write(b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>')
            for row in range(ROWS):
                values = rng.integers(0, 100 if row else 1, COLUMNS).tolist()
                sheet.write(f'<row r="@">{cells.format(*values)}</row>'.replace("@", str(row + 1)).encode())
            sheet.write(b"</sheetData></worksheet>")


def run():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "register.xlsx"
        write_workbook(path)
        size = path.stat().st_size / 1e6
        output = subprocess.run([sys.executable, "-c", SCRIPT, path], check=True, capture_output=True).stdout
    head, seconds, peak, *shape = json.loads(output)
    assert shape == [ROWS, COLUMNS]
    print(f"{ROWS:,} x {COLUMNS}, {size:.0f} MB: first rows in {head:.2f} s, all in {seconds:.1f} s of processor time")
    print(f"Peak memory of the process: {peak:.0f} MB")
