import pandas as pd

from spanlife.dashboard.findings import escape


def test_csv_has_no_live_formulas_and_keeps_negative_numbers():
    frame = pd.DataFrame({"=name": ["=1+1", " @x", "-5", "plain"], "value": [-1.5, 2, 3, 4]})
    lines = escape.csv_bytes(frame).decode("utf-8-sig").splitlines()
    assert lines == ["'=name,value", "'=1+1,-1.5", "' @x,2", "-5,3", "plain,4"]


def test_chart_text_and_file_names():
    assert escape.chart("<a href='x'>y</a>") == "&lt;a href='x'&gt;y&lt;/a&gt;"
    assert escape.file_name('../Life "table"\r\n', ".csv") == "life-table.csv"
