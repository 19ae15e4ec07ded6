"""Each kind of workbook gives the cells that were put in it."""

import datetime
import io
import re
import struct

import olefile
import openpyxl
import pytest
import xlwt
from support.files import (
    DAY,
    compound,
    ods,
    parquet,
    saved,
    unzipped,
    with_sheet,
    written,
    xls,
    xlsb,
    xlsx,
    zipped,
)
from support.sheets import cells, sheets

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats import xml_tags
from spanlife.core.reading.formats.grid import HEAD_ROWS


@pytest.mark.parametrize("make", [xlsx, xls, ods, xlsb])
def test_a_workbook_gives_its_values_errors_and_hidden_sheets(make):
    unknown = "#N/A" if make is xlsb else "#FORMULA!"
    assert cells(make()) == [["a & <b>", "1970", "1.2340", "1970-05-01", "True"], ["橋", "#REF!", unknown, "", "-0.5"]]
    assert cells(make(), 1) == [["", ""], ["", "old"]]
    assert [(sheet.name, sheet.is_hidden) for sheet in sheets(make())] == [("Mains", False), ("Old", True)]


def test_an_xlsx_sheet_may_use_prefixes_runs_and_no_addresses():
    rows = (
        "<x:row><x:c t = 'inlineStr'><x:is><x:r><x:t>a r=\"9\"> </x:t></x:r><x:r><x:t><![CDATA[<b>]]></x:t></x:r>"
        "<x:rPh><x:t>guide</x:t></x:rPh></x:is></x:c><x:c/><x:c><x:v>1.97E3</x:v></x:c></x:row><!-- <x:row> -->"
        '<x:row r="3"><x:c t="str"><x:f>A1</x:f><x:v/></x:c><x:c t="str"><x:f t="shared"/></x:c>'
        '<x:c t="e"><x:f>1/0</x:f><x:v>#DIV/0!</x:v></x:c></x:row>'
    )
    assert cells(with_sheet(f"<x:worksheet><x:sheetData>{rows}</x:sheetData></x:worksheet>")) == [
        ['a r="9"> <b>', "", "1970"],
        ["", "", ""],
        ["", "#FORMULA!", "#DIV/0!"],
    ]


def test_the_zero_that_a_library_stores_for_a_formula_is_no_value():
    assert cells(written([[0, "=1970+1"]])) == [["0", "#FORMULA!"]]


def test_dates_may_count_from_1904():
    data = written([[DAY, datetime.time(6, 30)]], date_1904=True, default_date_format="yyyy-mm-dd hh:mm")
    assert cells(data) == [["1970-05-01", "06:30:00"]]


def test_an_xls_formula_that_gave_an_empty_string_stays_blank():
    data = xls([[xlwt.Formula("1"), xlwt.Formula("2")]])
    assert cells(data.replace(b"\3\0\0\0\0\0\xff\xff", struct.pack("<d", 1970), 1)) == [["1970"]]


@pytest.mark.parametrize("make", [written, xls])
def test_a_long_sheet_keeps_every_row_and_string(make):
    rows = [[f"{'橋' * (n % 3)}bridge {n}", n, "x" * (n % 40 + 1)] for n in range(6000)]
    assert cells(make(rows)) == [list(map(str, row)) for row in rows]
    assert len(sheets(make(rows))[0].head()) == HEAD_ROWS


@pytest.mark.parametrize("data", [xlsx(XFD1048576=1), ods(10**8)], ids=["xlsx", "ods"])
def test_a_huge_sheet_blocks_neither_another_nor_its_own_head(data):
    small, huge = sheets(data)
    assert (small.load().cells.shape, huge.head()[1]) == ((2, 5), ["", "old"])
    with pytest.raises(InputError, match="limit"):
        huge.load()


@pytest.mark.parametrize(
    "data",
    [
        written([["x" * 30_000]] * 100),
        xls([["x" * 30_000]] * 100),
        parquet({"a": ["x" * 30_000] * 100}),
        parquet({"a": ["x" * 30_000] * 100}, use_dictionary=False, column_encoding="DELTA_BYTE_ARRAY"),
    ],
    ids=range(4),
)
def test_a_shared_text_counts_once_for_every_cell(monkeypatch, data):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MEGABYTE)
    with pytest.raises(InputError, match="text, once unpacked"):
        sheets(data)[0].load()


def styled_xlsx(value, code):
    book = openpyxl.Workbook()
    book.active.cell(1, 4, value).number_format = code
    return saved(book.save)


def styled_xls(value, code):
    book = xlwt.Workbook()
    book.add_sheet("Mains").write(0, 3, value, xlwt.easyxf(num_format_str=code))
    return saved(book.save)


def styled_xml(value, code):
    return (
        '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Styles><Style ss:ID="a">'
        f"<NumberFormat ss:Format='{code}'/></Style></Styles><Worksheet><Table>"
        '<Column ss:Index="3" ss:Span="1" ss:StyleID="a"/>'
        f'<Row><Cell ss:Index="4"><Data ss:Type="Number">{value}</Data></Cell></Row></Table></Worksheet></Workbook>'
    ).encode()


@pytest.mark.parametrize("make", [styled_xlsx, styled_xls, styled_xml])
@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (-3650, "yyyy-mm-dd", "1890-01-01"),
        (-0.6, "0%", "-60%"),
        (0.07, "0.00%", "7%"),
        (0.123456789, "0.0%;[Red]-0.0%", "12.3456789%"),
        (60, '0"%"', "60"),
    ],
)
def test_a_number_is_read_as_its_format_shows_it(make, value, code, shown):
    assert cells(make(value, code))[0][3] == shown


def test_early_dates_and_percentages_in_the_other_workbooks():
    assert [cells(xlsb(-3650))[0][3], cells(xlsb(-0.6, 9))[0][3]] == ["1890-01-01", "-60%"]
    assert [cells(styled_xml(2, name))[0][3] for name in ("Percent", "Fixed")] == ["200%", "2"]
    members = unzipped(ods())
    members["content.xml"] = members["content.xml"].replace(b'"float"', b'"percentage"')
    assert cells(zipped(members))[1][4] == "-50%"


def stream_of(data):
    return olefile.OleFileIO(io.BytesIO(data)).openstream("Workbook").read()


def test_an_embedded_object_is_not_taken_for_the_file():
    outer, inner = {"Workbook": stream_of(xls([["outer"]]))}, {"Workbook": stream_of(xls([["inner"]]))}
    assert cells(compound(outer, inner)) == cells(compound(outer, {"WordDocument": b"x"})) == [["outer"]]
    with pytest.raises(InputError, match="Word document"):
        sheets(compound({"WordDocument": b"x"}, inner))
    with pytest.raises(InputError, match="Save a copy"):
        sheets(compound({"EncryptedPackage": b"x"}, inner))


def test_an_xls_that_overstates_its_size_is_damaged():
    data = bytearray(xls())
    struct.pack_into("<I", data, data.index("Workbook".encode("utf-16-le")) + 120, 2**31)
    with pytest.raises(InputError, match="damaged"):
        sheets(bytes(data))


def test_an_xls_formula_gives_the_text_that_follows_it():
    stream = stream_of(xls([[xlwt.Formula("1"), xlwt.Formula("2")]]))
    stream = stream.replace(b"\3\0\0\0\0\0\xff\xff", b"\0\0\0\0\0\0\xff\xff")
    second = stream.rindex(b"\0\0\0\0\0\0\xff\xff", 0, stream.index(b"\x1e\x02\0")) - 10
    stream = stream[:second] + struct.pack("<3HB2s", 0x207, 5, 2, 0, b"ab") + stream[second:]
    assert cells(compound({"Workbook": stream}, {"Other": b""})) == [["ab", "#FORMULA!"]]


@pytest.mark.parametrize("make", [xlsx, xlsb, ods])
@pytest.mark.parametrize("change", [str.upper, str.lower])
def test_parts_are_named_in_any_case(make, change):
    assert cells(zipped({change(name): part for name, part in unzipped(make()).items()})) == cells(make())


@pytest.mark.parametrize("data", [xlsx(), written([["橋", 1]]), ods()], ids=["inline", "shared", "ods"])
@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "shift_jis"])
def test_parts_are_in_any_encoding(data, encoding):
    members = unzipped(data)
    for name in members.keys() - {"mimetype"}:
        text = re.sub(r"<\?xml.*?>", "", members[name].decode())
        members[name] = f'<?xml version="1.0" encoding="{encoding}"?>{text}'.encode(encoding, "xmlcharrefreplace")
    assert cells(zipped(members)) == cells(data)


@pytest.mark.parametrize("prefix", [b"n-0.a:", b""])
def test_an_ods_chooses_its_own_prefixes(prefix):
    members = unzipped(ods())
    members["content.xml"] = re.sub(rb"\b(table|text|office|style):", prefix, members["content.xml"])
    assert (cells(zipped(members)), sheets(zipped(members))[1].is_hidden) == (cells(ods()), True)


def test_an_xlsx_sheet_may_mix_prefixes_and_write_addresses_in_lower_case():
    rows = '<b:row r="2"><c r="b2"><a-1:v>7</a-1:v></c></b:row>'
    merged = '<mergeCells><mergeCell ref="b2:b3"/></mergeCells>'
    data = with_sheet(f"<worksheet><a-1:sheetData>{rows}</a-1:sheetData>{merged}</worksheet>")
    assert (cells(data), sheets(data)[0].load().merges.tolist()) == ([["", ""], ["", "7"]], [[1, 2, 1]])


def test_a_long_run_of_empty_rows_is_no_damage(monkeypatch):
    monkeypatch.setattr(xml_tags, "_LONGEST_ELEMENT", 1000)
    rows = "<row><c><v>7</v></c></row>" + '<row ht="18"/>' * 20_000
    assert cells(with_sheet(f"<worksheet><sheetData>{rows}</sheetData></worksheet>")) == [["7"]]
