"""Every table of a report in one Excel workbook."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
import xlsxwriter
from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from spanlife.core.remarks import prefixed
from spanlife.dashboard.findings.blocks import Sheet
from spanlife.dashboard.report.contents import Report

_EXCEL_ROWS = 1_048_575
_NARROWEST, _WIDEST = 18, 80
"""Of a column, in characters."""


def _write_row(sheet: Any, number: int, cells: Any, look: Any = None) -> None:
    """Cell by cell and by type, since the library's own guess would turn some text into formulas."""
    for column, cell in enumerate(cells):
        if isinstance(cell, str):
            sheet.write_string(number, column, cell, look)
        elif not pd.isna(cell) and abs(cell) != float("inf"):
            sheet.write_number(number, column, cell)


def _sheet_name(number: int, table: Sheet) -> str:
    return re.sub(r"[^\w ,.%-]", "", f"{number} {table.title}")[:31].strip()


def _named_cells(sheet_name: str, table: Sheet) -> Iterator[tuple[str, str]]:
    for name, (row, column) in table.names.items():
        place = list(table.frame.columns).index(column)
        first, last = (1, max(len(table.frame), 1)) if row is None else (row + 1, row + 1)
        yield name, f"'{sheet_name}'!{xl_range_abs(first, place, last, place)}"


def _write_formulas(sheet: Any, table: Sheet, named: Mapping[str, str]) -> None:
    """Each with its value, for programs that do not calculate. One that refers to an absent table stays a value."""
    places = {column: place for place, column in enumerate(table.frame.columns)}
    for (row, column), formula in table.formulas.items():
        cells = {**named, **{name: xl_rowcol_to_cell(row + 1, place) for name, place in places.items()}}
        pieces = re.split(r"\{([^{}]+)\}", formula)
        if row >= len(table.frame) or not all(name in cells for name in pieces[1::2]):
            continue
        pieces[1::2] = [cells[name] for name in pieces[1::2]]
        value = table.frame[column].iloc[row]
        is_shown = isinstance(value, str) or (not pd.isna(value) and abs(value) != float("inf"))
        sheet.write_formula(row + 1, places[column], f"={''.join(pieces)}", None, value if is_shown else "")


def _widths(table: Sheet) -> Iterator[int]:
    for name, cells in table.frame.head(100).items():
        longest = max((len(text) for text in (name, *cells) if isinstance(text, str)), default=0)
        yield min(max(longest + 2, _NARROWEST), _WIDEST)


def report_workbook(report: Report) -> bytes:
    tables = [("", sheet) for sheet in (report.inputs, report.settled) if len(sheet.frame)] + [
        (chapter.title, block)
        for chapter in report.chapters
        for _, blocks in chapter.parts
        for block in blocks
        if isinstance(block, Sheet)
    ]
    named: dict[str, dict[str, str]] = defaultdict(dict)
    for number, (analysis, table) in enumerate(tables, start=1):
        named[analysis].update(_named_cells(_sheet_name(number, table), table))
    file = io.BytesIO()
    # In memory, so that no user's data reaches the server's disk.
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold, contents = book.add_format({"bold": True}), book.add_worksheet("Contents")
        contents.set_column(0, 3, 40)
        _write_row(contents, 0, [report.title, report.made], bold)
        _write_row(contents, 2, ["Sheet", "Analysis", "Table", "Note"], bold)
        for number, (analysis, table) in enumerate(tables, start=1):
            name = _sheet_name(number, table)
            cut = f" Only the first {_EXCEL_ROWS:,} rows fit; the page's CSV has all." * (
                len(table.frame) > _EXCEL_ROWS
            )
            _write_row(contents, number + 2, [name, analysis, table.title, table.caption + cut])
            sheet = book.add_worksheet(name)
            for column, width in enumerate(_widths(table)):
                sheet.set_column(column, column, width)
            sheet.freeze_panes(1, 0)
            _write_row(sheet, 0, map(str, table.frame.columns), bold)
            for row, cells in enumerate(table.frame.head(_EXCEL_ROWS).itertuples(index=False), start=1):
                _write_row(sheet, row, cells)
            _write_formulas(sheet, table, named[analysis])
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
