"""The table that every analysis reads, and the user's corrections to how it is read."""

import shlex
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal, NamedTuple, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pydantic import BeforeValidator, Field

from spanlife.core.common import BLANK_LABEL, Bools, Ints, Settings
from spanlife.core.options import option
from spanlife.core.reading.formats.deferred import DeferredColumns
from spanlife.core.reading.formats.frames import frame_text
from spanlife.core.reading.tables.merged import Merged
from spanlife.core.reading.tables.words import narrow
from spanlife.core.remarks import Change, Choice, Skipped, changed, together

_PADDING = " \t\r\n\x00\xa0\u3000\u200b\ufeff"
_EITHER = " or else "
_NOTHING = r"(?i)^(?:[0\s./–—-]*|n/?a|none|null|8888|9999)$"
_SAMPLE_BLOCKS, _BLOCK_ROWS = 60, 80
Kept = TypeVar("Kept")


def _separator_called(name: object) -> object:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(name, name) if isinstance(name, str) else name


Separator = Annotated[str, Field(min_length=1, max_length=1), BeforeValidator(_separator_called)]


class ReadOptions(Settings):
    """The user's corrections to what the reader works out by itself."""

    sheet: str | None = None
    """A workbook's sheet, a zip's file or a layer."""
    encoding: str | None = option(None, "Encoding", flag="--encoding NAME")
    header_row: int | None = option(
        None, "Header row", flag="--header-row N", help="Counted from 1. 0 says that there is none.", ge=0
    )
    decimal: Literal[".", ","] | None = option(None, "Decimal mark", flag="--decimal MARK")
    columns: dict[str, str] = option(
        dict,
        "Columns",
        flag="--column ROLE=HEADER",
        help="A column's role, by its header or its number. A+B joins two, and an empty header means none.",
    )
    sheets: tuple[str, ...] = option(
        (), "Sheets", flag="--sheet NAME", help="A sheet, a layer or a file in a zip. Several are read as one table."
    )
    sheet_columns: dict[str, dict[str, str]] = Field(default_factory=dict)
    """`columns`, for one sheet only."""
    separator: Separator | None = option(
        None, "Separator", flag="--separator MARK", help="One character, tab or space."
    )
    where: dict[str, tuple[str, ...]] = option(
        dict, "Keep only some rows", flag="--where HEADER=VALUE", help="Values of one header are alternatives."
    )
    means: dict[str, str] = option(
        dict, "Meanings", flag="--means VALUE=MEANING", help="What a status or a code stands for, such as RE=removed."
    )
    two_digit_from: int | None = option(
        None, "Two-digit years start in", flag="--two-digit-from YEAR", unset="Set them aside", ge=1000, le=2200
    )
    """A year of two digits lies in the hundred years from this one. Otherwise its row is set aside."""
    merged: Merged | None = option(
        None,
        "A merged cell holds for",
        names={"repeat": "All its rows", "blank": "Its first row"},
        flag="--merged",
        help="Whether a cell that is merged down several rows holds for each of them.",
    )

    @property
    def chosen_sheets(self) -> tuple[str, ...]:
        return self.sheets or ((self.sheet,) if self.sheet else ())


@dataclass(frozen=True)
class Layout:
    """What the reader took the file to be."""

    header_row: int
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    is_nbi: bool = False
    is_typed: bool = False
    preamble: tuple[tuple[str, ...], ...] = ()
    """The rows above the header."""


@dataclass(frozen=True, eq=False)
class Source:
    """The file behind a table, from which other sheets and other readings can be had."""

    name: str
    slot: str
    options: ReadOptions
    read: Callable[[ReadOptions, str | None], "Table"]
    visible: dict[str, tuple[str, ...]]
    """The headers of each sheet that is not hidden."""


class Part(NamedTuple):
    """One of the tables in a joined one, with its header for each role."""

    table: "Table"
    headers: dict[str, str]


@dataclass(frozen=True, eq=False)
class Table:
    """Text cells under unique headers, without the file's titles, blank rows and totals."""

    cells: Mapping[str, pa.ChunkedArray]
    """Every row of the file; `positions` picks the table's own, so that a large file is not copied."""
    positions: Ints
    rows: Ints
    aliases: dict[str, tuple[str, ...]]
    layout: Layout
    options: ReadOptions
    skipped: tuple[Skipped, ...] = ()
    damaged: Ints = field(default_factory=lambda: np.zeros(0, int))
    """The positions of rows set aside as damaged."""
    warnings: tuple[str, ...] = ()
    filtered: Ints = field(default_factory=lambda: np.zeros(0, int))
    """The positions of rows that the user's filter leaves out."""
    merged: dict[str, Ints] = field(default_factory=dict)
    """By column with merged cells, the position from which each row has its value."""
    source: Source | None = None
    parts: tuple[Part, ...] = ()
    _cache: dict[Any, Any] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def headers(self) -> list[str]:
        return list(self.cells)

    @property
    def slot(self) -> str:
        if self.parts:
            return self.parts[0].table.slot
        return self.source.slot if self.source else ""

    @property
    def title(self) -> str:
        """What the user calls this table: its sheet, if the file has several, or else its file."""
        return (self.layout.sheet if len(self.layout.sheets) > 1 else self.source and self.source.name) or "the table"

    def parts_with(self, headers: Mapping[str, str]) -> tuple[Part, ...]:
        """The tables that this one was joined from; or else itself, with these headers for its roles."""
        return self.parts or (Part(self, dict(headers)),)

    def cached(self, key: object, work: Callable[[], Kept]) -> Kept:
        """What follows from the cells alone is worked out once, however many readings are tried."""
        if key not in self._cache:
            self._cache[key] = work()
        found: Kept = self._cache[key]
        return found

    def column(self, header: str) -> pa.ChunkedArray:
        if header in self.cells:
            return self.cells[header]
        return self._combined(header, self.pieces(header), _EITHER if _EITHER in header else "+")

    def pieces(self, header: str) -> list[str]:
        """The file's own columns behind one that may be combined."""
        return [header] if header in self.cells else header.split(_EITHER if _EITHER in header else "+")

    def is_merged_above(self, header: str | None) -> Bools:
        """Which rows share their cell with the row above."""
        if not header or any(piece not in self.merged for piece in self.pieces(header)):
            return np.zeros(len(self), bool)
        shared = [self.merged[piece][self.positions] != self.positions for piece in self.pieces(header)]
        return np.asarray(np.all(shared, axis=0))

    def combine(self, headers: Sequence[str], either: bool = False) -> str:
        """The header of a column that holds these side by side; or with `either`, the first that has a value."""
        joint = _EITHER if either else "+"
        self._combined(name := joint.join(headers), headers, joint)
        return name

    def _combined(self, name: str, headers: Sequence[str], joint: str) -> pa.ChunkedArray:
        join = _first_given if joint == _EITHER else _side_by_side
        return self.cached(("combined", name), lambda: join([trim(self.cells[header]) for header in headers]))

    def text(self, header: str, positions: Ints | None = None) -> pa.Array:
        if (numbers := self.typed_numbers(header, positions)) is not None:
            return frame_text(numbers)
        return trim(self.raw(header) if positions is None else self.column(header).take(positions)).combine_chunks()

    def raw(self, header: str) -> pa.ChunkedArray:
        """The table's own rows, untrimmed, and not copied where they follow one another."""
        return own_rows(self.column(header), self.positions)

    def typed_numbers(self, header: str, positions: Ints | None = None) -> pa.Array | None:
        """A DataFrame's column of numbers, as it is. None for any other column."""
        if not (isinstance(self.cells, DeferredColumns) and header in self.cells):
            return None
        values = self.cells.numbers(header)
        rows = self.positions if positions is None else positions
        return None if values is None else own_rows(values, rows).combine_chunks()

    def thinned(self) -> "Table":
        """A few thousand rows from all down the table, for judging what a column holds."""
        if len(self) <= _SAMPLE_BLOCKS * _BLOCK_ROWS:
            return self
        return replace(self.cached("thinned", self._thin), options=self.options)

    def _thin(self) -> "Table":
        # Whole blocks, since picking single rows from a large file would touch all of it.
        block = self.positions // _BLOCK_ROWS
        used = np.flatnonzero(np.bincount(block))
        picked = used[:: max(len(self) // (_SAMPLE_BLOCKS * _BLOCK_ROWS), 1)]
        cells, inside = self._blocks(picked * _BLOCK_ROWS, _BLOCK_ROWS), np.isin(block, picked)
        positions = np.searchsorted(picked, block[inside]) * _BLOCK_ROWS + self.positions[inside] % _BLOCK_ROWS
        thin = slice(None, None, -(-len(positions) // (_SAMPLE_BLOCKS * _BLOCK_ROWS)))
        columns = dict(zip(self.cells, cells.columns, strict=True))
        return Table(columns, positions[thin], self.rows[inside][thin], self.aliases, self.layout, self.options)

    def _blocks(self, firsts: Ints, size: int) -> pa.Table:
        if isinstance(self.cells, DeferredColumns):
            return self.cells.blocks(firsts, size).combine_chunks()
        whole = pa.table(dict(self.cells))
        return pa.concat_tables([whole.slice(first, size) for first in firsts]).combine_chunks()

    def sample(self, header: str, size: int = 300) -> list[str]:
        """Cells spread evenly down the column."""
        table = self.thinned() if header in self.cells else self
        return list(table.text(header, table.positions[:: max(len(table) // size, 1)]).to_pylist())

    def distinct(self, header: str) -> tuple[list[str], Ints]:
        """A column's different texts and each row's index into them, so that each text is parsed once."""
        if (numbers := self.typed_numbers(header)) is not None:
            encoded = numbers.dictionary_encode(null_encoding="encode")
            return frame_text(encoded.dictionary).to_pylist(), encoded.indices.to_numpy()
        encoded = self.text(header).dictionary_encode()
        return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()

    def map(self, header: str, read: Callable[[str], object], dtype: type = float) -> np.ndarray:
        texts, codes = self.distinct(header)
        return np.array([read(text) for text in texts], dtype)[codes]

    def labels(self, header: str) -> pd.Categorical:
        """Categories. Spellings that differ only in case, width or a final stop go under the commonest."""
        texts, codes = self.distinct(header)
        keys = [label_key(text) for text in texts]
        spelling: dict[str, str] = {}
        for index in np.argsort(-np.bincount(codes), kind="stable"):
            spelling.setdefault(keys[index], unicodedata.normalize("NFC", texts[index]) or BLANK_LABEL)
        merged = pd.Categorical([spelling[key] for key in keys])
        return pd.Categorical.from_codes(merged.codes[codes], merged.categories)

    def preview(self, size: int = 8) -> pd.DataFrame:
        cells = self._blocks(self.positions[:size], 1)
        columns = {header: trim(column).to_pylist() for header, column in zip(self.cells, cells.columns, strict=True)}
        return pd.DataFrame(columns, index=pd.Index(self.rows[:size], name="Row"))

    def with_columns(self, columns: dict[str, str]) -> "Table":
        return replace(self, options=self.options.model_copy(update={"columns": columns}))

    def changed(self, changes: Sequence[Change]) -> "Table":
        """The same file, read with the changes that are meant for it."""
        if self.source is None:
            return self
        options = changed(self.source.options, f"file:{self.slot}", changes)
        return self if options is self.source.options else self.source.read(options, None)

    def choice(self, label: str, path: tuple[str, ...], value: Any, option: str) -> Choice:
        """A change to how this table's file, or each of its files, is read."""
        slots = dict.fromkeys([part.table.slot for part in self.parts] or [self.slot])
        return Choice(label, tuple(Change(f"file:{slot}", path, value) for slot in slots), option)

    def meaning_choice(self, label: str, value: str, meaning: str) -> Choice:
        joint = "=" if value.startswith("-") else " "  # after a space, -99 would pass for another option
        return self.choice(label, ("means", value), meaning, f"--means{joint}{shlex.quote(f'{value}={meaning}')}")

    def column_path(self, role: str) -> tuple[str, ...]:
        several = self.layout.sheet and len(self.layout.sheets) > 1
        return ("sheet_columns", str(self.layout.sheet), role) if several else ("columns", role)

    def column_choice(self, label: str, **headers: str) -> Choice:
        choices = [
            self.choice(label, self.column_path(role), header, f"--column {shlex.quote(f'{role}={header}')}")
            for role, header in headers.items()
        ]
        return together(label, choices)


def label_key(text: str) -> str:
    return "" if text == BLANK_LABEL else " ".join(narrow(text).casefold().rstrip(".").split())


def trim(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.utf8_trim(column, _PADDING)


def _side_by_side(columns: list[pa.ChunkedArray]) -> pa.ChunkedArray:
    """Blank where every part is."""
    return pc.replace_substring_regex(pc.binary_join_element_wise(*columns, "|"), r"^\|+$", "")


def _first_given(columns: list[pa.ChunkedArray]) -> pa.ChunkedArray:
    return pc.coalesce(
        *(pc.if_else(pc.match_substring_regex(column, _NOTHING), None, column) for column in columns), ""
    )


def own_rows(column: pa.ChunkedArray, positions: Ints) -> pa.ChunkedArray:
    is_run = len(positions) and positions[-1] - positions[0] + 1 == len(positions) and (np.diff(positions) == 1).all()
    return column.slice(positions[0], len(positions)) if is_run else column.take(positions)
