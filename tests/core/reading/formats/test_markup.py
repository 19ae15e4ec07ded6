"""HTML and Excel 2003's XML."""

import gzip

import pytest
from support.files import (
    html,
    old_xml,
    zipped,
)
from support.sheets import cells, sheets

from spanlife.core.common import InputError


def test_each_table_of_an_html_export_is_a_sheet():
    assert cells(html()) == [["Menu"]]
    assert cells(html(), 1) == cells(gzip.compress(html()), 1) == [["a & b", "", "мост name"], ["1970[3]", "", "10^6"]]
    assert len(sheets(zipped({"data.csv": "a\n1\n", "readme.html": html()}))) == 1


@pytest.mark.parametrize(
    "opening", ["<h2>Bridges</h2>", "<font size=2><br>", "<!-- export -->", '<?xml version="1.0"?>']
)
def test_an_html_export_may_open_with_any_tag(opening):
    assert cells(f"{opening}<table border=1><tr><td>a<td>b</table>".encode()) == [["a", "b"]]


def test_an_html_export_that_was_cut_short_is_refused():
    with pytest.raises(InputError, match="rows may be missing"):
        sheets(html()[:-20])


def test_an_xml_workbook_gives_its_values_errors_and_hidden_sheets():
    assert cells(old_xml(), encoding="cp932") == [
        ["a & 橋", "", "1.2340", "True"],
        ["", "", "", ""],
        ["#REF!", "#FORMULA!", "", "1970-05-01"],
    ]
    assert [(sheet.name, sheet.is_hidden) for sheet in sheets(old_xml())] == [("Mains", False), ("Old", True)]
