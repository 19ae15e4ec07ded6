"""A cell merged down several rows is not a run of blanks, in any kind of workbook."""

import struct

import openpyxl
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P
from support.data import table
from support.files import saved, unzipped, xlsb, zipped
from support.registers import ASSETS, GONE, RIGHT, STANDING, median, settled

from spanlife.core.reading.ledgers.kinds import read_records

SAME = object()
"""A cell that is merged with the one above."""


def cells_of(rows):
    """Row, column, value and the number of rows covered."""
    for top, row in enumerate(rows):
        for left, value in enumerate(row):
            if value is not SAME:
                below = [other[left] is SAME for other in rows[top + 1 :]]
                yield top, left, "" if value is None else value, [*below, False].index(False) + 1


def as_xlsx(rows):
    book = openpyxl.Workbook()
    for top, left, value, span in cells_of(rows):
        book.active.cell(top + 1, left + 1, value)
        if span > 1:
            book.active.merge_cells(None, top + 1, left + 1, top + span, left + 1)
    return saved(book.save)


def as_xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Bridges")
    for top, left, value, span in cells_of(rows):
        sheet.write_merge(top, top + span - 1, left, left, value)
    return saved(book.save)


def by_row(rows):
    found = [{} for _ in rows]
    for top, left, value, span in cells_of(rows):
        found[top][left] = value, span
    return found


def as_ods(rows):
    book, sheet = OpenDocumentSpreadsheet(), Table(name="Bridges")
    for own in by_row(rows):
        sheet.addElement(row := TableRow())
        for left in range(len(rows[0])):
            row.addElement(cell := TableCell(numberrowsspanned=own[left][1]) if left in own else CoveredTableCell())
            if left in own:
                cell.addElement(P(text=str(own[left][0])))
    book.spreadsheet.addElement(sheet)
    return saved(book.write)


def as_html(rows):
    lines = ("<tr>" + "".join(f"<td rowspan={span}>{value}" for value, span in own.values()) for own in by_row(rows))
    return f"<table>{''.join(lines)}</table>".encode()


def as_xml(rows):
    cell = '<Cell ss:Index="{}" ss:MergeDown="{}"><Data ss:Type="String">{}</Data></Cell>'.format
    lines = ("".join(cell(left + 1, span - 1, value) for left, (value, span) in own.items()) for own in by_row(rows))
    return (
        '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet ss:Name="A">'
        f"<Table><Row>{'</Row><Row>'.join(lines)}</Row></Table></Worksheet></Workbook>"
    ).encode()


def removals_merged_by_year():
    gone = sorted(GONE, key=lambda asset: asset[2])
    years = [None, *(year for *_, year in gone)]
    merged = [
        (name, built, SAME if year == last else year) for (name, built, year), last in zip(gone, years, strict=False)
    ]
    return [("id", "built", "removed"), *merged, *STANDING]


@pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods, as_html, as_xml])
def test_a_year_of_removal_merged_over_several_assets_holds_for_each(write):
    found = read_records(table(write(removals_merged_by_year())))
    assert (median(found), found.doubts) == (RIGHT, ())


def test_the_further_spans_of_a_bridge_are_no_further_bridges():
    rows = [("id", "built", "removed", "span")]
    for asset in ASSETS:
        rows += [(*asset, 12), *[(SAME, SAME, SAME, 9)] * (2 if asset[2] else 0)]
    assert median(read_records(table(as_xlsx(rows)))) == RIGHT


def test_rows_that_add_nothing_to_those_above_them_are_a_doubt_where_no_id_tells():
    rows = [("built", "removed", "part")]
    for _, built, removed in ASSETS:
        rows += [(built, removed, "deck"), *[(SAME, SAME, "pier")] * (2 if removed else 0)]
    source = table(as_xlsx(rows))
    assert read_records(source).lifetimes.removed == 3 * len(GONE)
    assert median(settled(source, "merged-cells")) == RIGHT


def test_a_filter_keeps_every_row_under_a_merged_label():
    rows = [("ward", "id", "built"), *((SAME if n % 4 else f"W{n // 4}", n, 1950 + n) for n in range(12))]
    assert len(table(as_xlsx(rows), where={"ward": ["W1"]})) == 4


def test_merged_headers_and_unused_columns_raise_no_doubt():
    rows = [("id", "built", "removed", "ward"), (SAME, SAME, SAME, "name")]
    rows += [(*asset, SAME if n % 50 else f"Ward {n // 50}") for n, asset in enumerate(ASSETS)]
    found = read_records(table(as_xlsx(rows)))
    assert (median(found), found.doubts) == (RIGHT, ())
    assert len(found.groups(found.group_labels("ward"))) == -(-len(ASSETS) // 50)


def test_a_binary_workbook_lists_its_merged_cells():
    members = unzipped(xlsb())
    members["a.bin"] += b"\xb0\x01\x10" + struct.pack("<4I", 0, 1, 3, 3)
    assert table(zipped(members), header_row=0).text("Column 4").to_pylist() == ["1970-05-01"] * 2
