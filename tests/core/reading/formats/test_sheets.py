"""What an archive is found to hold, and what is refused by name."""

import gzip

import pytest
from support.files import (
    xlsx,
    zipped,
)
from support.sheets import cells, sheets

from spanlife.core.common import InputError
from spanlife.core.reading import limits


def test_a_zip_lists_whatever_could_be_a_table():
    litter = {"__MACOSX/a.dat": "x", "map.png": b"\x89PNG", "guide.pdf": "%PDF", "tool": bytes(range(32)), "dir/": ""}
    data = zipped({"a.dat": "a,b\n1,2\n", "b": gzip.compress(b"c\n3\n"), "in/c.xlsx": xlsx()} | litter)
    assert [sheet.name for sheet in sheets(data)] == ["a.dat", "b", "in/c.xlsx/Mains", "in/c.xlsx/Old"]
    assert (cells(data, 1), cells(data, 3)[1], sheets(data)[3].is_hidden) == ([["c"], ["3"]], ["", "old"], True)
    assert [sheet.name for sheet in sheets(zipped({"c.xlsx": xlsx()} | litter))] == ["Mains", "Old"]


def test_a_huge_member_does_not_block_another(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    huge, small = sheets(zipped({"huge.csv": "a\n" * 100, "small.csv": "a\n1\n"}))
    assert (huge.head()[0], small.load().cells.shape) == (["a"], (2, 1))
    with pytest.raises(InputError, match="once unpacked"):
        huge.load()


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b"\0\0\x27\x0a" + bytes(96), r"shapefile.*\.dbf"),
        (zipped({"a.shp": b"\0\0\x27\x0a" + bytes(96)}), r"shapefile.*\.dbf"),
        (b"\0\1\0\0Standard ACE DB", "Access"),
        (zipped({"a.gdb/a00000001.gdbtable": "x", "a.gdb/gdb": "x"}), "geodatabase"),
        (b'<?xml version="1.0"?><kml>', "KML"),
        (zipped({"doc.kml": "<kml>"}), "KMZ"),
        ("<html><p>Sign in".encode("utf-16"), "HTML with no table"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "Word"),
        (b"%PDF-1.7", "PDF"),
        (b"7z\xbc\xaf\x27\x1c", "7z"),
        (b"\x89HDF\r\n", "HDF5"),
        (b"TDSm\x0e\0", "TDMS"),
        (gzip.compress(b"RDX3\nX\n"), "R data"),
        (b'{"a": 1}', "no list of records"),
    ],
    ids=range(14),
)
def test_a_format_that_is_not_read_is_named(data, name):
    with pytest.raises(InputError, match=name):
        sheets(data)[0].load()
