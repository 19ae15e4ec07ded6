"""Every table of a report in one Excel workbook."""

import io
import re
from typing import Any

import pandas as pd
import xlsxwriter

from spanlife.core.remarks import prefixed
from spanlife.dashboard.findings.blocks import Sheet
from spanlife.dashboard.report.contents import Report

_EXCEL_ROWS = 1_048_575


def _write_row(sheet: Any, number: int, cells: Any, look: Any = None) -> None:
    """Cell by cell and by type, since the library's own guess would turn some text into formulas."""
    for column, cell in enumerate(cells):
        if isinstance(cell, str):
            sheet.write_string(number, column, cell, look)
        elif not pd.isna(cell) and abs(cell) != float("inf"):
            sheet.write_number(number, column, cell)


def report_workbook(report: Report) -> bytes:
    tables = [("", sheet) for sheet in (report.inputs, report.settled) if len(sheet.frame)] + [
        (chapter.title, block)
        for chapter in report.chapters
        for _, blocks in chapter.parts
        for block in blocks
        if isinstance(block, Sheet)
    ]
    file = io.BytesIO()
    # In memory, so that no user's data reaches the server's disk.
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold, contents = book.add_format({"bold": True}), book.add_worksheet("Contents")
        contents.set_column(0, 3, 40)
        _write_row(contents, 0, [report.title, report.made], bold)
        _write_row(contents, 2, ["Sheet", "Analysis", "Table", "Note"], bold)
        for number, (analysis, table) in enumerate(tables, start=1):
            name = re.sub(r"[^\w ,.%-]", "", f"{number} {table.title}")[:31].strip()
            cut = f" Only the first {_EXCEL_ROWS:,} rows fit; the page's CSV has all." * (
                len(table.frame) > _EXCEL_ROWS
            )
            _write_row(contents, number + 2, [name, analysis, table.title, table.caption + cut])
            sheet = book.add_worksheet(name)
            sheet.set_column(0, len(table.frame.columns), 18)
            sheet.freeze_panes(1, 0)
            _write_row(sheet, 0, map(str, table.frame.columns), bold)
            for row, cells in enumerate(table.frame.head(_EXCEL_ROWS).itertuples(index=False), start=1):
                _write_row(sheet, row, cells)
        notes = [
            (chapter.title, text)
            for chapter in report.chapters
            for text in (
                *prefixed("Doubt", chapter.findings.doubts),
                chapter.findings.example,
                chapter.findings.headline,
                *chapter.findings.warnings,
            )
            if text
        ]
        for row, cells in enumerate([("Findings and warnings",), *notes], start=len(tables) + 4):
            _write_row(contents, row, cells, bold if len(cells) == 1 else None)
    return file.getvalue()
