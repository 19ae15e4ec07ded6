import io

import openpyxl
import pandas as pd

from spanlife.dashboard.findings import escape
from spanlife.dashboard.findings.blocks import Sheet
from spanlife.dashboard.report.contents import Report
from spanlife.dashboard.report.workbook import report_workbook


def test_csv_has_no_live_formulas_and_keeps_negative_numbers():
    frame = pd.DataFrame({"=name": ["=1+1", " @x", "-5", "plain"], "value": [-1.5, 2, 3, 4]})
    lines = escape.csv_bytes(frame).decode("utf-8-sig").splitlines()
    assert lines == ["'=name,value", "'=1+1,-1.5", "' @x,2", "-5,3", "plain,4"]


def test_chart_text_and_file_names():
    assert escape.chart("<a href='x'>y</a>") == "&lt;a href='x'&gt;y&lt;/a&gt;"
    assert escape.file_name('../Life "table"\r\n', ".csv") == "life-table.csv"


def test_a_name_like_rich_text_leaves_the_workbook_whole():
    name = "<r>A & B</r>"
    sheet = Sheet("Names", pd.DataFrame({"Name": [name]}))
    book = openpyxl.load_workbook(io.BytesIO(report_workbook(Report("Title", "", [], sheet, sheet))))
    assert book.worksheets[1]["A2"].value == name
