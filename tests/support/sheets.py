"""A file's sheets and cells, before any header is sought."""

from spanlife.core.reading.formats.grid import TextOptions
from spanlife.core.reading.formats.sheets import list_sheets


def sheets(data, **options):
    return list_sheets(data, TextOptions(**options))


def cells(data, index=0, **options):
    sheet = sheets(data, **options)[index]
    grid = sheet.load()
    assert sheet.head() == grid.head
    rows = zip(grid.rows, zip(*(column.to_pylist() for column in grid.cells.columns), strict=True), strict=True)
    return [list(row) for _, row in sorted(rows)]
