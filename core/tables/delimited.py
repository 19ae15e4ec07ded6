"""Splits CSV, TSV and other delimited text into cells."""

import csv
import io
import re
from collections import Counter
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from spanlife.core.common import InputError
from spanlife.core.tables import limits
from spanlife.core.tables.encodings import utf8_stream
from spanlife.core.tables.grid import HEAD_ROWS, Grid, column_keys, text_columns
from spanlife.core.tables.nbi import is_nbi
from spanlife.core.tables.vocabulary import role_names

_HEAD_BYTES = 120_000
_DELIMITERS = ("\t", ";", ",", "|")
_MOST_IRREGULAR_CELLS = 20_000_000
_COMMA_NUMBER = re.compile(r"[-+]?\d+(,\d+)*([eE][-+]?\d+)?")


_SPACED_NUMBERS = re.compile(r"(?:[-+.]*\d[\d.eE+-]* +)+[-+.]*\d[\d.eE+-]*")
_GROUPED_NUMBER = re.compile(r"-?\d{1,3}( \d{3})+(\.\d+)?|\d{4}-\d\d-\d\d .*")


def read_delimited(data: bytes, encoding: str, decimal: str | None) -> Grid:
    text = data[:_HEAD_BYTES].decode(encoding, "replace").removeprefix("\ufeff")
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text)) > 0.1 * len(text) or text.startswith("%PDF"):
        raise InputError("The file is neither text nor a spreadsheet. Save it as CSV or xlsx.")
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError(
            "The file is HTML or XML, whatever its name says. Open it in a spreadsheet and save it as xlsx."
        )
    if _is_spaced(text):
        return read_delimited(_spaces_as_tabs(data.decode(encoding, "replace")).encode(), "utf-8", decimal)
    delimiter = _find_delimiter(text, decimal)
    head = _head(text, delimiter)
    nbi = any(map(is_nbi, head[:10]))
    width = _usual_width(head)
    line_end = b"\n" if b"\n" in data[:_HEAD_BYTES] else b"\r"
    lines = int(sum(np.count_nonzero(part == line_end[0]) for part in _blocks(data)))
    limits.check_shape(lines, max(map(len, head), default=1))
    if not nbi:
        grid = _split(data, encoding, delimiter, width, head, quote=None)
        if grid is not None and (len(grid.rows) >= lines or not _swallowed_rows(grid, delimiter, width)):
            return grid
    # The bridge inventory does not escape its quotes, and a stray quote elsewhere would swallow the rows after it.
    quote = "'" if nbi and '","' not in text[:200] else '"'
    head = [_split_line(line, delimiter, quote) for line in re.split(r"\r\n|\r|\n", text)[:HEAD_ROWS]]
    grid = _split(data, encoding, delimiter, _usual_width(head), head, quote)
    if grid is None:
        raise InputError("The file cannot be split into rows: a line is several megabytes long.")
    return grid


def _blocks(data: bytes) -> list[np.ndarray]:
    return np.array_split(np.frombuffer(data, np.uint8), len(data) // limits.MEGABYTE + 1)


def _head(text: str, delimiter: str) -> list[list[str]]:
    return list(
        islice(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True), HEAD_ROWS)
    )


def _usual_width(head: list[list[str]]) -> int:
    """The header's width, or failing a header the widest that is common."""
    widths = Counter(len(row) for row in head if any(cell.strip() for cell in row))
    if not widths:
        raise InputError("The file is empty: it has no rows.")
    usual = widths.most_common(1)[0][0]
    worded = [row for row in head[:20] if not any(cell.strip().isdigit() for cell in row[:4])]
    named = max(worded, key=lambda row: (role_names(row[:60]), len(row)), default=[])
    return max(usual, len(named))


def _is_spaced(text: str) -> bool:
    """Columns of numbers with only spaces between, as data loggers write them. `1 975` is one number."""
    lines = [line.strip() for line in text.splitlines()[:HEAD_ROWS] if line.strip()]
    spaced = [line for line in lines if _SPACED_NUMBERS.fullmatch(line) and not _GROUPED_NUMBER.fullmatch(line)]
    return "\t" not in text and len(spaced) > 0.6 * len(lines)


def _spaces_as_tabs(text: str) -> str:
    """A unit in brackets stays with its header."""
    return re.sub(r" +(?![ (\[])", "\t", re.sub(r"(?m)^[ #]+", "", text.removeprefix("\ufeff")))


def _find_delimiter(text: str, decimal: str | None) -> str:
    if declared := re.match(r'"?sep=(.)"?\s*[\r\n]', text):
        return declared[1] if declared[1] in _DELIMITERS else ","
    lines = [line.strip() for line in text.splitlines()[:HEAD_ROWS] if line.strip()]
    numbers = [line for line in lines if _COMMA_NUMBER.fullmatch(line)]
    others = [line for line in lines if not _COMMA_NUMBER.fullmatch(line)]
    one_column = (
        others
        and len(others) < len(numbers)
        and not any(mark in lines[lines.index(numbers[0]) - 1] for mark in _DELIMITERS)
    )
    if one_column or (decimal == "," and not others):  # under a one-word header, the commas are decimal ones
        return ";"

    def regularity(delimiter: str) -> float:
        widths = [len(row) for row in _head(text, delimiter) if row]
        split = [width for width in widths if width > 1]
        if not split:
            return 0
        # Decimal commas can be as regular as the semicolons between them, so the comma must win clearly.
        return (len(split) + 0.2 * max(Counter(split).values())) / len(widths) - 0.15 * (delimiter == ",")

    best = max(_DELIMITERS, key=regularity)
    return best if regularity(best) > 0.4 else ","


def _split_line(line: str, delimiter: str, quote: str) -> list[str]:
    """A quote counts only where it opens a cell and another closes it on the same line."""
    mark = re.escape(delimiter)
    cells = re.findall(f"({quote}.{{0,2000}}?{quote} *|[^{mark}]*){mark}", line + delimiter)
    return [cell.strip().strip(quote) for cell in cells]


def _split(
    data: bytes, encoding: str, delimiter: str, width: int, head: list[list[str]], quote: str | None
) -> Grid | None:
    """With `quote`, every line is one row whatever its quotes say; without, standard CSV quoting applies."""
    odd_lines: dict[int, str] = {}

    def keep_for_later(row: pyarrow.csv.InvalidRow) -> str:
        odd_lines[row.number] = row.text
        return "skip" if len(odd_lines) * width <= _MOST_IRREGULAR_CELLS else "error"

    try:
        cells = pyarrow.csv.read_csv(
            utf8_stream(data, encoding),
            # Irregular rows come with their numbers only on a single thread.
            pyarrow.csv.ReadOptions(column_names=column_keys(width), use_threads=False, block_size=2 * limits.MEGABYTE),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter,
                quote_char=False if quote else '"',
                newlines_in_values=not quote,
                ignore_empty_lines=False,
                invalid_row_handler=keep_for_later,
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(column_keys(width), pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        if len(odd_lines) * width > _MOST_IRREGULAR_CELLS:
            raise InputError(f"Over {len(odd_lines) - 1:,} rows do not have the usual {width} cells.") from None
        return None
    if not quote and any(_holds_rows(line, delimiter, width) for line in odd_lines.values()):
        return None
    odd_rows = [_split_odd(line, delimiter, quote) for line in odd_lines.values()]
    odd_numbers = np.fromiter(odd_lines, np.int64)
    regular = np.delete(np.arange(1, cells.num_rows + len(odd_rows) + 1), odd_numbers - 1)
    irregular = {
        number: len(row)
        for number, row in zip(odd_lines, odd_rows, strict=True)
        if len(row) < width or any(cell.strip() for cell in row[width:])
    }
    cells = pa.concat_tables([cells, text_columns(odd_rows, width)])
    if quote:
        cells = _unquote(cells, quote)
    return Grid(cells, np.concatenate([regular, odd_numbers]), head, irregular, delimiter)


def _split_odd(line: str, delimiter: str, quote: str | None) -> list[str]:
    if quote:
        return _split_line(line, delimiter, quote)
    try:
        return next(csv.reader(io.StringIO(line, newline=""), delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]


def _unquote(cells: pa.Table, quote: str) -> pa.Table:
    """Only columns that open with quoted cells are rewritten: the rest of a wide file is left untouched."""
    for index, column in enumerate(cells.columns):
        if pc.any(pc.starts_with(column[:2000], quote)).as_py():
            cells = cells.set_column(index, str(index), pc.utf8_trim(column, quote + " "))
    return cells


def _holds_rows(cell: str, delimiter: str, width: int) -> bool:
    return "\n" in cell.strip() and cell.count(delimiter) >= 2 * (width - 1) and cell.count('"') % 2 == 1


def _swallowed_rows(grid: Grid, delimiter: str, width: int) -> bool:
    """Whether a cell with line breaks in it looks like whole rows of the table."""
    row_inside = rf"\n[^\n{re.escape(delimiter)}]*(?:{re.escape(delimiter)}[^\n]*){{{min(width - 1, 50)}}}"
    return any(pc.any(pc.match_substring_regex(column, row_inside)).as_py() for column in grid.cells.columns)
