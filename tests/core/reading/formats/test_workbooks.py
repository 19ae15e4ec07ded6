"""Each kind of workbook gives the cells that were put in it."""

import datetime
import struct

import pytest
import xlwt
from support.files import (
    DAY,
    ods,
    parquet,
    with_sheet,
    written,
    xls,
    xlsb,
    xlsx,
)
from support.sheets import cells, sheets

from spanlife.core.common import InputError
from spanlife.core.reading import limits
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
