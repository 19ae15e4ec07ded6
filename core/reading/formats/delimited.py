"""Splits CSV, TSV and other delimited text into cells."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats import deferred
from spanlife.core.reading.formats.encodings import detect_encoding, utf8_stream
from spanlife.core.reading.formats.grid import HEAD_ROWS, Grid, TextOptions, column_keys, text_columns
from spanlife.core.reading.tables.nbi import is_nbi
from spanlife.core.reading.tables.vocabulary import role_names

HEAD_BYTES = 120_000
_SAMPLE_ROWS = 2_000
_DELIMITERS = ("\t", ";", ",", "|")
_MOST_IRREGULAR_CELLS = 20_000_000
_COMMA_NUMBER = re.compile(r"[-+]?\d+(,\d+)*([eE][-+]?\d+)?")
_SPACED_NUMBERS = re.compile(r"(?:[-+.]*\d[\d.eE+-]* +)+[-+.]*\d[\d.eE+-]*")
_GROUPED_NUMBER = re.compile(r"-?\d{1,3}( \d{3})+(\.\d+)?|\d{4}-\d\d-\d\d .*")
# Text has almost no control characters.
_MOST_CONTROLS = 0.05
# Of the rows under a header.
_MOSTLY_AS_WIDE = 0.8
# Of the lines of a table with spaces between its cells.
_MOSTLY_SPACED = 0.6


def is_binary(data: bytes, options: TextOptions) -> bool:
    text = _opening(data, detect_encoding(data[:HEAD_BYTES], options.encoding)[0])
    controls = re.findall(r"[\x00-\x08\x0e-\x19]", text.replace(options.separator or ",", ","))
    return len(controls) > _MOST_CONTROLS * len(text)


def read_text(data: bytes, options: TextOptions) -> Grid:
    separator = options.separator
    if separator is not None and (len(separator) != 1 or separator in '"\r\n\0'):
        raise InputError("The separator must be one character, and neither a double quote nor a line break.")
    encoding, warnings = detect_encoding(data, options.encoding)
    text = _opening(data, encoding)
    if separator == " " or (separator is None and _is_spaced(text)):
        grid = _read(_spaces_as_tabs(data.decode(encoding, "replace")).encode(), "utf-8", "\t")
        separator = " "
    elif separator and not separator.isascii():  # Arrow splits on a single byte
        grid = _read(data.decode(encoding, "replace").replace(separator, "\x1f").encode(), "utf-8", "\x1f")
    else:
        separator = separator or _find_delimiter(text, options.decimal)
        grid = _read(data, encoding, separator)
    return replace(grid, delimiter=separator, encoding=encoding, warnings=tuple(warnings))


def _opening(data: bytes, encoding: str) -> str:
    return data[:HEAD_BYTES].decode(encoding, "replace").removeprefix("\ufeff")


def _read(data: bytes, encoding: str, delimiter: str) -> Grid:
    text = _opening(data, encoding)
    sample = _sample(text, delimiter)
    nbi = any(map(is_nbi, sample[:10]))
    width = _usual_width(sample)
    single = not nbi and _is_single_quoted(text, delimiter)
    if not nbi and not single and encoding == "utf-8" and (grid := _deferred(data, delimiter, width, sample)):
        return grid
    line_end = b"\n" if b"\n" in data[:HEAD_BYTES] else b"\r"
    blocks = np.array_split(np.frombuffer(data, np.uint8), len(data) // limits.MEGABYTE + 1)
    lines = int(sum(np.count_nonzero(block == line_end[0]) for block in blocks))  # faster than `data.count`
    limits.check_shape(lines, max(width, *map(len, sample[:HEAD_ROWS])))
    if not nbi and not single:
        grid = _split(data, encoding, delimiter, sample, quote=None)
        if grid is not None and (len(grid.rows) >= lines or not _swallowed_rows(grid, delimiter, width)):
            return grid
    # The bridge inventory does not escape its quotes, and a stray quote elsewhere would swallow the rows after it.
    quote = "'" if single or (nbi and '","' not in text[:200]) else '"'
    sample = [_split_line(line, delimiter, quote) for line in re.split(r"\r\n|\r|\n", text)[:_SAMPLE_ROWS]]
    limits.check_shape(lines, _usual_width(sample))
    grid = _split(data, encoding, delimiter, sample, quote, paired=single)
    if grid is None:
        raise InputError("The file cannot be split into rows: a line is several megabytes long.")
    return grid


def _deferred(data: bytes, delimiter: str, width: int, sample: list[list[str]]) -> Grid | None:
    """None for a small file, for a narrow one that is no logger's, and for one with any irregular line."""
    if len(data) < deferred.SMALLEST_BYTES or len(sample[0]) != width:
        return None
    measured = _measured_columns(sample[1:-1], width)
    if not measured and width < deferred.FEWEST_COLUMNS:
        return None
    if not data.isascii():
        try:
            pa.array([data], pa.large_binary()).cast(pa.large_string())
        except pa.ArrowInvalid:  # damaged characters must be replaced as the file is split
            return None
    lines = deferred.Lines.of(data, delimiter, width)
    limits.check_shape(len(lines.starts) - 1, width)
    named = [index for index, name in enumerate(sample[0]) if not index or measured or role_names([name])]
    try:
        lines, cells = lines.split([index for index in named if index not in measured], measured)
    except pa.ArrowInvalid:
        return None
    return Grid(cells, np.arange(1, len(lines.starts)), _head(sample, width), {}, delimiter, deferred=lines)


def _measured_columns(rows: list[list[str]], width: int) -> list[int]:
    """The columns of decimal numbers, where they are most of the table, as in a logger's file."""
    if any(len(row) != width for row in rows):
        return []
    columns = [" ".join(cells) for cells in zip(*rows, strict=True)]
    found = [index for index, cells in enumerate(columns) if "." in cells and _SPACED_NUMBERS.fullmatch(cells)]
    return found if 2 * len(found) >= width else []


def _sample(text: str, delimiter: str) -> list[list[str]]:
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    return list(islice(rows, _SAMPLE_ROWS))


def _head(sample: list[list[str]], width: int) -> list[list[str]]:
    """Longer than usual where a preamble would otherwise fill it."""
    start = next((index for index, row in enumerate(sample) if len(row) == width), 0)
    return sample[: max(HEAD_ROWS, start + HEAD_ROWS // 2)]


def _table_under_preamble(rows: list[list[str]]) -> list[list[str]]:
    """The rows from a header that is wider than most lines above it, and as wide as nearly all below. Else all."""
    widths = [len(row) for row in rows]
    width = Counter(widths[-5:]).most_common(1)[0][0]
    start = next((at for at in range(len(rows) - 2) if widths[at : at + 3] == [width] * 3), 0)
    below = widths[start:]
    is_header = not any(re.fullmatch(r"[-+]?[\d.,]+", cell.strip()) for cell in rows[start][:4])
    is_wider = sum(above < width for above in widths[:start]) > start / 2
    return rows[start:] if is_header and is_wider and below.count(width) >= _MOSTLY_AS_WIDE * len(below) else rows


def _usual_width(sample: list[list[str]]) -> int:
    """The header's width, or failing a header the widest that is common."""
    head = [row for row in sample if any(cell.strip() for cell in row)]
    if not head:
        raise InputError("The file is empty: it has no rows.")
    usual = Counter(map(len, _table_under_preamble(head))).most_common(1)[0][0]
    # A header wider than its rows stands at the top, or just above the first of them.
    start = next(index for index, row in enumerate(head) if len(row) == usual)
    head = head[:20] + head[max(start - 2, 20) : start]
    worded = [row for row in head if not any(cell.strip().isdigit() for cell in row[:4])]
    named = max(worded, key=lambda row: (role_names(row[:60]), len(row)), default=[])
    return max(usual, len(named))


def _is_spaced(text: str) -> bool:
    """Columns of numbers with only spaces between, as data loggers write them. `1 975` is one number."""
    lines = [line.strip() for line in text.splitlines()[:HEAD_ROWS] if line.strip()]
    spaced = [line for line in lines if _SPACED_NUMBERS.fullmatch(line) and not _GROUPED_NUMBER.fullmatch(line)]
    return "\t" not in text and len(spaced) > _MOSTLY_SPACED * len(lines)


def _spaces_as_tabs(text: str) -> str:
    """A unit in brackets stays with its header."""
    return re.sub(r" +(?![ (\[])", "\t", re.sub(r"(?m)^[ #]+", "", text.removeprefix("\ufeff")))


def _find_delimiter(text: str, decimal: str | None) -> str:
    if declared := re.match(r'"?sep=(.)"?\s*[\r\n]', text):
        return declared[1] if declared[1] in _DELIMITERS else ","
    lines = [line.strip() for line in text.splitlines()[:HEAD_ROWS] if line.strip()]
    numbers = [line for line in lines if _COMMA_NUMBER.fullmatch(line)]
    others = [line for line in lines if not _COMMA_NUMBER.fullmatch(line)]
    one_column = 0 < len(others) < len(numbers) and not set(lines[lines.index(numbers[0]) - 1]) & set(_DELIMITERS)
    if one_column or (decimal == "," and not others):  # under a one-word header, the commas are decimal ones
        return ";"

    scores = {delimiter: _regularity(text, delimiter) for delimiter in _DELIMITERS if delimiter in text}
    best = max(scores, key=scores.__getitem__, default=",")
    return best if scores.get(best, 0) > 0.5 else ","


def _regularity(text: str, delimiter: str) -> float:
    """Mostly the share of rows that have one and the same length."""
    everything = [row for row in _sample(text, delimiter) if row]
    if not any(len(row) > 1 for row in everything):
        return 0
    rows = _table_under_preamble(everything)
    split = [len(row) for row in rows if len(row) > 1] or [0]
    width, count = Counter(split).most_common(1)[0]
    score = (count + 0.5 * len(split)) / len(rows) * (0.8 + 0.2 * len(rows) / len(everything))
    # Decimal commas can be as regular as the semicolons between them, but they leave the header whole.
    above = everything[: next((index for index, row in enumerate(everything) if len(row) > 1), 0)]
    rivals = [mark for mark in _DELIMITERS if above and mark != delimiter and mark in above[-1][0]]
    misses_header = any(sum(mark in "".join(row) for row in rows) > len(rows) / 2 for mark in rivals)
    return (score - 0.5 * misses_header - 0.05 * (delimiter == ",")) * (width > 1)


def _is_single_quoted(text: str, delimiter: str) -> bool:
    """Whether most lines have a whole cell in single quotes. An apostrophe in ordinary text makes no such cell."""
    mark = re.escape(delimiter)
    lines = [line for line in text.splitlines()[:_SAMPLE_ROWS] if line.strip()]
    single, double = (
        sum(bool(re.search(f"(?:^|{mark}) *{quote}[^{quote}]*{quote} *(?:{mark}|$)", line)) for line in lines)
        for quote in "'\""
    )
    return not double and single >= len(lines) / 2


def _split_line(line: str, delimiter: str, quote: str) -> list[str]:
    """A quote counts only where it opens a cell and another closes it on the same line."""
    mark = re.escape(delimiter)
    found = re.findall(f"( *{quote}.{{0,2000}}?{quote} *|[^{mark}]*){mark}", line + delimiter)
    cells = [cell.strip() for cell in found]
    if quote == '"':
        return [cell.strip(quote) for cell in cells]
    return [cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == quote else cell for cell in cells]


def _split(
    data: bytes, encoding: str, delimiter: str, sample: list[list[str]], quote: str | None, paired: bool = False
) -> Grid | None:
    """With `quote`, every line is one row whatever its quotes say; without, standard CSV quoting applies."""
    width = _usual_width(sample)
    odd_lines: dict[int, str] = {}

    def keep_for_later(row: pyarrow.csv.InvalidRow) -> str:
        odd_lines[row.number] = row.text
        return "skip" if len(odd_lines) * width <= _MOST_IRREGULAR_CELLS else "error"

    source = pa.BufferReader(data)
    if encoding != "utf-8" or not data.isascii():
        source = utf8_stream(source, encoding)
    try:
        cells = pyarrow.csv.read_csv(
            source,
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
    odd_rows = [_split_odd(line, delimiter, quote, width) for line in odd_lines.values()]
    odd_numbers = np.fromiter(odd_lines, np.int64)
    regular = np.delete(np.arange(1, cells.num_rows + len(odd_rows) + 1), odd_numbers - 1)
    numbered = zip(odd_lines, odd_rows, strict=True)
    irregular = {number: len(row) for number, row in numbered if len(row) < width or "".join(row[width:]).strip()}
    if quote:
        cells = _unquote(cells, quote, paired)
    cells = pa.concat_tables([cells, pa.table(text_columns(odd_rows, width), names=column_keys(width))])
    return Grid(cells, np.concatenate([regular, odd_numbers]), _head(sample, width), irregular, delimiter)


def _split_odd(line: str, delimiter: str, quote: str | None, width: int) -> list[str]:
    if quote:
        return _split_line(line, delimiter, quote)
    try:
        row = next(csv.reader(io.StringIO(line, newline=""), delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    # Some programs put single quotes only round the cells that hold a separator.
    if len(row) > width and "'" in line and len(quoted := _split_line(line, delimiter, "'")) == width:
        return quoted
    return row


def _unquote(cells: pa.Table, quote: str, paired: bool) -> pa.Table:
    """Only columns that open with quoted cells are rewritten: the rest of a wide file is left untouched."""
    for index, column in enumerate(cells.columns):
        if paired and pc.any(pc.match_substring(column, quote)).as_py():
            bare = pc.replace_substring_regex(column, f"^ *{quote}(.*){quote} *$", r"\1")
            cells = cells.set_column(index, str(index), bare)
        elif pc.any(pc.starts_with(column[:2000], quote)).as_py():
            cells = cells.set_column(index, str(index), pc.utf8_trim(column, quote + " "))
    return cells


def _holds_rows(cell: str, delimiter: str, width: int) -> bool:
    return "\n" in cell.strip() and cell.count(delimiter) >= 2 * (width - 1) and cell.count('"') % 2 == 1


def _swallowed_rows(grid: Grid, delimiter: str, width: int) -> bool:
    """Whether a cell with line breaks in it looks like whole rows of the table."""
    row_inside = rf"\n[^\n{re.escape(delimiter)}]*(?:{re.escape(delimiter)}[^\n]*){{{min(width - 1, 50)}}}"
    return any(pc.any(pc.match_substring_regex(column, row_inside)).as_py() for column in grid.cells.columns)
