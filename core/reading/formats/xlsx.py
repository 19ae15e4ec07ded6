"""Reads xlsx and xlsm sheets, a few megabytes of XML at a time."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Bools, Ints
from spanlife.core.reading import limits
from spanlife.core.reading.formats.cell_text import NUMBER, cell_numbers, style_kinds
from spanlife.core.reading.formats.cells import NO_VALUE, UNKNOWN_ERROR, Cells, Merge, workbook_sheet
from spanlife.core.reading.formats.damage import check_text
from spanlife.core.reading.formats.grid import HEAD_ROWS, Sheet
from spanlife.core.reading.formats.package import Package, linked
from spanlife.core.reading.formats.xml_tags import Tags, tag_blocks

# Some 32 MB, past which the first rows are no longer cheap.
_HEAD_BLOCKS = 20
_NUMERAL = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
_MERGE = re.compile(rb"""mergeCell\s+ref\s*=\s*["']([A-Za-z]{1,3})(\d{1,8}):[A-Za-z]{1,3}(\d{1,8})""")


class _Book:
    def __init__(self, package: Package, main: str) -> None:
        self.package, self.links = package, package.links(main)
        self.styles = _styles(package, linked(self.links, "styles"))
        index = package.elements(main, "sheets/sheet", "workbook/workbookPr", "workbook/calcPr")
        self.sheets = [sheet for sheet in index["sheets/sheet"] if sheet.get("id")]
        self.from_1904 = any(each.get("date1904") in ("1", "true") for each in index["workbook/workbookPr"])
        # XlsxWriter cannot calculate. It stores 0 for a formula, and leaves this request, which Excel clears on saving.
        requests = [each for each in index["workbook/calcPr"] if "fullCalcOnLoad" in each]
        self.has_placeholders = any(each.get("calcId") == "124519" for each in requests)


def xlsx_sheets(package: Package, main: str) -> list[Sheet]:
    book, sheets = _Book(package, main), []
    for sheet in book.sheets:
        kind, part = book.links[sheet["id"]]
        if kind == "worksheet":
            size, is_hidden = package.parts[part].file_size, sheet.get("state", "visible") != "visible"
            sheets.append(workbook_sheet(sheet["name"], partial(_batches, book, part), size, is_hidden))
    return sheets


def _styles(package: Package, part: str | None) -> Ints:
    """One more than the workbook has: a style that it lacks shows a plain number."""
    if part is None:
        return np.array([NUMBER])
    found = package.elements(part, "numFmts/numFmt", "cellXfs/xf")
    codes = {int(each["numFmtId"]): each.get("formatCode", "") for each in found["numFmts/numFmt"]}
    return np.array([*style_kinds((int(each.get("numFmtId", 0)) for each in found["cellXfs/xf"]), codes), NUMBER])


def _add_merges(merges: list[Merge], block: bytes) -> None:
    for letters, first, last in _MERGE.findall(block) if len(merges) < limits.WORKBOOK_CELLS else ():
        column = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))
        merges.append((int(first) - 1, int(last) - 1, column - 1))


class _SharedStrings:
    """Read only as far as they are asked for: the first rows mostly use the first strings."""

    def __init__(self, package: Package, part: str | None) -> None:
        check_text(package.parts[part].file_size if part else 0)
        blocks = tag_blocks(package.open_xml(part), b"sst", b"si") if part else ()
        self._blocks = (tags.strings(tags.named(b"si")) for tags in blocks)
        self._text, self._lengths = pa.array([], pa.string()), np.zeros(0, np.int32)

    def take(self, numbers: Ints) -> pa.Array:
        if (last := numbers.max()) >= (count := len(self._text)):
            parts = [self._text]
            # Doubling keeps the copying in proportion to the whole.
            while count <= 2 * last and (block := next(self._blocks, None)) is not None:
                parts.append(block)
                count += len(block)
            self._text = pa.concat_arrays(parts)
            self._lengths = pc.binary_length(self._text).to_numpy()
        check_text(int(self._lengths[numbers].sum()))
        return self._text.take(numbers)


def _batches(book: _Book, part: str, is_whole: bool, merges: list[Merge]) -> Iterator[Cells]:
    strings, last_row = _SharedStrings(book.package, linked(book.links, "sharedStrings")), 0
    blocks = tag_blocks(book.package.open_xml(part, is_whole), b"sheetData", b"row", partial(_add_merges, merges))
    for tags in blocks if is_whole else islice(blocks, _HEAD_BLOCKS):
        row_tags, cells = tags.named(b"row"), tags.named(b"c")
        if not len(row_tags):
            continue
        numbers = _counted_on(np.append(last_row, tags.count(tags.attribute(row_tags, "r"))[0]))[1:]
        last_row = int(numbers[-1])
        if len(cells):
            rows, columns = _places(tags, cells, row_tags, numbers)
            yield Cells(rows, columns, _values(book, strings, tags, cells))
        if not is_whole and last_row > HEAD_ROWS:
            return


def _counted_on(stated: Ints) -> Ints:
    """A row or cell that does not state its place, and so has zero, follows the one before it."""
    order = np.arange(len(stated))
    anchors = np.maximum.accumulate(np.where(stated > 0, order, 0))
    return stated[anchors] + order - anchors


def _places(tags: Tags, cells: Ints, row_tags: Ints, row_numbers: Ints) -> tuple[Ints, Ints]:
    columns, after = tags.count(tags.attribute(cells, "r"), letters=True)
    rows = tags.count(after)[0]
    if not (rows.all() and columns.all()):
        owners = np.searchsorted(row_tags, cells) - 1
        rows = np.where(rows > 0, rows, row_numbers[owners])
        columns = _counted_on(np.maximum(columns, np.diff(owners, prepend=-2) > 0))
    return rows - 1, columns - 1


def _values(book: _Book, strings: _SharedStrings, tags: Tags, cells: Ints) -> pa.Array:
    stored = tags.named(b"v")
    places = np.full(len(cells), -1)
    places[np.searchsorted(cells, stored) - 1] = np.arange(len(stored))
    text = tags.text(stored).take(pa.array(places, mask=places < 0)).fill_null("")
    filled = pc.binary_length(text).to_numpy() > 0
    types = tags.attribute(cells, "t")
    kind = tags.byte(types)
    is_result = (kind == ord("s")) & (tags.byte(types + 1) == ord("t"))
    is_inline, is_formula = _holding(cells, tags.named(b"is")), _holding(cells, tags.named(b"f"))
    unworked = is_formula & ~filled & ~is_inline & ~(is_result & (places >= 0))
    if book.has_placeholders and is_formula.any():
        unworked |= is_formula & (kind == 0) & pc.equal(text, "0").to_numpy(zero_copy_only=False)

    if (shared := filled & (kind == ord("s")) & ~is_result).any():
        numbers = pc.ascii_trim_whitespace(text.filter(shared)).cast(pa.uint32()).to_numpy().astype(np.int64)
        text = pc.replace_with_mask(text, shared, strings.take(numbers))
    if (numeric := filled & ((kind == 0) | (kind == ord("n")))).any():
        shows = book.styles[tags.count(tags.attribute(cells, "s"))[0].clip(max=len(book.styles) - 1)]
        text = _with_numbers(text, numeric, shows, book.from_1904)
    if (truths := filled & (kind == ord("b"))).any():
        text = pc.if_else(truths, pc.if_else(pc.is_in(text, pa.array(["0", "false"])), "False", "True"), text)
    if is_inline.any():
        text = pc.if_else(is_inline, tags.strings(cells), text)
    if (nameless := ~filled & (kind == ord("e"))).any():
        text = pc.if_else(nameless, UNKNOWN_ERROR, text)
    return pc.if_else(unworked, NO_VALUE, text) if unworked.any() else text


def _holding(cells: Ints, children: Ints) -> Bools:
    return np.isin(np.arange(len(cells)), np.searchsorted(cells, children) - 1, kind="table")


def _with_numbers(text: pa.Array, numeric: Bools, shows: Ints, from_1904: bool) -> pa.Array:
    try:
        values = text.filter(numeric).cast(pa.float64())
    except pa.ArrowInvalid:  # some writers leave the type off their text
        numeric = numeric & pc.match_substring_regex(text, _NUMERAL).to_numpy(zero_copy_only=False)
        values = text.filter(numeric).cast(pa.float64())
    return pc.replace_with_mask(text, numeric, cell_numbers(values.to_numpy(), shows[numeric], from_1904))
