"""A file is judged by its unpacked size, against a budget that all readings share."""

import gzip
import io
import threading
import tracemalloc
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from spanlife.core import memory
from spanlife.core.common import InputError
from spanlife.core.reading.tables.reader import read_table
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.file import open_study, save_study

MEGABYTE = 2**20
TEXT = b"built,removed\n" + b"1970,2001\n" * 4_000_000


@pytest.fixture(autouse=True)
def _small_budget(monkeypatch):
    monkeypatch.setattr(memory, "budget", lambda: 20 * MEGABYTE)


def zipped():
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("ledger.csv", TEXT)
    return file.getvalue()


def parquet():
    pq.write_table(pa.table({"built": pa.repeat(1970, 4_000_000)}), file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "read"),
    [
        (zipped, read_table),
        (parquet, read_table),
        (lambda: gzip.compress(TEXT), read_table),
        (lambda: save_study(Study({"ledger": Upload("ledger.csv", TEXT)})), open_study),
    ],
    ids=["zip", "parquet", "gzip", "study"],
)
def test_a_small_file_that_unpacks_to_too_much_is_refused_before_it_is_unpacked(make, read):
    data = make()
    assert len(data) < MEGABYTE
    tracemalloc.start()
    with pytest.raises(InputError, match=r"too large to read here.*20 MB are allowed"):
        read(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(TEXT)


def test_a_large_file_waits_for_room_and_a_small_one_does_not():
    told, done = threading.Event(), threading.Event()

    def second():
        with memory.while_waiting(told.set), memory.reading():
            memory.claim("text", 12 * MEGABYTE)
        done.set()

    with memory.reading():
        memory.claim("text", 20 * MEGABYTE)
        threading.Thread(target=second, daemon=True).start()
        assert told.wait(60)
        (small := threading.Thread(target=read_table, args=(b"built\n1970\n",), daemon=True)).start()
        small.join(60)
        assert (small.is_alive(), done.is_set()) == (False, False)
    assert done.wait(60)
