"""Reads the sheets of xlsx, xls and ods files as text cells."""

import datetime
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from python_calamine import CalamineWorkbook

from spanlife.core.common import InputError
from spanlife.core.tables import limits
from spanlife.core.tables.archives import ZIP_MAGIC, open_zip
from spanlife.core.tables.grid import HEAD_ROWS, Grid, text_columns
from spanlife.core.tables.vocabulary import role_names
from spanlife.core.tables.workbook_size import check_workbook_size, sheet_blocks


def read_workbook(data: bytes, sheet: str | None) -> tuple[Grid, str, tuple[str, ...]]:
    """The cells of the chosen sheet (by default, the one most like a table), its name, and all the names."""
    if data.startswith(ZIP_MAGIC):
        check_workbook_size(data)
        data = _errors_as_text(data)
    with _damage_reported():
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = tuple(workbook.sheet_names)
        if sheet is not None and sheet not in names:
            raise InputError(f"The workbook has no sheet named {sheet!r}. Its sheets: {', '.join(names)}.")
        ranks = {name: _rank(workbook, name) for name in ([sheet] if sheet else names)}
        chosen = max(ranks, key=ranks.__getitem__)
        values = workbook.get_sheet_by_name(chosen).to_python(skip_empty_area=False)
    if not values:
        raise InputError(f"The sheet {chosen!r} is empty: it has no rows.")
    rows = [[_text(value) for value in row] for row in values]
    rivals = [name for name in ranks if name != chosen and ranks[name][0] >= max(ranks[chosen][0] - 1, 1)]
    notes = [f"The sheet {chosen!r} was read. Other sheets hold tables too and were not: {', '.join(rivals)}."]
    cells = text_columns(rows, len(rows[0]))
    return (
        Grid(cells, np.arange(1, len(rows) + 1), rows[:HEAD_ROWS], warnings=tuple(notes if rivals else ())),
        chosen,
        names,
    )


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # The Rust library reports some damage as a panic, which is no `Exception` and cannot be imported.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError("The workbook is damaged, locked with a password, or no spreadsheet at all.") from None


def _rank(workbook: CalamineWorkbook, name: str) -> tuple[int, int]:
    sheet = workbook.get_sheet_by_name(name)
    if sheet.end is None:
        return -1, 0
    limits.check_shape(sheet.end[0] + 1, sheet.end[1] + 1, limits.WORKBOOK_CELLS)
    head = sheet.to_python(nrows=30)
    return max(role_names([_text(value) for value in row]) for row in head) * (sheet.height > 1), sheet.height


def _errors_as_text(data: bytes) -> bytes:
    """The library reads `#REF!` as a blank, and a blank removal year would pass for a standing asset."""
    copy = io.BytesIO()
    with open_zip(data) as source, zipfile.ZipFile(copy, "w") as target:
        if not any(b' t="e"' in block for name in source.namelist() for block in sheet_blocks(source, name)):
            return data
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, content.replace(b' t="e"', b' t="str"') if "worksheets/" in name else content)
    return copy.getvalue()


def _text(value: object) -> str:
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 1e15:
            return str(int(value))
        # With a fourth decimal, a stored 1.234 cannot be taken for a thousand and more.
        return f"{value!r}0" if round(value, 3) == value != round(value, 2) else repr(value)
    return value.isoformat() if isinstance(value, datetime.date) else str(value)
