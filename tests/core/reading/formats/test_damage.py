"""A damaged file of any format gets a plain refusal."""

import contextlib
import gzip
import random

import pytest
from support.files import (
    dbf,
    geojson,
    geopackage,
    html,
    ods,
    old_xml,
    parquet,
    unzipped,
    xls,
    xlsb,
    xlsx,
    zipped,
)
from support.sheets import sheets

from spanlife.core.common import InputError


def spoil(data, pick):
    data = bytearray(data)
    for _ in range(pick.choice([1, 2, 10])):
        at = pick.randrange(len(data) or 1)
        patch = pick.choice([pick.randbytes(1), pick.randbytes(4), b"\0", b"\xff\xff", b"<", b'"', b"9", b"'"])
        data[at : at + pick.choice([len(patch)] * 5 + [0, 9])] = patch
    return bytes(data[: pick.choice([None] * 9 + [pick.randrange(len(data) or 1)])])


def text():
    return b"title\n'a';b;c\n" + b"'x;y';1,5;\"z\"\n" * 5


def bundle():
    return zipped({"a.dbf": dbf(), "a.cpg": "1252", "b.gz": gzip.compress(text(), mtime=0)})


@pytest.mark.parametrize("make", [xlsx, xls, xlsb, ods, html, old_xml, geojson, geopackage, dbf, parquet, text, bundle])
@pytest.mark.parametrize("seed", range(2))
def test_damage_raises_nothing_but_an_input_error(make, seed):
    pick, whole = random.Random(seed), make()
    for turn in range(100):
        if whole.startswith(b"PK") and turn % 4:  # within a member, where no checksum gives it away
            members = unzipped(whole)
            name = pick.choice([name for name in members if "theme" not in name and "docProps" not in name])
            data = zipped(members | {name: spoil(members[name], pick)})
        else:
            data = spoil(whole, pick)
        found = []
        with contextlib.suppress(InputError):
            found = sheets(data)
        for sheet in found:
            sheet.head()
            with contextlib.suppress(InputError):
                assert sheet.load().cells.to_pylist()
